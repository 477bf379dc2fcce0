/** Kernels, windows and local polynomials. */
package org.localqr.internal.local;
