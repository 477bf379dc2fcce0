/**
 * The estimator of a model of terms. {@link TermEstimator} is its front door. {@link LinkChoice}
 * picks a {@link Response}, {@link LocationScale} fits the centre and the spread that all levels
 * share, {@link LevelFit} corrects each level, and {@link LevelErrors} gives its bands. The result
 * is stored as {@link SumCurves}. docs/method.md has the method.
 */
package org.localqr.internal.terms;
