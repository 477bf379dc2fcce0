package org.localqr.internal.paper;

import java.util.function.Function;
import java.util.function.ToDoubleFunction;

/**
 * How the bandwidth of an exact fit is found at each point.
 *
 * @param criticalValues z_1 to z_(K-1)
 * @param noiseScale s(x), in the units of the weighted loss
 */
public record Procedure(
    Function<double[], BandwidthLadder> ladder,
    double[] criticalValues,
    ToDoubleFunction<double[]> noiseScale) {
  /** A bandwidth that is known in advance is a ladder of one step. */
  public static Procedure given(ToDoubleFunction<double[]> bandwidth, boolean automatic) {
    return new Procedure(
        point -> new BandwidthLadder(new double[] {bandwidth.applyAsDouble(point)}, automatic),
        new double[0],
        point -> 1);
  }
}
