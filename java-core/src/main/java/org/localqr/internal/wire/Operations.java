package org.localqr.internal.wire;

import java.util.List;
import java.util.Optional;
import org.localqr.LqrException;
import org.localqr.Method;
import org.localqr.internal.applications.TailDependence;
import org.localqr.internal.applications.TemperatureRisk;
import org.localqr.internal.data.Argument;
import org.localqr.internal.data.BadRow;
import org.localqr.internal.data.Column;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.Limits;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.data.Names;
import org.localqr.internal.data.Role;
import org.localqr.internal.local.solver.FastLoops;
import org.localqr.internal.model.FittedModel;
import org.localqr.internal.model.GroupedModel;
import org.localqr.internal.model.estimators.Estimator;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.model.options.Options;
import org.localqr.internal.model.options.Plans;
import org.localqr.internal.plot.Picture;
import org.localqr.internal.plot.PlotRequest;
import org.localqr.internal.plot.Plots;
import org.localqr.internal.query.Answer;
import org.localqr.internal.query.BreakSizes;
import org.localqr.internal.query.Compaction;
import org.localqr.internal.query.Contrasts;
import org.localqr.internal.query.GroupQueries;
import org.localqr.internal.query.Heading;
import org.localqr.internal.query.HeldOutScores;
import org.localqr.internal.query.Hypotheses;
import org.localqr.internal.query.Notes;
import org.localqr.internal.query.Places;
import org.localqr.internal.query.Query;
import org.localqr.internal.run.Job;
import org.localqr.internal.run.Monitor;

/**
 * Turns the request of a host into typed calls, and their results into a response. A request holds
 * the groups of {@link ResultCodec}, the group "option.", and the points "at".
 */
public final class Operations {
  private final Values request;
  private final AskedFit fit;
  private final Job job;

  private Operations(Values given, String operation, Monitor monitor) {
    job = new Job(peek(given, Option.THREADS), monitor);
    fit = AskedFit.of(given);
    Values whole = fit.completed(given);
    // The table of a score holds y too.
    whole =
        operation.equals("score")
            ? whole.copy().put("response", whole.textOr("data.y_name", "y")).put("table", "data")
            : whole;
    Values aligned = TableColumns.aligned(whole, operation.equals("terms"), job);
    request =
        TimeUnits.resolve(
            NamedPairs.resolve(PredictorOptions.resolve(NamedBounds.resolve(aligned, job), job)),
            job);
    Key.warnOfRounding(request, job);
  }

  public static Values run(String operation, Values request, Monitor monitor) {
    Operations operations = new Operations(request, operation, monitor);
    Values response = operations.answer(operation, monitor);
    operations.fit.holdIfAsked(request);
    return response;
  }

  /** See {@link AskedFit#digest}. */
  public static String digest(Values contents, Monitor monitor) {
    return AskedFit.digest(contents, new Job(1, monitor).quiet());
  }

  /** A whole fit, as it is saved, from the request for it and the response. */
  public static Values fitted(Values request, Values response) {
    return new Values()
        .putAll("data.", request.under("data."))
        .putAll("data.", response.under("data."))
        .putAll("fit.", response.without("data.").without("warning."));
  }

