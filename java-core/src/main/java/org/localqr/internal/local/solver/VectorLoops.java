package org.localqr.internal.local.solver;

import static jdk.incubator.vector.VectorOperators.ADD;
import static jdk.incubator.vector.VectorOperators.LE;
import static jdk.incubator.vector.VectorOperators.LT;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorSpecies;
import org.localqr.Kernel;
import org.localqr.internal.local.Polynomial;
import org.localqr.internal.local.Window;

/**
 * The loops on the Vector API. Weights and residuals equal the scalar ones bit for bit; only the
 * order of the sums differs, which the tolerances of the solver and the consistency test absorb.
 */
final class VectorLoops implements Loops {
  private static final VectorSpecies<Double> LANES = DoubleVector.SPECIES_PREFERRED;

  VectorLoops() {
    if (LANES.length() < 2) {
      throw new UnsupportedOperationException("this processor has no vectors of doubles");
    }
  }

  @Override
  public void weigh(Window window, RowBlock rows) {
    int bound = window.kernel() == Kernel.EPANECHNIKOV ? LANES.loopBound(rows.length) : 0;

    double center = window.center();
    double perBandwidth = 1 / window.bandwidth();
    DoubleVector one = DoubleVector.broadcast(LANES, 1.0);
    for (int i = 0; i < bound; i += LANES.length()) {
      DoubleVector u =
          DoubleVector.fromArray(LANES, rows.x, rows.from + i).sub(center).mul(perBandwidth);
      one.sub(u.mul(u)).intoArray(rows.weights, i);
    }
    ScalarLoops.weighFrom(bound, window, rows);
  }

  @Override
  public double loss(RowBlock rows, Polynomial fit, double tau) {
    double[] c = fit.coefficients;
    double origin = fit.origin();
    double perScale = 1 / fit.scale();
    double tilt = 2 * tau - 1;
    int bound = LANES.loopBound(rows.length);
    DoubleVector sum = DoubleVector.zero(LANES);
    for (int i = 0; i < bound; i += LANES.length()) {
      DoubleVector t =
          DoubleVector.fromArray(LANES, rows.x, rows.from + i).sub(origin).mul(perScale);
      DoubleVector rise = t.mul(c[3]).add(c[2]).mul(t).add(c[1]).mul(t);
      DoubleVector residual =
          DoubleVector.fromArray(LANES, rows.y, rows.from + i).sub(c[0]).sub(rise);
      DoubleVector loss = residual.abs().add(residual.mul(tilt));
      sum = sum.add(loss.mul(DoubleVector.fromArray(LANES, rows.weights, i)));
    }
    return sum.reduceLanes(ADD) / 2 + ScalarLoops.lossFrom(bound, rows, fit, tau);
  }

  @Override
  public int aggregate(RowBlock rows, Polynomial fit, double tau, double margin, double[] sums) {
    double[] c = fit.coefficients;
    double origin = fit.origin();
    double perScale = 1 / fit.scale();
    DoubleVector zero = DoubleVector.zero(LANES);
    DoubleVector above = DoubleVector.broadcast(LANES, tau);
    DoubleVector below = DoubleVector.broadcast(LANES, tau - 1);
    DoubleVector sum0 = zero;
    DoubleVector sum1 = zero;
    DoubleVector sum2 = zero;
    DoubleVector sum3 = zero;
    DoubleVector total = zero;
    int bound = LANES.loopBound(rows.length);
    int groups = 0;
    for (int i = 0; i < bound; i += LANES.length()) {
      DoubleVector t =
          DoubleVector.fromArray(LANES, rows.x, rows.from + i).sub(origin).mul(perScale);
      DoubleVector rise = t.mul(c[3]).add(c[2]).mul(t).add(c[1]).mul(t);
      DoubleVector residual =
          DoubleVector.fromArray(LANES, rows.y, rows.from + i).sub(c[0]).sub(rise);
      DoubleVector weight = DoubleVector.fromArray(LANES, rows.weights, i);
      VectorMask<Double> isNear = residual.abs().compare(LE, margin);
      rows.near[RowBlock.CAPACITY + groups] = i;
      groups += isNear.anyTrue() ? 1 : 0;
      DoubleVector pull =
          above.blend(below, residual.compare(LT, zero)).blend(zero, isNear).mul(weight);
      total = total.add(weight);
      sum0 = sum0.add(pull);
      pull = pull.mul(t);
      sum1 = sum1.add(pull);
      pull = pull.mul(t);
      sum2 = sum2.add(pull);
      sum3 = sum3.add(pull.mul(t));
    }
    sums[0] += sum0.reduceLanes(ADD);
    sums[1] += sum1.reduceLanes(ADD);
    sums[2] += sum2.reduceLanes(ADD);
    sums[3] += sum3.reduceLanes(ADD);
    sums[4] += total.reduceLanes(ADD);
    int count = listNear(rows, fit, margin, groups);
    return ScalarLoops.aggregateFrom(bound, count, rows, fit, tau, margin, sums);
  }

  /** Finds the near rows within the groups of lanes that were seen to have any. */
  private static int listNear(RowBlock rows, Polynomial fit, double margin, int groups) {
    double[] c = fit.coefficients;
    double origin = fit.origin();
    double perScale = 1 / fit.scale();
    int count = 0;
    for (int group = 0; group < groups; group++) {
      for (int lane = 0; lane < LANES.length(); lane++) {
        int i = rows.near[RowBlock.CAPACITY + group] + lane;
        double t = (rows.x[rows.from + i] - origin) * perScale;
        double residual = (rows.y[rows.from + i] - c[0]) - t * (c[1] + t * (c[2] + t * c[3]));
        rows.near[count] = i;
        count += (int) (~Double.doubleToRawLongBits(margin - Math.abs(residual)) >>> 63);
      }
    }
    return count;
  }
}
