/**
 * The conditional distribution of y: anchor quantiles, the baseline between them, point masses,
 * tails, conformal calibration, and the order of levels.
 */
package org.localqr.internal.distribution;
