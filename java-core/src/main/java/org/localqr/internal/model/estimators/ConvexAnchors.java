package org.localqr.internal.model.estimators;

import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.localqr.internal.distribution.Anchors;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * Cutting a convex or concave anchor at a fitted level would undo its shape. So each is mixed with
 * its neighbours instead, by the least share that keeps it on its side of the fitted levels
 * throughout. A mixture of convex curves is convex.
 */
final class ConvexAnchors {
  private ConvexAnchors() {}

  static Anchors clearOf(BlendModel model, Anchors anchors) {
    BlendAnchors own = (BlendAnchors) anchors.curves();
    Points nodes = own.region().nodes(own.knots());
    double[][] clear = Stream.of(own.curves()).map(double[]::clone).toArray(double[][]::new);
    for (int sign : new int[] {1, -1}) {
      for (int i = 0; i < clear.length; i++) {
        int k = sign > 0 ? i : clear.length - 1 - i;
        double[] ahead = nearest(model, anchors, nodes, k, sign);
        mixPast(clear[k], nearest(model, anchors, nodes, k, -sign), ahead, sign);
        if (i > 0) {
          mixPast(clear[k], clear[k - sign], ahead, sign);
        }
      }
    }
    return anchors.with(own.with(clear));
  }

  /**
   * The next fitted curve above or below an anchor, at the nodes; or else the end of the range of
   * y.
   */
  private static double[] nearest(
      BlendModel model, Anchors anchors, Points nodes, int anchor, int sign) {
    double[] fitted = model.spec().levels();
    return IntStream.range(0, fitted.length)
        .filter(j -> sign * (fitted[j] - anchors.levels()[anchor]) > 0)
        .boxed()
        .min((a, b) -> sign * Double.compare(fitted[a], fitted[b]))
        .map(level -> nodes.map(model.curves().get(level)::value, Job.serial()))
        .orElseGet(() -> Numbers.filled(nodes.size(), anchors.range()[sign > 0 ? 1 : 0]));
  }

  private static void mixPast(double[] curve, double[] behind, double[] ahead, int sign) {
    double share =
        IntStream.range(0, curve.length)
            .filter(i -> sign * (behind[i] - curve[i]) > 0 && sign * (ahead[i] - curve[i]) > 0)
            .mapToDouble(i -> Math.min(1, (behind[i] - curve[i]) / (ahead[i] - curve[i])))
            .reduce(0, Math::max);
    Arrays.setAll(curve, i -> curve[i] + share * (ahead[i] - curve[i]));
  }
}
