/**
 * One penalised fit of all terms. Each {@link Term} has a small basis with Gaussian priors, a
 * {@link Sum} solves for all coefficients together, and its {@link SumErrors} answer every question
 * of error. Nothing here knows of quantiles: a loss comes in as the score of each row.
 */
package org.localqr.internal.terms.joint;
