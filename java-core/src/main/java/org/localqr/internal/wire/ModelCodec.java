package org.localqr.internal.wire;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.localqr.Link;
import org.localqr.internal.data.Argument;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.Limits;
import org.localqr.internal.data.Marks;
import org.localqr.internal.geometry.Axes;
import org.localqr.internal.geometry.Domain;
import org.localqr.internal.geometry.Line;
import org.localqr.internal.geometry.Projection;
import org.localqr.internal.geometry.Space;
import org.localqr.internal.model.FittedModel;
import org.localqr.internal.model.Model;
import org.localqr.internal.model.TrainingRows;
import org.localqr.internal.model.Version;
import org.localqr.internal.model.estimators.AdditiveModel;
import org.localqr.internal.model.estimators.BlendModel;
import org.localqr.internal.model.estimators.FixedModel;
import org.localqr.internal.model.estimators.LocalRows;
import org.localqr.internal.model.estimators.PointwiseModel;
import org.localqr.internal.model.estimators.SmoothedModel;
import org.localqr.internal.model.estimators.StoredCurves;
import org.localqr.internal.model.estimators.TermSurface;
import org.localqr.internal.model.options.BreakPlaces;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.model.options.Options;
import org.localqr.internal.model.options.ShapeSigns;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.terms.Remainder;
import org.localqr.internal.terms.SumCurves;

/** The entries of a model, without their prefix. docs/schemas.md lists them. */
final class ModelCodec {
  private static final String COLUMNS = "columns";
  private static final String VERSION = "version";
  private static final String TERMS = "terms.";
  private static final String KNOTS = "knots";
  private static final String BANDWIDTHS = "local_bandwidths";

  private final Values state;
  private final FitSpec spec;
  private final LocalRows rows;
  private final int levels;

  private ModelCodec(Values state, FitSpec spec, LocalRows rows) {
    this.state = state;
    this.spec = spec;
    this.rows = rows;
    levels = spec.levels().length;
  }

  static FittedModel read(Values state, Dataset data) {
    if (!Marks.areIn(data)) {
      return readPlain(state, data);
    }
    double[] standIns = CensoringCodec.standIns(state);
    FittedModel plain = readPlain(state, Marks.completed(data, standIns));
    return plain.censored(data, CensoringCodec.read(state, standIns, plain.spec().periods()));
  }

  private static FittedModel readPlain(Values state, Dataset data) {
    double[] units = state.has("units") ? state.numbers("units") : new double[] {1};
    int predictors = state.has("additive") ? AdditiveCodec.predictors(state) : units.length;
    state
        .get("units")
        .require(
            !state.has("units")
                || (predictors >= 2
                    && predictors <= Limits.PREDICTORS
                    && Arrays.stream(units).allMatch(Argument::isModeratePositive)),
            "a positive number for each predictor");
    Options options = state.without("bandwidth").options(FitSpec.OPTIONS).forPredictors(predictors);
    // Fits from before there were links add their terms up as they are.
    if (!state.has("link")) {
      options = options.with(Option.LINK, Link.IDENTITY);
    }
    if (state.has("rule")) {
      options = options.with(Option.BANDWIDTH, state.get("rule"));
    } else if (state.has("bandwidth")) {
      options =
          options.with(
              Option.BANDWIDTH, state.get("bandwidth").finite(options.get(Option.TAU).length)[0]);
    }
    FitSpec spec = FitSpec.of(options, null);
    double[] range = state.get("range").finite(2L * predictors);
    double[] lowest = Arrays.copyOf(range, predictors);
    double[] highest = Arrays.copyOfRange(range, predictors, range.length);
    long seed = spec.get(Option.SEED);
    int used = count(state, "rows");
    int dropped = count(state, "dropped");
    String version = state.textOr(VERSION, Version.FIRST);
    state
        .get(VERSION)
        .require(
            version.matches("[0-9]{1,4}(\\.[0-9]{1,4}){2}"),
            "three numbers, such as " + Version.FIRST);
    if (spec.isAdditive()) {
      Axes axes = AdditiveCodec.axes(state, lowest, highest, spec.periods());
      SumCurves curves = AdditiveCodec.read(state, spec, axes);
      Remainder remainder = InteractionCodec.remainder(state, spec, axes);
      return FittedModel.of(
          new AdditiveModel(
              spec,
              new TrainingRows(data, axes, seed, used, dropped).fittedBy(version),
              curves,
              remainder,
              data.isCompact() ? FrozenCodec.read(state, spec, curves, remainder) : null));
    }
    if (predictors == 1) {
      Line line = new Line(lowest, highest, spec.periods());
      return FittedModel.of(
          new ModelCodec(
                  state, spec, LocalRows.ofCurve(data, line, seed, used, dropped).fittedBy(version))
              .model());
    }
    Space space = new Space(lowest, highest, spec.periods(), units);
    return surface(
        state, spec, new TrainingRows(data, space, seed, used, dropped).fittedBy(version), space);
  }

