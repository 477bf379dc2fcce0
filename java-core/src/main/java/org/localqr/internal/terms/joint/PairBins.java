package org.localqr.internal.terms.joint;

import org.localqr.internal.geometry.AxisPair;
import org.localqr.internal.numeric.Numbers;

/**
 * The rows of two predictors on the grid of a {@link PairPlaces}. To a {@link Sum}, its nodes are
 * the places of one term.
 */
public final class PairBins extends TermBins {
  public final PairPlaces grid;
  final TermBins first;
  final TermBins second;

  PairBins(AxisPair axes, TermBins first, TermBins second, double[] weights) {
    super(nodes(first, second), first.size() * second.size());
    this.first = first;
    this.second = second;
    grid = new PairPlaces(axes, first.places(), second.places());
    share(weights);
  }

  private static char[] nodes(TermBins first, TermBins second) {
    char[] nodes = new char[first.nearest.length];
    for (int row = 0; row < nodes.length; row++) {
      nodes[row] = (char) (first.nearest[row] * second.size() + second.nearest[row]);
    }
    return nodes;
  }

  @Override
  double[] gather(double[] ofRows) {
    double[] sums = new double[size()];
    for (int row = 0; row < ofRows.length; row++) {
      float a = first.offset(row);
      float b = second.offset(row);
      int node = nearest[row];
      int across = direction(a) * second.size();
      double far = Math.abs(a) * ofRows[row];
      double near = ofRows[row] - far;
      sums[node] += (1 - Math.abs(b)) * near;
      sums[node + direction(b)] += Math.abs(b) * near;
      sums[node + across] += (1 - Math.abs(b)) * far;
      sums[node + across + direction(b)] += Math.abs(b) * far;
    }
    return sums;
  }

  @Override
  void addTo(double[] ofRows, double[] function, int from, int to) {
    for (int row = from; row < to; row++) {
      float a = first.offset(row);
      float b = second.offset(row);
      int node = nearest[row];
      int other = node + direction(a) * second.size();
      double near = function[node] + Math.abs(b) * (function[node + direction(b)] - function[node]);
      double far =
          function[other] + Math.abs(b) * (function[other + direction(b)] - function[other]);
      ofRows[row] += near + Math.abs(a) * (far - near);
    }
  }

  @Override
  void forEachRounding(double[] weights, Rounding visitor) {
    forEachRounding(weights, first, second.size(), visitor);
    forEachRounding(weights, second, 1, visitor);
  }

  /** Each node is a place of its own. */
  @Override
  public TermPlaces places() {
    return new TermPlaces(Numbers.tabulate(size(), node -> node), true, 0, false);
  }
}
