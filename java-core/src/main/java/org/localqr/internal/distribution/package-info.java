/** The distribution of y at any point, which passes through the fitted levels of a model. */
package org.localqr.internal.distribution;
