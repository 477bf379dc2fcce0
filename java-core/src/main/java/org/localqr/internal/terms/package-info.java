/**
 * The additive estimator: a centre and a log spread that are sums over the predictors, and a
 * correction for each level.
 */
package org.localqr.internal.terms;
