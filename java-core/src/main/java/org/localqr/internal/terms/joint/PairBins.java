package org.localqr.internal.terms.joint;

import java.util.Arrays;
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
    super(
        nodes(first.nearest, second.nearest, second.size()),
        nodes(first.cells, second.cells, second.size()),
        first.size() * second.size());
    this.first = first;
    this.second = second;
    grid = new PairPlaces(axes, first.places(), second.places());
    share(weights);
  }

  private static char[] nodes(char[] first, char[] second, int width) {
    char[] nodes = new char[first.length];
    for (int row = 0; row < nodes.length; row++) {
      nodes[row] = (char) (first[row] * width + second[row]);
    }
    return nodes;
  }

  /** A row on the last knot has a share of 0 in nodes beyond it, so arrays are padded. */
  @Override
  double[] gather(double[] ofRows) {
    int across = second.size();
    double[] sums = new double[size() + across + 1];
    for (int row = 0; row < ofRows.length; row++) {
      double b = second.shift(row);
      int node = cells[row];
      double far = first.shift(row) * ofRows[row];
      double near = ofRows[row] - far;
      sums[node + across + 1] += b * far;
      sums[node + across] += (1 - b) * far;
      sums[node + 1] += b * near;
      sums[node] += (1 - b) * near;
    }
    return Arrays.copyOf(sums, size());
  }

  @Override
  void addTo(double[] ofRows, double[] function, int from, int to) {
    int across = second.size();
    double[] padded = Arrays.copyOf(function, size() + across + 1);
    for (int row = from; row < to; row++) {
      double b = second.shift(row);
      int node = cells[row];
      int other = node + across;
      double near = padded[node] + b * (padded[node + 1] - padded[node]);
      double far = padded[other] + b * (padded[other + 1] - padded[other]);
      ofRows[row] += near + first.shift(row) * (far - near);
    }
  }

  @Override
  void forEachRounding(int[] rows, double[] weights, Rounding visitor) {
    forEachRounding(rows, weights, first, second.size(), visitor);
    forEachRounding(rows, weights, second, 1, visitor);
  }

  /** Each node is a place of its own. */
  @Override
  public TermPlaces places() {
    return new TermPlaces(Numbers.tabulate(size(), node -> node), true, 0, false);
  }
}
