package org.localqr.internal.wire;

import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.localqr.internal.data.Argument;
import org.localqr.internal.data.Column;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.Partition;
import org.localqr.internal.data.Role;
import org.localqr.internal.model.FittedModel;
import org.localqr.internal.model.GroupedModel;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.paper.calibration.CalibratedLadder;
import org.localqr.internal.run.Once;

/** Whole results as the groups "fit.", "data." and "calibration.", which hosts and files hold. */
public final class ResultCodec {
  private static final String FIT = "fit.";
  private static final String DATA = "data.";
  private static final String CALIBRATION = "calibration.";
  private static final String PROBLEM = "problem";

  private ResultCodec() {}

  public static Dataset readData(Values contents) {
    return DataCodec.read(contents.under(DATA));
  }

  /** The data with empty columns, and with all that a host has noted about them. */
  static Values described(Values contents) {
    Values described = new Values();
    for (String name : contents.names()) {
      if (name.startsWith(DATA) || name.equals(TableColumns.LOADED)) {
        if (contents.isText(name)) {
          described.put(name, contents.text(name));
        } else {
          described.put(name, Column.of());
        }
      }
    }
    return described;
  }

  public static boolean isGrouped(Values contents) {
    return contents.has(DATA + Role.GROUP.label);
  }

  static boolean hasCalibration(Values contents) {
    return !contents.under(CALIBRATION).names().isEmpty();
  }

  public static CalibratedLadder readCalibration(Values contents) {
    return CalibrationCodec.read(contents.under(CALIBRATION));
  }

  public static FittedModel readModel(Values contents) {
    return readModel(contents, readData(contents));
  }

  public static GroupedModel readGroups(Values contents) {
    return readGroups(contents, readData(contents));
  }

  static FittedModel readModel(Values contents, Dataset data) {
    return ModelCodec.read(contents.under(FIT), data);
  }

  static GroupedModel readGroups(Values contents, Dataset data) {
    Once<Partition> partition = new Once<>(job -> GroupedModel.partitionOf(data));
    IntFunction<Dataset> ofGroup = data.split(partition::get);
    Values[] states = Packed.unpack(contents.under(FIT + "groups."), data.labels().size());
    IntFunction<GroupedModel.Group> group =
        g ->
            states[g].has(PROBLEM)
                ? GroupedModel.Group.failed(data.labels().get(g), states[g].text(PROBLEM))
                : new GroupedModel.Group(
                    ModelCodec.count(states[g], "rows"),
                    "",
                    new Once<>(job -> ModelCodec.read(states[g], ofGroup.apply(g)))::get);
    return new GroupedModel(
        data,
        partition::get,
        IntStream.range(0, states.length).mapToObj(group).toList(),
        ModelCodec.count(contents.under(FIT), "dropped"));
  }

  public static Values write(CalibratedLadder calibration) {
    return new Values().putAll(CALIBRATION, CalibrationCodec.write(calibration));
  }

  public static Values write(FittedModel model) {
    return withData(ModelCodec.write(model), model.rows().data());
  }

  public static Values write(GroupedModel grouped) {
    return withData(stateOf(grouped), grouped.data());
  }

  private static Values withData(Values state, Dataset data) {
    return new Values().putAll(FIT, state).putAll(DATA, DataCodec.write(data));
  }

  static Values stateOf(GroupedModel grouped) {
    FitSpec spec = grouped.typical().spec();
    Values[] states =
        grouped.groups().stream()
            .map(
                group ->
                    group.isFitted()
                        ? ModelCodec.write(group.model().get())
                        : new Values().put(PROBLEM, group.problem()))
            .toArray(Values[]::new);
    Values shared = new Values();
    if (spec.isAdditive()) {
      shared
          .put("additive", 1)
          .put("link", grouped.links().size() > 1 ? "mixed" : Argument.label(spec.get(Option.LINK)))
          .put("missing", spec.get(Option.MISSING));
    }
    int[] censored = grouped.censored();
    if (censored[0] + censored[1] > 0) {
      shared.put(CensoringCodec.COUNTS, censored[0], censored[1]);
    }
    return shared
        .put("tau", spec.levels())
        .put("method", spec.get(Option.METHOD))
        .put("loss", spec.get(Option.LOSS))
        .put("kernel", spec.get(Option.KERNEL))
        .put("rows", grouped.used())
        .put("dropped", grouped.dropped())
        .putAll("groups.", Packed.pack(states));
  }
}
