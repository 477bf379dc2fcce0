package org.localqr.internal.model.estimators;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotSame;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.fail;

import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;
import org.localqr.FitOptions;
import org.localqr.Kernel;
import org.localqr.Synthetic;
import org.localqr.internal.blend.Blend;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.Fingerprint;
import org.localqr.internal.data.Role;
import org.localqr.internal.data.Stored;
import org.localqr.internal.data.Variable;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;
import org.localqr.internal.wire.ResultCodec;
import org.localqr.internal.wire.Values;

/** A host may send a fit anew with any query. What Java remembers must be that of the same fit. */
class FitStoreTest {
  private static final Job JOB = Job.serial();

  private static Values saved(FitOptions options) {
    return ResultCodec.write(Stored.contentsOf(Synthetic.wave(300, 1).fit(options)));
  }

  private static Blend blendOf(Values contents) {
    return modelOf(contents).reference().blend(JOB);
  }

  private static KernelModel modelOf(Values contents) {
    return (KernelModel) ResultCodec.readModel(contents).model();
  }

  @Test
  void aFitLeavesItsRowsAndItsBlendForTheFirstQuery() {
    KernelModel model = modelOf(saved(FitOptions.defaults().withSeed(77)));
    model
        .local()
        .store()
        .get(ArrangedRows.class, List.of(), JOB, () -> fail("the rows were sorted again"));
    model
        .local()
        .store()
        .get(
            Blend.class,
            model.reference().settings(),
            JOB,
            () -> fail("the blend was fitted again"));
  }

  @Test
  void aSecondQueryNeitherSortsNorBlendsAgain() {
    Values first = saved(FitOptions.defaults());
    Values second = saved(FitOptions.defaults().withBandwidth(0.1).withTau(0.9));
    assertSame(modelOf(first).local().arranged(JOB), modelOf(second).local().arranged(JOB));
    assertSame(blendOf(first), blendOf(second));
  }

  @Test
  void allThatShapesABlendIsInItsKey() {
    FitOptions plain = FitOptions.defaults();
    Blend blend = blendOf(saved(plain));
    for (FitOptions other :
        List.of(
            plain.withSeed(2),
            plain.withPeriod(1),
            plain.withDegree(1),
            plain.withKernel(Kernel.TRICUBE),
            plain.withWeights(Numbers.tabulate(300, row -> 1 + row % 2)))) {
      assertNotSame(blend, blendOf(saved(other)));
    }
  }

  @Test
  void anyChangeOfAFewNumbersChangesBothHalvesOfTheFingerprint() {
    Set<Long> halves = new TreeSet<>();
    double[] x = Numbers.tabulate(40, row -> row % 2);
    int changes = 0;
    for (int first = 0; first < x.length; first++) {
      for (int second = first + 1; second < x.length; second++) {
        for (DoubleUnaryOperator change :
            List.<DoubleUnaryOperator>of(v -> -v, v -> 1 - v, v -> v + 2, Math::nextUp)) {
          double[] y = x.clone();
          y[first] = change.applyAsDouble(y[first]);
          y[second] = change.applyAsDouble(y[second]);
          for (Role role : List.of(Role.RESPONSE, Role.WEIGHT)) {
            Fingerprint print =
                Dataset.of(List.of(Variable.of(x)))
                    .with(role, Variable.of(y))
                    .fingerprint()
                    .get(JOB);
            Collections.addAll(halves, print.first(), print.second());
            changes++;
          }
        }
      }
    }
    assertEquals(2 * changes, halves.size());
  }
}
