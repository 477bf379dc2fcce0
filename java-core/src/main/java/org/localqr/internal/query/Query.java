package org.localqr.internal.query;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.localqr.BandType;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.model.FittedModel;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.model.options.Options;
import org.localqr.internal.run.Job;

/** What can be asked of a model, each with its options. */
@SuppressWarnings("ImmutableEnumChecker") // The answers are functions, and the lists are fixed.
public enum Query {
  PREDICT(Predictions::estimates, Option.DERIV, Option.EXTRAPOLATE, Option.ASKED_TAU),
  CURVES(Predictions::table, Option.DERIV, Option.EXTRAPOLATE),
  FITTED(Predictions::atRows),
  PATH(Paths::steps),
  BANDWIDTHS(Paths::bandwidths),
  BANDS(Bands::table, Option.CONFIDENCE, Option.TYPE, Option.DERIV, Option.EXTRAPOLATE),
  STANDARD_ERRORS(Bands::standardErrors, Option.DERIV, Option.EXTRAPOLATE),
  CDF(Centiles::of),
  SHORTFALL(Shortfalls::of, Option.ASKED_TAU, Option.TAIL),
  TERMS(Terms::table, Option.CONFIDENCE, Option.TYPE, Option.DERIV),
  RANKING(Terms::ranking, Option.TESTS),
  FAN(Quantiles::fan),
  CENTILE_CHECK(Diagnostics::centileCheck),
  SUMMARY(Diagnostics::summary),
  CHECK(Diagnostics::check),
  VERIFY(Diagnostics::verify);

  public static final List<String> SUMMARY_COLUMNS =
      List.of("tau", "share_below", "loss", "bandwidth_min", "bandwidth_median", "bandwidth_max");

  public static final List<String> TERM_COLUMNS =
      List.of("term", "x", "category", "tau", "estimate", "lower", "upper", "x2", "category2");

  private final Function<Question, NamedColumns> answer;
  public final List<Option<?>> options;

  Query(Function<Question, NamedColumns> answer, Option<?>... own) {
    this.answer = answer;
    options = Stream.concat(Arrays.stream(own), Stream.of(Option.THREADS)).toList();
  }

  public NamedColumns ask(FittedModel model, Places places, Options given, Job job) {
    check(model.spec(), given);
    return answer.apply(new Question(model, places.paired(), given, job));
  }

  /** The values for each point, after all checks that need no data, as Spark's driver must. */
  public int checkedSize(FitSpec spec, Options given) {
    check(spec, given);
    Predictions.order(spec, given);
    return valuesPerPoint(spec, given);
  }

  /** The checks that hold for all groups alike. */
  void check(FitSpec spec, Options given) {
    options.forEach(given::get);
    if (this == BANDS || this == STANDARD_ERRORS) {
      Bands.check(spec, given);
    }
    if (this == TERMS || (this == RANKING && !given.get(Option.TESTS))) {
      Terms.requireAdditive(spec);
    }
    boolean isInterval = given.get(Option.TYPE) == BandType.PREDICTION;
    given
        .argument(Option.TYPE)
        .require(this != TERMS || !isInterval, "\"pointwise\" or \"uniform\" for terms");
    boolean isOfDistribution = List.of(CDF, SHORTFALL, FAN, CENTILE_CHECK).contains(this);
    if (isInterval || isOfDistribution || given.has(Option.ASKED_TAU)) {
      Distributions.requireQuantiles(spec);
    }
    if (isOfDistribution || Quantiles.areNew(spec, given)) {
      Distributions.requireOrder(spec);
    }
  }

  /** Whether the answer is one value for each point and level, and not a table. */
  boolean isPerPoint() {
    return this == PREDICT
        || this == FITTED
        || this == STANDARD_ERRORS
        || this == CDF
        || this == SHORTFALL;
  }

  /** How many values or rows the answer has for each point. */
  int valuesPerPoint(FitSpec spec, Options given) {
    if (this == CDF || given.get(Option.TYPE) == BandType.PREDICTION) {
      return 1;
    }
    boolean isGradient = this == PREDICT && !given.get(Option.DERIV).describe().equals("0");
    int parts = isGradient || this == TERMS ? spec.periods().length : 1;
    int pairs = this == TERMS ? spec.get(Option.INTERACTIONS).mostPairs() : 0;
    return Question.levels(spec, given).length * (parts + pairs);
  }
}
