package org.localqr.internal.blend.rows;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Optional;
import java.util.stream.IntStream;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * A run of outliers is a few consecutive rows that leap away from their neighbours together, and
 * come back as suddenly. Cross-validation would take them as proof of each other, so they count as
 * one row. Where such leaps are common, they belong to the curve or to the noise, and count in
 * full.
 */
public final class OutlierRuns {
  /** Fewer rows than this are outvoted anyway. At an end, where one side has no vote, one fewer. */
  private static final int LEAST_ROWS = 3;

  /** A run may have up to this many rows, if it is also within LARGEST_SHARE. */
  private static final int FEW_ROWS = 6;

  /** It holds at most this share of the rows, and twice this share of the range of x. */
  private static final double LARGEST_SHARE = 0.06;

  /** In a long series it may have up to this many rows. More are enough to prove a feature. */
  public static final int MOST_ROWS = 16;

  /** It must then hold at most this share of the rows, or of the range. */
  public static final double TINY_SHARE = 0.01;

  /** Its nearest row is at least this share as far out as its furthest, unlike those of a peak. */
  private static final double CLIFF = 0.4;

  /** Whether such leaps are common is judged from this many rows on each side. */
  private static final int AROUND = 150;

  /** They are rare if no more than this share of those rows leap as far. */
  private static final double RARE = 0.06;

  /** A true peak raises the rows beside it, by at least this many typical steps between rows. */
  private static final double SHOULDER = 2.5;

  /** And by this share of its height, so that noise cannot pass a very far run off as a peak. */
  private static final double LEAST_SHOULDER = 0.03;

  /** The curve beside a run is the median of this many rows. */
  private static final int FLANK = 3;

  /** A run at an end of x, of which no row counts. */
  public record AtEnd(int rows, boolean isLast) {}

  private final SortedRows sample;
  private final double[] x;
  private final double[] y;

  /** The first row past each jump that the user gave. */
  private final BitSet cuts = new BitSet();

  OutlierRuns(SortedRows sample, double[] jumps) {
    this.sample = sample;
    x = sample.x();
    y = sample.y();
    Arrays.stream(jumps).forEach(jump -> cuts.set(Numbers.firstAtLeast(x, jump)));
  }

  /**
   * The sample, with only the middle row of each run. At an end none stays, as no row beyond could
   * outvote it.
   */
  public SortedRows discounted(Job job) {
    BitSet surplus = new BitSet();
    job.forRows(
        x.length,
        (first, end) -> {
          for (int from = first; from < end; from++) {
            int to = endOfRun(from);
            if (to > from) {
              synchronized (surplus) {
                surplus.set(from, (from + to) / 2);
                surplus.set((from + to) / 2 + (from == 0 || to == x.length ? 0 : 1), to);
              }
            }
          }
        });
    return surplus.isEmpty()
        ? sample
        : sample.select(IntStream.range(0, x.length).filter(i -> !surplus.get(i)).toArray());
  }

  /** The run at the last rows, or else that at the first. */
  public Optional<AtEnd> atEnd() {
    return IntStream.range(Math.max(1, x.length - MOST_ROWS), x.length)
        .filter(from -> endOfRun(from) == x.length)
        .mapToObj(from -> new AtEnd(x.length - from, true))
        .findFirst()
        .or(() -> Optional.of(new AtEnd(endOfRun(0), false)).filter(run -> run.rows > 0));
  }

