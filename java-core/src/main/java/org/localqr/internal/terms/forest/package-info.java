/**
 * Quantile forests (Meinshausen 2006) of extremely randomised trees (Geurts, Ernst and Wehenkel
 * 2006). {@link Feature}s turn predictors into codes, a {@link Grove} grows the {@link Tree}s, and
 * a {@link Forest} is what is kept of them. {@link Neighbours} reads it at a point.
 */
package org.localqr.internal.terms.forest;
