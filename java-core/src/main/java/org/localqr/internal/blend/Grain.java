package org.localqr.internal.blend;

/** How densely the windows along a line lie. */
enum Grain {
  FINE(0.75),

  /** For exact fits, which cost more and gain nothing from denser windows. */
  COARSE(1);

  /** Windows of one scale lie this share of their half-width apart. */
  final double spacing;

  Grain(double spacing) {
    this.spacing = spacing;
  }
}
