package org.localqr.internal.wire;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.localqr.LqrException;
import org.localqr.internal.distribution.Anchors;
import org.localqr.internal.distribution.BaselineQuantiles;
import org.localqr.internal.distribution.ConformalCalibration;
import org.localqr.internal.distribution.GeneralizedPareto;
import org.localqr.internal.distribution.PointMasses;
import org.localqr.internal.distribution.StudentInterval;
import org.localqr.internal.geometry.Region;
import org.localqr.internal.model.estimators.AdditiveAnchors;
import org.localqr.internal.model.estimators.AdditiveModel;
import org.localqr.internal.model.estimators.BlendAnchors;
import org.localqr.internal.model.estimators.BlendUncertainty;
import org.localqr.internal.model.estimators.Distances;
import org.localqr.internal.model.estimators.Frozen;
import org.localqr.internal.model.estimators.GapError;
import org.localqr.internal.model.estimators.StoredCurves;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.terms.LevelErrors;
import org.localqr.internal.terms.Remainder;
import org.localqr.internal.terms.SumCurves;
import org.localqr.internal.terms.SumProcess;

/**
 * What a compact model has in the place of its rows. The entry "frozen" is a {@link Tape}, whose
 * order this class sets, and a saved format freezes.
 */
final class FrozenCodec {
  static final String ENTRY = "frozen";
  private static final String ANCHORS = "anchors.";
  private static final String MISFIT = "misfit";

  private FrozenCodec() {}

  /** What the distributions of all models have. */
  private record StoredProcess(
      double[] levels,
      BaselineQuantiles baseline,
      List<GeneralizedPareto> tails,
      ConformalCalibration conformal) {
    static void put(Tape.Writer tape, Anchors anchors) {
      ConformalCalibration conformal = anchors.conformal();
      tape.array(anchors.levels())
          .array(anchors.baseline().logits())
          .array(anchors.baseline().heights())
          .list(anchors.tails(), tail -> tape.numbers(tail.index(), tail.scale(), tail.rows()))
          .array(conformal.nominal())
          .array(conformal.empirical())
          .numbers(conformal.student().rows(), conformal.student().noise());
    }

    static StoredProcess read(Tape.Reader tape) {
      return new StoredProcess(
          tape.array(),
          new BaselineQuantiles(tape.array(), tape.array()),
          tape.list(() -> new GeneralizedPareto(tape.number(), tape.number(), tape.number())),
          new ConformalCalibration(
              tape.array(), tape.array(), new StudentInterval(tape.number(), tape.number())));
    }
  }

  static void put(Values state, Frozen<BlendUncertainty> frozen, StoredCurves curves) {
    Tape.Writer tape = new Tape.Writer(arraysOf(curves));
    Anchors anchors = frozen.distribution();
    tape.arrays(frozen.masses().parts()).flag(anchors != null);
    if (anchors != null) {
      BlendAnchors own = (BlendAnchors) anchors.curves();
      StoredProcess.put(tape, anchors);
      tape.array(own.knots()).arrays(own.curves()).arrays(own.scales());
      put(tape, own.gaps());
      tape.array(anchors.range()).arrays(anchors.masses().parts()).flag(anchors.locatesAtoms());
    }
    tape.list(
        frozen.errors(),
        errors -> {
          tape.array(errors.functions().knots()).numbers(errors.order());
          tape.array(errors.curve()).table(errors.errors()).numbers(errors.tubeLength());
          put(tape, errors.gaps());
        });
    state.put(ENTRY, tape.column());
  }

  static Frozen<BlendUncertainty> read(
      Values state, FitSpec spec, Region region, StoredCurves curves) {
    Tape.Reader tape = new Tape.Reader(state.numbers(ENTRY), arraysOf(curves));
    return whole(
        () ->
            new Frozen<>(
                new PointMasses(tape.arrays()),
                tape.flag() ? blendAnchors(tape, spec, region) : null,
                tape.list(() -> blendErrors(tape, region))));
  }

