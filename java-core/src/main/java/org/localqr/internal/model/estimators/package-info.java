/**
 * The concrete models, and the {@link Estimator} that picks one. Only the codecs know them by name.
 */
package org.localqr.internal.model.estimators;
