package org.localqr.internal.censoring;

import java.util.BitSet;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.localqr.internal.data.Names;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/** Collects the points at which a result lies where no y can be seen, for one warning. */
public final class Unseen {
  private final BitSet points = new BitSet();
  private final SortedSet<Double> levels = new TreeSet<>();
  private final SortedSet<Integer> sides = new TreeSet<>();

  private Unseen() {}

  /** Of some values by level and point. A level is NaN for values that are no quantiles. */
  public static Unseen of(FollowUp followUp, Points points, double[] levels, double[][] values) {
    Unseen unseen = new Unseen();
    for (int i = 0; i < points.size() && !followUp.isComplete(); i++) {
      FollowUp.Reach reach = followUp.at(points.get(i));
      for (int level = 0; level < levels.length; level++) {
        unseen.add(i, levels[level], reach.side(values[level][i]));
      }
    }
    return unseen;
  }

  private void add(int point, double tau, int side) {
    if (side != 0) {
      points.set(point);
      sides.add(side);
      if (!Double.isNaN(tau)) {
        levels.add(tau);
      }
    }
  }

  /** Of all these points, which a noun names. */
  public void warn(int all, String noun, Job job) {
    warn(all, noun, "so there an estimate is only an extrapolation, and its interval is open", job);
  }

  /** The same, with what follows from it. */
  public void warn(int all, String noun, String consequence, Job job) {
    if (points.isEmpty()) {
      return;
    }
    String what =
        levels.isEmpty()
            ? "y lies"
            : (levels.size() == 1 ? "the level " : "the levels ")
                + Names.listed(levels.stream().map(Numbers::show))
                + (levels.size() == 1 ? " lies" : " lie");
    job.warn(
        "censored",
        "at "
            + points.cardinality()
            + " of the "
            + all
            + " "
            + noun
            + ", "
            + what
            + " "
            + sides.stream()
                .map(side -> side < 0 ? "under the detection limits" : "beyond the follow-up")
                .collect(Collectors.joining(" or "))
            + ", where censoring hides nearly every y, "
            + consequence);
  }
}
