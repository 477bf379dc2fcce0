package org.localqr.internal.blend.pilot;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.TreeSet;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.localqr.internal.blend.bins.Bins;
import org.localqr.internal.blend.bins.LineBins;
import org.localqr.internal.blend.windows.BinnedResponses;
import org.localqr.internal.blend.windows.WindowTree;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * The jumps and kinks of a curve. No window crosses a jump. Kinks are subtracted before smoothing
 * and added back after, so the curve stays continuous at them.
 *
 * @param pieces piece p holds the bins from {@code pieces[p]} up to {@code pieces[p + 1]}
 * @param kinks the sum of the kinks at each bin
 * @param variances the variance that the uncertain place and shape of the kinks add at each bin
 * @param corners the place of each kink
 */
public record Breaks(
    int[] pieces, double[] kinks, double[] variances, boolean areGiven, List<Double> corners) {
  /** Breaks close together hide each other, so the search repeats on what is left. */
  private static final int PASSES = 4;

  /** Windows shrink down to this many bins, which leaves a few on each side of a break. */
  private static final double SMALLEST_WINDOW = 8;

  /** Windows overlap by more than half, so that every place is near the middle of one. */
  private static final double WINDOWS_PER_WIDTH = 2.5;

  /** The spread jumps too if this many rows on each side say so, by this many standard errors. */
  private static final int SIDE_ROWS = 30;

  private static final double SPREAD_EVIDENCE = 3;

  /** Only the jumps that the user gave. */
  public static Breaks given(Bins bins) {
    return fixed(bins, bins.givenPieces());
  }

  private static Breaks fixed(Bins bins, int[] pieces) {
    return new Breaks(pieces, new double[bins.size()], new double[bins.size()], true, List.of());
  }

  /**
   * The jumps at which the noise changes its size too, by a two-sample test on the logs of the rows
   * beside each. Given ones all count.
   */
  Breaks ofSpread(Bins bins, IntToDoubleFunction logSize) {
    IntPredicate changes =
        piece -> {
          int cut = bins.starts[pieces[piece]];
          int left = Math.min(SIDE_ROWS, cut - bins.starts[pieces[piece - 1]]);
          int right = Math.min(SIDE_ROWS, bins.starts[pieces[piece + 1]] - cut);
          double change =
              Numbers.sum(Numbers.tabulate(right, i -> logSize.applyAsDouble(cut + i))) / right
                  - Numbers.sum(Numbers.tabulate(left, i -> logSize.applyAsDouble(cut - 1 - i)))
                      / left;
          // log |e| has the variance π² / 8 under normal noise.
          return Math.abs(change)
              > SPREAD_EVIDENCE * Math.PI * Math.sqrt((1.0 / left + 1.0 / right) / 8);
        };
    int[] kept =
        IntStream.range(0, pieces.length)
            .filter(
                piece ->
                    areGiven || piece == 0 || piece + 1 == pieces.length || changes.test(piece))
            .map(piece -> pieces[piece])
            .toArray();
    return fixed(bins, kept);
  }

  public static Breaks find(LineBins bins, BinnedResponses responses, Job job) {
    Breaks found = search(bins, responses, LongRunVariance.INDEPENDENT, job);
    if (found.pieces.length == 2 && Arrays.stream(found.kinks).allMatch(bend -> bend == 0)) {
      return found;
    }
    double[] smooth = responses.minus(found.kinks).means(Bins.ALL);
    LongRunVariance varianceRatios =
        LongRunVariance.of(
            new BreakDetector(bins, smooth, responses.precision()[Bins.ALL]), found.pieces);
    return varianceRatios.equals(LongRunVariance.INDEPENDENT)
        ? found
        : search(bins, responses, varianceRatios, job);
  }

  private static Breaks search(
      LineBins bins, BinnedResponses responses, LongRunVariance varianceRatios, Job job) {
    double[] precision = responses.precision()[Bins.ALL];
    double[] remaining = responses.means(Bins.ALL);
    double[] kinks = new double[bins.size()];
    double[] variances = new double[bins.size()];

    List<Double> corners = new ArrayList<>();
    TreeSet<Integer> cuts = new TreeSet<>(List.of(0, bins.size()));
    List<int[]> open = List.of(new int[] {0, bins.size()});
    for (int pass = 0; pass < PASSES && !open.isEmpty(); pass++) {
      List<int[]> windows = new ArrayList<>();
      open.forEach(piece -> addWindows(piece[0], piece[1], windows));
      List<BreakDetector.Finding> findings = Collections.synchronizedList(new ArrayList<>());
      int tasks = Math.min(windows.size(), job.threads());
      job.quiet()
          .forEach(
              tasks,
              task -> {
                BreakDetector test = new BreakDetector(bins, remaining, precision);
                for (int i = task; i < windows.size(); i += tasks) {
                  test.examine(
                          windows.get(i)[0],
                          windows.get(i)[1],
                          varianceRatios.at(windows.get(i)[1] - windows.get(i)[0]))
                      .ifPresent(findings::add);
                }
              });
      TreeSet<Integer> found = new TreeSet<>();
      findings.sort(
          Comparator.comparing(BreakDetector.Finding::jump)
              .thenComparingDouble(BreakDetector.Finding::evidence)
              .reversed()
              .thenComparingInt(BreakDetector.Finding::from)
              .thenComparingInt(BreakDetector.Finding::to));
      for (BreakDetector.Finding finding : findings) {
        if (found.subSet(finding.from() + 1, finding.to()).isEmpty()) {
          found.add(finding.bin());
          if (finding.jump()) {
            cuts.add(finding.bin());
          } else {
            corners.add(finding.position());
            for (int bin = 0; bin < kinks.length; bin++) {
              double bend = finding.bend(bins.places[bin]);
              kinks[bin] += bend;
              variances[bin] += finding.variance(bins.places[bin]);
              remaining[bin] -= bend;
            }
          }
        }
      }
      open = piecesTouching(cuts, found);
    }
    return new Breaks(
        cuts.stream().mapToInt(Integer::intValue).toArray(), kinks, variances, false, corners);
  }

  /**
   * The standard error that a curve owes to its breaks, at each bin. A bin lies on the wrong side
   * of a jump with a chance of at most exp(-z² / 8) / 2, where z is the jump in standard errors of
   * the rows between them (Bhattacharyya's bound).
   */
  double[] errors(double[] curve, double[] precision) {
    double[] sums = variances.clone();
    for (int piece = 1; !areGiven && piece + 1 < pieces.length; piece++) {
      int cut = pieces[piece];
      double square = Numbers.square(curve[cut] - curve[cut - 1]);
      for (int side = -1; side <= 1; side += 2) {
        double between = 0;
        for (int bin = side < 0 ? cut - 1 : cut; bin >= 0 && bin < sums.length; bin += side) {
          sums[bin] += square * Math.exp(-square * between / 8) / 2;
          between += precision[bin];
        }
      }
    }
    return Arrays.stream(sums).map(Math::sqrt).toArray();
  }

  private static List<int[]> piecesTouching(TreeSet<Integer> cuts, TreeSet<Integer> found) {
    List<int[]> pieces = new ArrayList<>();
    int from = 0;
    for (int to : cuts.tailSet(1)) {
      if (!found.subSet(from, to + 1).isEmpty()) {
        pieces.add(new int[] {from, to});
      }
      from = to;
    }
    return pieces;
  }

  private static void addWindows(int from, int to, List<int[]> windows) {
    int size = to - from;
    for (double width = size; width >= SMALLEST_WINDOW; width /= WindowTree.GROWTH) {
      int bins = (int) width;
      int gaps = (int) Math.ceil((size - bins) / (width / WINDOWS_PER_WIDTH));
      for (int i = 0; i <= gaps; i++) {
        int start = from + (gaps == 0 ? 0 : (int) ((long) i * (size - bins) / gaps));
        windows.add(new int[] {start, start + bins});
      }
    }
  }
}