  private static FittedModel surface(Values state, FitSpec spec, TrainingRows rows, Space space) {
    double[] columns =
        state.has(COLUMNS)
            ? state.numbers(COLUMNS)
            : Numbers.tabulate(space.predictors(), axis -> axis);
    int[] axes =
        Arrays.stream(columns)
            .filter(axis -> axis >= 0 && axis < space.predictors() && axis == Math.rint(axis))
            .mapToInt(axis -> (int) axis)
            .distinct()
            .toArray();
    state
        .get(COLUMNS)
        .require(axes.length > 0 && axes.length == columns.length, "the numbers of predictors");
    Projection projection = new Projection(space, axes);
    Space kept = space.of(projection);
    Dataset data = rows.data().withOnly(axes);
    LocalRows own =
        axes.length > 1
            ? LocalRows.ofSurface(data, kept, rows.seed(), rows.used(), rows.dropped())
            : LocalRows.ofCurve(
                data,
                new Line(kept.lowest(), kept.highest(), kept.periods()),
                rows.seed(),
                rows.used(),
                rows.dropped());
    FitSpec reduced = spec.withOnly(axes, projection.bandwidthUnit());
    Values entries =
        reduced.hasGivenBandwidth() ? state.copy().put("bandwidth", bandwidths(reduced)) : state;
    ModelCodec codec = new ModelCodec(entries, reduced, own.fittedBy(rows.version()));
    return new FittedModel(
        spec, rows, projection, state.has(TERMS + "additive") ? codec.ofTerms() : codec.model());
  }

  /** The given bandwidth, for each level. */
  private static double[] bandwidths(FitSpec spec) {
    return Numbers.filled(spec.levels().length, spec.get(Option.BANDWIDTH).size());
  }

  static int count(Values state, String name) {
    return (int) state.get(name).whole(0, Limits.ROWS);
  }

  private Model model() {
    return switch (spec.get(Option.METHOD)) {
      case FIXED -> new FixedModel(spec, rows, bandwidths());
      case POINTWISE -> selection();
      case SMOOTHED -> new SmoothedModel(selection(), fields(KNOTS, BANDWIDTHS));
      case BLEND -> blend();
    };
  }

  private TermSurface ofTerms() {
    Values ofTerms = state.under(TERMS);
    Model terms = read(ofTerms, rows.training().data()).model();
    ofTerms
        .get("tau")
        .require(
            spec.mixesDegrees()
                && terms.levels() == levels
                && terms.domain().predictors() == rows.region().predictors(),
            "those of the surface");
    return new TermSurface(
        spec, rows, terms, rows.training().data().isCompact() ? fields(KNOTS, BANDWIDTHS) : null);
  }

  private BlendModel blend() {
    StoredCurves curves = fields(KNOTS, "curves");
    return new BlendModel(
        spec,
        rows,
        curves,
        fields(KNOTS, BANDWIDTHS),
        state.has(calibration(0) + "critical_values") ? selection() : null,
        rows.training().data().isCompact()
            ? FrozenCodec.read(state, spec, rows.region(), curves)
            : null);
  }

  private double[] bandwidths() {
    double[] bandwidths = state.get("bandwidth").finite(levels);
    state.get("bandwidth").require(Arrays.stream(bandwidths).allMatch(h -> h > 0), "positive");
    return bandwidths;
  }

  private PointwiseModel selection() {
    return new PointwiseModel(
        spec,
        rows,
        IntStream.range(0, levels)
            .mapToObj(level -> CalibrationCodec.read(state.under(calibration(level))))
            .toList(),
        state.has("scale") ? null : fields(scaleKnots(rows.region()), "scales"));
  }

  /** Values are stored level after level, or once for all levels. */
  private StoredCurves fields(String knotsName, String name) {
    int predictors = rows.region().predictors();
    int side = Math.max(Math.min(2, predictors), state.column(knotsName).size() / predictors);
    double[] knots = state.get(knotsName).finite((long) side * predictors);
    // Only a curve repeats a knot, where it jumps.
    state
        .get(knotsName)
        .require(
            IntStream.range(1, knots.length)
                .allMatch(
                    i ->
                        i % side == 0
                            || knots[i] > knots[i - 1]
                            || (predictors == 1 && knots[i] == knots[i - 1])),
            "ascending");
    int size = (int) Math.pow(side, predictors);
    int count = state.column(name).size() == size ? 1 : levels;
    double[] all = state.get(name).finite((long) size * count);
    return StoredCurves.of(
        rows.region(),
        knots,
        count,
        level -> Arrays.copyOfRange(all, level * size, (level + 1) * size));
  }

  private static String calibration(int level) {
    return "calibration" + (level + 1) + ".";
  }

  private static String scaleKnots(Domain domain) {
    return domain instanceof Line ? "scale_knots" : KNOTS;
  }

