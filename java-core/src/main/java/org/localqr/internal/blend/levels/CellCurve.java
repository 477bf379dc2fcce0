package org.localqr.internal.blend.levels;

import java.util.function.Supplier;

/**
 * One level's curve at the cells of the pilot, in standardised units.
 *
 * @param variances computes the variance of each value, which only bands need
 */
public record CellCurve(double[] values, Supplier<double[]> variances) {}