  /** Where the run that starts at a row ends, or that row if none does. */
  private int endOfRun(int from) {
    if (!isBetweenPlaces(from) || (from > 0 && from < FLANK)) {
      return from;
    }
    double before = from == 0 ? Double.NaN : flank(from - FLANK);
    double lowest = y[from];
    double highest = y[from];
    for (int to = from + 1; to <= Math.min(y.length, from + MOST_ROWS); to++) {
      lowest = Math.min(lowest, y[to - 1]);
      highest = Math.max(highest, y[to - 1]);
      if (from > 0 && leap(lowest, highest, before) == 0) {
        break;
      }
      boolean atEnd = to == y.length;
      int least = from == 0 || atEnd ? LEAST_ROWS - 1 : LEAST_ROWS;
      if (to - from >= least && (atEnd ? from > 0 : to + FLANK <= y.length)) {
        double after = atEnd ? before : flank(to);
        double out = leap(lowest, highest, from == 0 ? after : before);
        double back = leap(lowest, highest, after);
        if (out * back > 0 && isRun(from, to, Math.abs(out) < Math.abs(back) ? out : back)) {
          return to;
        }
      }
    }
    return from;
  }

  /** How far some rows stand above a flank, or 0 if they are not cut off from it. */
  private static double leap(double lowest, double highest, double flank) {
    double nearest = Numbers.clamp(flank, lowest, highest) - flank;
    return Math.abs(nearest) >= CLIFF * (Math.abs(nearest) + highest - lowest) ? nearest : 0;
  }

  private double flank(int from) {
    return Numbers.clamp(
        y[from + 1], Math.min(y[from], y[from + 2]), Math.max(y[from], y[from + 2]));
  }

  private boolean isBetweenPlaces(int row) {
    return row == 0 || row == x.length || x[row] > x[row - 1];
  }

  private boolean isRun(int from, int to, double leap) {
    // A leap at a given jump is no accident.
    return cuts.get(Math.max(from, 1), Math.min(to + 1, x.length)).isEmpty()
        && isBetweenPlaces(to)
        && isSmall(from, to)
        && isRare(from, to, Math.abs(leap))
        && !hasShoulders(from, to, leap);
  }

  private boolean isSmall(int from, int to) {
    int last = x.length - 1;
    double reach = x[Math.min(to, last)] + x[to - 1] - x[from] - x[Math.max(from - 1, 0)];
    double width = reach / 2 / (x[last] - x[0]);
    double rows = (double) (to - from) / x.length;
    return rows <= LARGEST_SHARE
        && width <= 2 * LARGEST_SHARE
        && (to - from <= FEW_ROWS || Math.min(width, rows) <= TINY_SHARE);
  }

  /**
   * Rows are compared with the row as far outwards as the run is long. A short run at an end, which
   * one side alone judges, must leap furthest.
   */
  private boolean isRare(int from, int to, double leap) {
    int lag = to - from;
    int left = Math.max(0, Math.min(AROUND, from - lag));
    int right = Math.max(0, Math.min(AROUND, y.length - to - lag));
    double allowed = lag <= LEAST_ROWS && (from == 0 || to == y.length) ? 0 : RARE * (left + right);
    for (int i = 0; i < left + right && allowed >= 0; i++) {
      int row = i < left ? from - 1 - i - lag : to + i - left;
      allowed -= Math.abs(y[row + lag] - y[row]) >= leap ? 1 : 0;
    }
    return allowed >= 0;
  }

  private boolean hasShoulders(int from, int to, double leap) {
    int first = Math.max(1, from - AROUND);
    double step =
        Numbers.median(
            Numbers.tabulate(
                Math.min(y.length, to + AROUND) - first,
                i -> Math.abs(y[first + i] - y[first + i - 1])));
    double raised =
        Arrays.stream(new int[][] {{from - 1, from - FLANK}, {to, to + FLANK - 1}})
            .filter(flank -> flank[1] >= 0 && flank[1] < y.length)
            .mapToDouble(flank -> Math.signum(leap) * (y[flank[0]] - y[flank[1]]))
            .average()
            .orElse(0);
    // At an end there is one flank, and so twice the variance.
    double noise = from == 0 || to == y.length ? Math.sqrt(2) * step : step;
    return raised > Math.max(SHOULDER * noise, LEAST_SHOULDER * Math.abs(leap));
  }
}
