package org.localqr.internal.terms;

import java.util.List;

/**
 * A level in the units of the pilot, with its terms at the knots of {@link StoredPilot}.
 *
 * @param height how many spreads it lies above the centre
 */
record StoredLevel(double constant, double height, List<double[]> terms) {
  /** A level that lies some more spreads out. */
  StoredLevel moved(double spreads) {
    return new StoredLevel(constant, height + spreads, terms);
  }
}