  private Values answer(String operation, Monitor monitor) {
    return switch (operation) {
      case "info" -> info();
      case "settings" -> ModelCodec.write(spec(ResultCodec.readData(request)));
      case "query_size" -> querySize(request.get("query").choice(Query.class));
      case "fit" -> fitNamingRows();
      case "match" -> TableColumns.answer(request);
      case "no_column" ->
          throw new LqrException(
              Names.noColumn(
                  request.text("table"),
                  request.text("wanted"),
                  Labels.split(request.text("names"))));
      case "check_spelling" -> {
        NameMatch.refuseMisspelt(
            Labels.split(request.text("wanted")), Labels.split(request.text("names")), "newdata");
        yield new Values();
      }
      case "check_unused" -> {
        NameMatch.refuseUnused(
            Labels.split(request.text("wanted")), Labels.split(request.text("names")));
        yield new Values();
      }
      case "key_names" -> new Values().put("names", Labels.join(fit.data().keyNames()));
      case "group_numbers" -> groupNumbers();
      case "check_width" -> {
        Limits.require(
            "the number of predictors", (long) request.numbers("predictors")[0], Limits.TERMS);
        yield new Values();
      }
      case "calibrate" ->
          CalibrationCodec.write(
              Estimator.calibrate(ResultCodec.readData(request), options(Plans.OPTIONS), job));
      case "groups" -> describe(fit.groups().groups());
      case "group" -> group();
      case "compact" -> compact();
      case "plot" -> PictureCodec.write(picture());
      case "summary" -> summary();
      case "heading" -> new Values().put("heading", heading());
      case "tail_dependence" ->
          table(
              TailDependence.run(
                  ResultCodec.readData(request), options(TailDependence.OPTIONS), monitor));
      case "temperature_risk" ->
          table(
              TemperatureRisk.run(
                  ResultCodec.readData(request), options(TemperatureRisk.OPTIONS), monitor));
      case "terms" -> TermLabels.put(Answer.of(ask(Query.TERMS), fit.data()));
      case "ranking" -> TermLabels.put(Answer.of(ask(Query.RANKING), fit.data()));
      case "contrast" -> TermLabels.put(comparisons().contrast(options(Contrasts.OPTIONS)));
      case "test" -> TermLabels.put(comparisons().test(options(Hypotheses.OPTIONS)));
      case "test_separate" -> TermLabels.put(comparisons().testSeparate());
      case "breaks" -> TermLabels.put(comparisons().breaks(options(BreakSizes.OPTIONS)));
      case "score" -> {
        options(HeldOutScores.OPTIONS);
        yield TermLabels.put(comparisons().score());
      }
      case "check_comparison" -> checkComparison(request.text("query"));
      default -> table(ask(new Argument("the operation", operation).choice(Query.class)));
    };
  }

  private ComparisonRequest comparisons() {
    return new ComparisonRequest(request, fit, job);
  }

  private static <T> T peek(Values request, Option<T> option) {
    return request.under("option.").options(List.of(option)).get(option);
  }

  private Options options(List<Option<?>> accepted) {
    Values given = request.under("option.");
    List<String> names = accepted.stream().map(option -> option.name).toList();
    for (String name : given.names()) {
      if (!names.contains(name)) {
        throw new LqrException(
            "there is no option \"" + name + "\"; the options are " + String.join(", ", names));
      }
    }
    for (String name :
        List.of(
            "by", "weights", "calibration", "cluster", "time", "left_censored", "right_censored")) {
      if (given.has(name)) {
        throw new LqrException(
            name + " is not an option here; give it as the argument of that name");
      }
    }
    // R and Python draw their own bar, and never send this.
    if (given.has("progress") && given.get("progress").flag()) {
      job.warn("progress", "progress was asked for, but this host shows no progress bar");
    }
    return given.options(accepted);
  }

  private FitSpec spec(Dataset data) {
    return FitSpec.of(
        data,
        options(FitSpec.OPTIONS),
        ResultCodec.hasCalibration(request) ? ResultCodec.readCalibration(request) : null);
  }

  /** A refusal names a row by its entry in "row_numbers", if the host sent the user's own. */
  private Values fitNamingRows() {
    Column rowNumbers = request.has("row_numbers") ? request.column("row_numbers") : Column.of();
    try {
      return fit(rowNumbers);
    } catch (LqrException e) {
      throw BadRow.renumbered(e, rowNumbers);
    }
  }

  /** The state of the fit, and under "data." what it changed of the data. */
  private Values fit(Column rowNumbers) {
    Values settled = FitLabels.settled(request);
    Dataset data = ResultCodec.readData(request.copy().putAll("data.", settled));
    Values state =
        data.has(Role.GROUP)
            ? ResultCodec.stateOf(Estimator.fitGroups(data, spec(data), rowNumbers, job))
            : ModelCodec.write(Estimator.fit(data, spec(data), job));
    state.putAll("data.", settled);
    if (request.has("new_handle")) {
      AskedFit.hold(request.text("new_handle"), fitted(request, state), data);
    }
    return state;
  }

