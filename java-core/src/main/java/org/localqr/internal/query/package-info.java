/**
 * What can be asked of a fit, each written once against the contracts of the package {@code model}.
 */
package org.localqr.internal.query;
