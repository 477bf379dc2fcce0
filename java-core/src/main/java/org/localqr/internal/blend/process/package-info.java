/**
 * Estimates the whole quantile process from a pilot: some levels, the baseline between them, and
 * tails.
 */
package org.localqr.internal.blend.process;
