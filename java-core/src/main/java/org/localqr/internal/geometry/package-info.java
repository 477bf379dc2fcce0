/** Domains of the predictors, and interpolation on them. */
package org.localqr.internal.geometry;
