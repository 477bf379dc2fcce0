/**
 * The default estimator of curves and surfaces. It models y = m(x) + σ(x) e, and corrects each
 * level where that is wrong. {@link org.localqr.internal.blend.Blend} runs the stages, each a
 * package:
 *
 * <ol>
 *   <li>{@code rows}: duplicates, families and runs of outliers are discounted, and y is
 *       standardised.
 *   <li>{@code bins}: neighbouring rows are binned, so that the cost stops growing with the rows.
 *   <li>{@code windows}: the paper's test picks among overlapping windows, whose fits are averaged.
 *   <li>{@code pilot}: that smoother estimates the centre m and the spread σ.
 *   <li>{@code levels}: corrections of the pilot and direct fits get exponential weights from
 *       held-out check loss. Their errors are carried as draws.
 * </ol>
 *
 * <p>{@code dependence} reweights rows that have a cluster or a time, and {@code process} adds the
 * rest of the distribution. docs/method.md has the formulas.
 */
package org.localqr.internal.blend;
