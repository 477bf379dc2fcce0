/**
 * Quantile curves that choose their own smoothness at every point. Start at {@link
 * org.localqr.LocalQr}. The packages under {@code org.localqr.internal} may change in any release.
 */
package org.localqr;