  static Values write(FitSpec spec) {
    Values state =
        new Values()
            .put("tau", spec.levels())
            .put("method", spec.get(Option.METHOD))
            .put("loss", spec.get(Option.LOSS))
            .put("kernel", spec.get(Option.KERNEL))
            .put("noncrossing", spec.get(Option.NONCROSSING) ? 1 : 0)
            .put("seed", spec.get(Option.SEED).doubleValue());
    if (spec.has(Option.SHAPE)) {
      state.put("shape", ShapeSigns.text(spec.shape()));
    }
    if (spec.get(Option.SMOOTHNESS) != 1) {
      state.put("smoothness", spec.get(Option.SMOOTHNESS));
    }
    if (spec.has(Option.BREAKS)) {
      state.put("breaks", BreakPlaces.text(spec.get(Option.BREAKS)));
    }
    if (spec.has(Option.BOUNDS)) {
      state.put("bounds", spec.get(Option.BOUNDS));
    }
    if (spec.isAdditive()) {
      state
          .put("additive", 1)
          .put("link", spec.get(Option.LINK))
          .put("missing", spec.get(Option.MISSING))
          .put("interactions", spec.get(Option.INTERACTIONS).text());
    }
    if (!spec.mixesDegrees()) {
      state.put("degree", spec.degree());
    }
    return Numbers.sum(spec.periods()) > 0 ? state.put("period", spec.periods()) : state;
  }

  static Values write(FittedModel model) {
    return CensoringCodec.put(writePlain(model), model.censoring());
  }

  /**
   * What there is for each predictor is in the user's terms, and the rest is the reduced model's.
   */
  private static Values writePlain(FittedModel model) {
    if (model.projection().isIdentity()) {
      return write(model.model());
    }
    FitSpec spec = model.spec();
    Domain space = model.domain();
    Values state =
        write(model.model())
            .put(COLUMNS, Arrays.stream(model.projection().axes()).asDoubleStream().toArray())
            .put("range", Numbers.joined(space.lowest(), space.highest()))
            .put("units", space.units());
    if (spec.has(Option.SHAPE) && model.model().isStored()) {
      state.put("shape", ShapeSigns.text(spec.shape()));
    }
    if (state.has("breaks")) {
      state.put("breaks", BreakPlaces.text(spec.get(Option.BREAKS)));
    }
    if (Numbers.sum(spec.periods()) > 0) {
      state.put("period", spec.periods());
    }
    return spec.hasGivenBandwidth() ? state.put("bandwidth", bandwidths(spec)) : state;
  }

  private static Values write(Model model) {
    Values state =
        write(model.spec())
            .put(VERSION, model.version())
            .put("rows", model.rows().used())
            .put("dropped", model.rows().dropped())
            .put("range", Numbers.joined(model.domain().lowest(), model.domain().highest()));
    if (model.domain() instanceof Space space) {
      state.put("units", space.units());
    }
    if (model instanceof AdditiveModel additive) {
      AdditiveCodec.put(state, additive.curves());
      Optional.ofNullable(additive.remainder())
          .ifPresent(remainder -> InteractionCodec.put(state, remainder));
      Optional.ofNullable(additive.kept())
          .ifPresent(kept -> FrozenCodec.put(state, kept, additive.curves()));
    } else if (model instanceof FixedModel fixed) {
      Optional.ofNullable(model.spec().get(Option.BANDWIDTH).rule())
          .ifPresent(rule -> state.put("rule", rule));
      state.put("bandwidth", fixed.ofLevels());
    } else if (model instanceof PointwiseModel selection) {
      put(state, selection);
    } else if (model instanceof SmoothedModel smoothed) {
      put(state, smoothed.selection());
      put(state, KNOTS, BANDWIDTHS, smoothed.localBandwidths());
    } else if (model instanceof TermSurface surface) {
      Optional.ofNullable(surface.keptBandwidths())
          .ifPresent(kept -> put(state, KNOTS, BANDWIDTHS, kept));
      state.putAll(TERMS, write(surface.terms()));
    } else if (model instanceof BlendModel blend) {
      Optional.ofNullable(blend.selection()).ifPresent(selection -> put(state, selection));
      put(state, KNOTS, BANDWIDTHS, blend.localBandwidths());
      put(state, KNOTS, "curves", blend.curves());
      Optional.ofNullable(blend.frozen())
          .ifPresent(frozen -> FrozenCodec.put(state, frozen, blend.curves()));
    }
    return state;
  }

  private static void put(Values state, PointwiseModel selection) {
    for (int level = 0; level < selection.levels(); level++) {
      state.putAll(calibration(level), CalibrationCodec.write(selection.calibrations().get(level)));
    }
    StoredCurves scales = selection.noiseScales();
    if (scales == null) {
      state.put("scale", selection.spec().get(Option.SCALE));
    } else {
      put(state, scaleKnots(selection.domain()), "scales", scales);
    }
  }

  private static void put(Values state, String knotsName, String name, StoredCurves fields) {
    state
        .put(knotsName, fields.knots())
        .put(name, Numbers.joined(fields.values().toArray(double[][]::new)));
  }
}
