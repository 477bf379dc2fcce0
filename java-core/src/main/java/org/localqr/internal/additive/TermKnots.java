package org.localqr.internal.additive;

import java.util.function.UnaryOperator;

/**
 * The places at which the functions of one predictor are stored.
 *
 * @param extend takes a function from the cells to them
 * @param hold the same for a quantity that must not be extrapolated
 */
record TermKnots(
    double[] positions, UnaryOperator<double[]> extend, UnaryOperator<double[]> hold) {}
