package org.localqr.internal.blend;

import java.util.function.Supplier;

/**
 * One level's curve at the cells of the pilot, in standardised units.
 *
 * @param variances computes the variance of each value, which only bands need
 */
record CellCurve(double[] values, Supplier<double[]> variances) {}
