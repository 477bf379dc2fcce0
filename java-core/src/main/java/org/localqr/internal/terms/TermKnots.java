package org.localqr.internal.terms;

import java.util.function.UnaryOperator;

/**
 * The places at which the functions of one predictor are stored.
 *
 * @param extend takes a function from the bins to them
 * @param hold the same for a quantity that must not be extrapolated
 */
record TermKnots(
    double[] positions, UnaryOperator<double[]> extend, UnaryOperator<double[]> hold) {}