  /** Checks a query against the settings of a fit that has no model yet. */
  private Values querySize(Query query) {
    return new Values().put("size", query.checkedSize(specOfSettings(), options(query.options)));
  }

  /** The same for the operations of {@link ComparisonRequest}. */
  private Values checkComparison(String operation) {
    switch (operation) {
      case "contrast" -> Contrasts.check(specOfSettings(), options(Contrasts.OPTIONS));
      case "test" -> Hypotheses.check(specOfSettings(), options(Hypotheses.OPTIONS));
      case "breaks" -> BreakSizes.check(specOfSettings(), options(BreakSizes.OPTIONS));
      default -> options(HeldOutScores.OPTIONS);
    }
    return new Values();
  }

  private FitSpec specOfSettings() {
    int predictors = (int) request.get("predictors").whole(1, Limits.TERMS);
    Options settings = request.under("fit.").options(FitSpec.OPTIONS).forPredictors(predictors);
    // Settings hold no bandwidth, and any will do.
    boolean isFixed = settings.get(Option.METHOD) == Method.FIXED;
    return FitSpec.of(isFixed ? settings.with(Option.BANDWIDTH, 1) : settings, null);
  }

  private NamedColumns ask(Query query) {
    Options options = options(query.options);
    Places places =
        new PointReader(request, fit.data(), job)
            .places(query == Query.TERMS && request.has("partial"));
    if (ResultCodec.isGrouped(request)) {
      return GroupQueries.ask(query, fit.groups(), places, options, job);
    }
    FittedModel model = fit.model();
    return request.has("is_group")
        ? GroupQueries.askOne(query, model, places, options, job)
        : query.ask(model, places, options, job);
  }

  private String heading() {
    return ResultCodec.hasCalibration(request)
        ? Heading.of(ResultCodec.readCalibration(request))
        : ResultCodec.isGrouped(request) ? Heading.of(fit.groups()) : Heading.of(fit.model());
  }

  private Picture picture() {
    if (ResultCodec.hasCalibration(request)) {
      return Plots.of(ResultCodec.readCalibration(request));
    }
    PlotRequest wanted = PictureCodec.request(request, options(PlotRequest.OPTIONS));
    return ResultCodec.isGrouped(request)
        ? Plots.of(fit.groups(), wanted, job)
        : Plots.of(fit.model(), wanted, job);
  }

  private Values summary() {
    Values entries = table(ask(Query.SUMMARY));
    Optional<String> note =
        ResultCodec.isGrouped(request) ? Notes.on(fit.groups(), job) : Notes.on(fit.model(), job);
    return note.map(text -> entries.put("note", text)).orElse(entries);
  }

  private static Values describe(List<GroupedModel.Group> groups) {
    return new Values()
        .put("rows", groups.stream().mapToDouble(GroupedModel.Group::rows).toArray())
        .put("problems", Labels.join(groups.stream().map(GroupedModel.Group::problem).toList()));
  }

  private Values groupNumbers() {
    Column by = new PointReader(request, fit.data(), job).places(false).by();
    return by == null ? new Values() : new Values().put("group", by);
  }

  private Values group() {
    int number = new PointReader(request, fit.data(), job).group();
    Values one = ResultCodec.write(fit.groups().groups().get(number).model().get());
    return request.has(TableColumns.LOADED) ? one.put(TableColumns.LOADED, "yes") : one;
  }

  private Values compact() {
    Values contents =
        ResultCodec.isGrouped(request)
            ? ResultCodec.write(Compaction.of(fit.groups(), job))
            : ResultCodec.write(Compaction.of(fit.model(), job));
    return ResultCodec.described(request).putAll("", contents);
  }

  /** The columns as entries. */
  public static Values table(NamedColumns columns) {
    Values entries = new Values();
    columns.names().forEach(name -> entries.put(name, columns.column(name)));
    return entries;
  }

  private Values info() {
    return new Values()
        .put("java_version", System.getProperty("java.version", "unknown"))
        .put("java_home", System.getProperty("java.home", "unknown"))
        .put("heap_bytes", (double) Runtime.getRuntime().maxMemory())
        .put("threads", peek(request, Option.THREADS))
        .put("vector", FastLoops.vectorised() ? 1 : 0);
  }
}
