package org.localqr.internal.blend.levels;

import java.util.function.Function;
import org.localqr.internal.run.Job;

/**
 * One level's curve at the bins of the pilot, in standardised units.
 *
 * @param errors computes draws of its error, which only bands and shapes need
 */
public record BinnedCurve(double[] values, Function<Job, CurveErrors> errors) {}
