package org.localqr.internal.terms;

import org.jspecify.annotations.Nullable;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;
import org.localqr.internal.terms.joint.CrossProducts;
import org.localqr.internal.terms.joint.Scores;
import org.localqr.internal.terms.joint.SumErrors;

/** What the levels need of a finished {@link LocationScale}, worked out once for all of them. */
final class SharedPilot {
  final LocationScale fit;

  /** Of each row, in spreads, at the size of the noise. */
  final double[] residuals;

  final NoiseDistribution noise;

  /** The influence of each row on the centre, in spreads, and on the log of the spread. */
  final double[] onCentre;

  final double[] onSpread;

  /** See {@link Influence#pivot}. */
  final double pivot;

  final double median;

  /** The mean of the squared spread, weighted as the centre is. */
  final double typicalSpread;

  /** The share of the information that censoring leaves. */
  final double observed;

  final CrossProducts products;
  final double centreVariance;
  final double spreadVariance;

  /** Of the terms that the centre has. {@link #centreErrors} adds those that it may lack. */
  final SumErrors ofCentreTerms;

  private @Nullable SumErrors centreErrors;

  private @Nullable CrossProducts plainProducts;

  SharedPilot(LocationScale fit, Job job) {
    this.fit = fit;
    residuals = fit.residuals(0.5);
    noise = new NoiseDistribution(residuals, fit.rows);
    Influence centre = fit.centreInfluence();
    Influence spread = Influence.ofSpread(NoiseDistribution.ofPilot(residuals, fit.rows));
    byte[] sides = fit.rows.sides();
    onCentre = job.tabulate(sides.length, row -> centre.at(residuals[row], sides[row]));
    onSpread = job.tabulate(sides.length, row -> spread.at(residuals[row], sides[row]));
    pivot = centre.pivot();
    median = noise.quantile(0.5);
    Scores loss = fit.centreLoss(false, job);
    products = loss.products();
    double information =
        Numbers.sum(
            job.tabulate(
                sides.length, row -> products.weights[row] * Numbers.square(fit.spreads[row])));
    observed = information / fit.count;
    typicalSpread = Math.sqrt(information / products.totalWeight());
    centreVariance = centre.variance;
    spreadVariance = spread.variance;
    ofCentreTerms = new SumErrors(fit.centre, loss, job);
  }

  synchronized SumErrors centreErrors(Job job) {
    if (centreErrors == null) {
      centreErrors = ofCentreTerms.allowForDetails(fit.centre, fit.centreLoss(false, job), job);
    }
    return centreErrors;
  }

  SumErrors spreadErrors(Job job) {
    Scores loss = fit.spreadLoss(job);
    return new SumErrors(fit.spread.sum, loss, job).allowForDetails(fit.spread.sum, loss, job);
  }

  /** For the weights of the rows alone. */
  synchronized CrossProducts plainProducts(Job job) {
    if (plainProducts == null) {
      plainProducts =
          CrossProducts.of(
              fit.centre.terms(), fit.rows.weights(), job.quiet(), fit.ofConstantSpread);
    }
    return plainProducts;
  }

  long bytes() {
    return 24L * residuals.length + fit.bytes() + 2 * ofCentreTerms.bytes();
  }
}
