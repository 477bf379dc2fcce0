/** From the errors of a model to confidence bands and standard errors. */
package org.localqr.internal.inference;
