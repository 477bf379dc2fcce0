package org.localqr.internal.terms;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;
import org.localqr.internal.terms.joint.CrossProducts;
import org.localqr.internal.terms.joint.Expectation;
import org.localqr.internal.terms.joint.Scores;
import org.localqr.internal.terms.joint.Sum;
import org.localqr.internal.terms.joint.Term;

/**
 * The spread of a {@link LocationScale}: a {@link Sum} under a {@link SpreadLink}, fitted by Fisher
 * scoring to the sizes of the residuals. Mutable.
 */
final class SpreadFit {
  /** Fewer predictors of a table move the spread than the centre. */
  private static final Expectation EXPECTATION = new Expectation(0.2, 0.1);

  /** The spread stays within this factor of the constant one, to either side. */
  static final double RANGE = 100;

  /** In units of y's own spread. Less noise than this would cost the steps their digits. */
  static final double LEAST = 1e-5;

  /**
   * With fewer degrees of freedom, the spread is constant or a line, and its link matters little.
   */
  private static final double LEAST_FREEDOM = 2.5;

  /**
   * What the centre leaves.
   *
   * @param weights of the rows, each times the share of it that the centre has not used up
   * @param products the latest of the centre, which the spread's may start from
   */
  record Residuals(double[] values, double[] weights, @Nullable CrossProducts products) {}

  Sum sum;
  SpreadLink link;

  private final LatentRows rows;
  private final double count;

  /** The latest ones, from which the next are updated. */
  private @Nullable CrossProducts products;

  SpreadFit(List<Term> terms, LatentRows rows, double count, double constant) {
    this.rows = rows;
    this.count = count;
    link = SpreadLink.between(false, Math.max(constant / RANGE, LEAST), constant * RANGE);
    sum = new Sum(terms, EXPECTATION, count, Math.log(constant));
  }

  /** At each row. */
  double[] spreads(Job job) {
    return job.tabulate(sum.values.length, row -> link.spread(sum.values[row]));
  }

  private Influence influence(Residuals residuals, double[] spreads) {
    return Influence.ofSpread(
        NoiseDistribution.ofPilot(
            Numbers.tabulate(rows.telling(), row -> residuals.values[row] / spreads[row]), rows));
  }

  private CrossProducts products(
      Residuals residuals, double[] spreads, Influence influence, SpreadLink under, Job job) {
    double[] weights =
        job.tabulate(
            spreads.length,
            row ->
                residuals.weights[row]
                    * influence.information(residuals.values[row] / spreads[row], rows.sides()[row])
                    * Numbers.square(under.rate(spreads[row]) / spreads[row]));
    return CrossProducts.of(sum.terms(), weights, job.quiet(), products, residuals.products);
  }

  Scores loss(Residuals residuals, Job job) {
    double[] spreads = spreads(job);
    Influence influence = influence(residuals, spreads);
    products = products(residuals, spreads, influence, link, job);
    return new WorkingLoss(
        products,
        influence.variance,
        (row, value) -> {
          double spread = link.spread(value);
          double z = influence.at(residuals.values[row] / spread, rows.sides()[row]);
          if (z < 0 ? value <= link.lowest() : value >= link.highest()) {
            return 0;
          }
          // A linear sum may have passed 0, and its row then asks for the whole way back.
          double back = link.isLinear() ? Math.max(0, spread - value) / spread : 0;
          return residuals.weights[row] * (z + back) * link.rate(spreads[row]) / spreads[row];
        },
        job);
  }

  /**
   * Changes to the linear link if that wins by Akaike's criterion. The rival takes one scoring step
   * from the present spreads, and its quasi-likelihood is the integral of the score between the
   * two.
   */
  void chooseLink(Residuals residuals, Job job) {
    if (sum.freedom() < LEAST_FREEDOM) {
      return;
    }
    double[] spreads = spreads(job);
    Influence influence = influence(residuals, spreads);
    SpreadLink linear =
        SpreadLink.between(true, link.uncut(link.lowest()), link.uncut(link.highest()));
    CrossProducts own = products(residuals, spreads, influence, linear, job);
    double[] z =
        job.tabulate(
            spreads.length,
            row -> influence.at(residuals.values[row] / spreads[row], rows.sides()[row]));
    Scores working =
        new WorkingLoss(
            own,
            influence.variance,
            (row, value) ->
                residuals.weights[row] * z[row] / spreads[row]
                    + own.weights[row] * (spreads[row] - value),
            job);
    Sum rival =
        new Sum(
            sum.terms(), EXPECTATION, count, Numbers.dot(own.weights, spreads) / own.totalWeight());
    rival.dependLike(sum);
    rival.step(working, job);
    rival.step(working, job);
    double gain =
        Numbers.sum(
            job.tabulate(
                z.length,
                row -> {
                  double spread = linear.spread(rival.values[row]);
                  double there = influence.at(residuals.values[row] / spread, rows.sides()[row]);
                  return residuals.weights[row]
                      * (z[row] + there)
                      / 2
                      * Math.log(spread / spreads[row]);
                }));
    boolean isPositive = Numbers.range(rival.values)[0] > linear.lowest();
    if (isPositive && gain / influence.variance > rival.freedom() - sum.freedom() + 1e-6) {
      sum = rival;
      link = linear;
      products = own;
    }
  }

  /** No new point gets a spread beyond those of all rows. */
  SpreadLink withinRows() {
    double[] range = Numbers.range(sum.values);
    return SpreadLink.between(link.isLinear(), link.spread(range[0]), link.spread(range[1]));
  }
}
