package org.localqr.internal.blend.levels;

import java.util.function.IntFunction;

/**
 * One level's curve at the bins of the pilot, in standardised units.
 *
 * @param variances computes the variance of each value (order 0) or slope (order 1), which only
 *     bands need
 */
public record BinnedCurve(double[] values, IntFunction<double[]> variances) {}
