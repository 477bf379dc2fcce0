/**
 * The whole distribution of y along x, in outline: a few levels, the noise's profile, and tails.
 */
package org.localqr.internal.blend.outline;
