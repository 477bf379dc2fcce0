package org.localqr.internal.plot;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.stream.Stream;
import org.localqr.LqrException;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.numeric.Numbers;

/**
 * The range of y in view: all curves and bands, and the rows but for those that would squash them.
 */
final class YLimits {
  /** The bulk of the rows, which is always in view, leaves out this share at each end. */
  private static final double TAIL = 0.05;

  /** Rows stay in view beyond the curves and the bulk by up to this share of their joint span. */
  private static final double REACH = 0.5;

  /** No row is cut off unless all of them widen that span by this many reaches: it gains little. */
  private static final double LEAST_REACHES = 3;

  /** The share of the range that is added at each end, as R's own axes add. */
  private static final double MARGIN = 0.04;

  private YLimits() {}

  /** The lower and the upper limit. Missing values are passed over. */
  static double[] of(double[] y, double[] drawn, boolean isLog) {
    // Without rows, the curves stand in, as far as the axis can show them.
    double[] known =
        (y.length > 0 ? Arrays.stream(y) : Arrays.stream(drawn).filter(v -> !isLog || v > 0))
            .filter(Double::isFinite)
            .toArray();
    if (!isLog) {
      return linear(known, drawn);
    }
    double lowest =
        Arrays.stream(known).min().orElseGet(() -> Arrays.stream(drawn).min().orElseThrow());
    if (lowest <= 0) {
      throw new LqrException(
          "log = \"y\" needs positive values, but they reach " + Numbers.show(lowest));
    }
    // A band may pass 0, where a logarithmic axis cannot follow it.
    double[] logs = Arrays.stream(drawn).filter(v -> v >= lowest / 2).map(Math::log).toArray();
    double[] limits = linear(Arrays.stream(known).map(Math::log).toArray(), logs);
    return Arrays.stream(limits).map(Math::exp).toArray();
  }

  private static double[] linear(double[] y, double[] drawn) {
    DoubleSummaryStatistics inView =
        Arrays.stream(drawn).filter(Double::isFinite).summaryStatistics();
    inView.accept(Numbers.quantileOfUnsorted(y, TAIL));
    inView.accept(Numbers.quantileOfUnsorted(y, 1 - TAIL));
    double reach = REACH * span(inView);
    boolean hasFarRows =
        reach > 0
            && span(Arrays.stream(y).summaryStatistics()) > span(inView) + LEAST_REACHES * reach;
    double from = inView.getMin() - reach;
    double to = inView.getMax() + reach;
    Arrays.stream(y).filter(value -> !hasFarRows || (value >= from && value <= to)).forEach(inView);
    double margin = span(inView) > 0 ? MARGIN * span(inView) : 1;
    return new double[] {inView.getMin() - margin, inView.getMax() + margin};
  }

  private static double span(DoubleSummaryStatistics values) {
    return values.getMax() - values.getMin();
  }

  /** The values in a table of curves that must be in view: its estimates and any bands. */
  static double[] drawnIn(NamedColumns curves) {
    return Numbers.joined(
        Stream.of("estimate", "lower", "upper")
            .filter(curves.names()::contains)
            .map(curves::column)
            .toArray(double[][]::new));
  }
}
