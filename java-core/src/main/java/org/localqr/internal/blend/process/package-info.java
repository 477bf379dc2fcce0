/**
 * The whole distribution of y along x, in quantile process: a few levels, the noise's baseline, and
 * tails.
 */
package org.localqr.internal.blend.process;
