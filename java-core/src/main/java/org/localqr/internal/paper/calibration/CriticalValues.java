package org.localqr.internal.paper.calibration;

/**
 * The result of a calibration.
 *
 * @param values one for each bandwidth but the last
 * @param riskBound the largest risk of a fit at a single bandwidth
 */
public record CriticalValues(double[] values, double riskBound) {}