  private static Anchors blendAnchors(Tape.Reader tape, FitSpec spec, Region region) {
    StoredProcess process = StoredProcess.read(tape);
    return new Anchors(
        process.levels,
        BlendAnchors.of(
            spec.withLevels(process.levels),
            region,
            tape.array(),
            tape.arrays(),
            tape.arrays(),
            gapError(tape, region)),
        tape.array(),
        new PointMasses(tape.arrays()),
        tape.flag(),
        process.baseline,
        process.tails,
        process.conformal);
  }

  private static BlendUncertainty blendErrors(Tape.Reader tape, Region region) {
    double[] knots = tape.array();
    return BlendUncertainty.of(
        region,
        (int) tape.number(),
        knots,
        tape.array(),
        tape.table(knots),
        tape.number(),
        gapError(tape, region));
  }

  private static void put(Tape.Writer tape, GapError gaps) {
    tape.array(gaps.distances().knots()).array(gaps.distances().values());
    tape.numbers(gaps.variation(), gaps.range());
  }

  private static GapError gapError(Tape.Reader tape, Region region) {
    return new GapError(
        Distances.of(region, tape.array(), tape.array()), tape.number(), tape.number());
  }

  static void put(Values state, AdditiveModel.Kept kept, SumCurves curves) {
    Tape.Writer tape = new Tape.Writer(arraysOf(curves));
    Anchors anchors = kept.frozen().distribution();
    tape.arrays(kept.frozen().masses().parts()).flag(anchors != null);
    if (anchors != null) {
      SumProcess process = ((AdditiveAnchors) anchors.curves()).process();
      Values ofAnchors = new Values();
      AdditiveCodec.put(ofAnchors, process.anchors());
      state.putAll(ANCHORS, ofAnchors);
      StoredProcess.put(tape, anchors);
      tape.array(process.tailScales()).numbers(process.leastScale());
      Optional.ofNullable(process.remainder()).ifPresent(own -> tape.array(own.shifts()));
    }
    TermErrorsCodec.put(tape, kept.frozen().errors());
    state.put(ENTRY, tape.array(kept.explained()).column());
    if (!kept.misfit().isEmpty()) {
      state.put(MISFIT, kept.misfit());
    }
  }

  static AdditiveModel.Kept read(
      Values state, FitSpec spec, SumCurves curves, @Nullable Remainder remainder) {
    Tape.Reader tape = new Tape.Reader(state.numbers(ENTRY), arraysOf(curves));
    return whole(
        () -> {
          PointMasses masses = new PointMasses(tape.arrays());
          Anchors anchors = null;
          if (tape.flag()) {
            StoredProcess process = StoredProcess.read(tape);
            SumProcess sums =
                new SumProcess(
                    process.levels,
                    AdditiveCodec.read(
                        state.under(ANCHORS), spec.withLevels(process.levels), curves.axes),
                    null,
                    tape.array(),
                    tape.number(),
                    process.baseline,
                    process.tails,
                    process.conformal);
            anchors =
                AdditiveAnchors.of(
                    spec,
                    remainder == null
                        ? sums
                        : sums.with(new Remainder(remainder.local(), process.levels, tape.array())),
                    masses);
          }
          List<LevelErrors> errors = TermErrorsCodec.read(tape, curves.axes);
          return new AdditiveModel.Kept(
              new Frozen<>(masses, anchors, errors), tape.array(), state.textOr(MISFIT, ""));
        });
  }

  /** The model's own arrays, which the tape need not repeat. */
  private static List<double[]> arraysOf(StoredCurves curves) {
    List<double[]> arrays = new ArrayList<>(List.of(curves.knots()));
    arrays.addAll(curves.values());
    return arrays;
  }

  private static List<double[]> arraysOf(SumCurves curves) {
    return curves.parts.stream()
        .flatMap(part -> List.of(part.knots(), part.spreadTerm()).stream())
        .toList();
  }

  private static <T> T whole(Supplier<T> read) {
    return Tape.whole(
        read, () -> new LqrException("the entry \"" + ENTRY + "\" of this compact fit is damaged"));
  }
}
