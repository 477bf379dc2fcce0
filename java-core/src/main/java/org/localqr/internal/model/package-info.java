/**
 * The contracts between estimators and queries. A {@link Model} answers for itself, and a {@link
 * FittedModel} shows it under the user's predictors.
 */
package org.localqr.internal.model;
