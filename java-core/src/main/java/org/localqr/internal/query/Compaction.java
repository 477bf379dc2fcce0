package org.localqr.internal.query;

import java.util.List;
import java.util.Optional;
import org.localqr.LqrException;
import org.localqr.Method;
import org.localqr.internal.data.AbsentColumn;
import org.localqr.internal.data.Argument;
import org.localqr.internal.model.FittedModel;
import org.localqr.internal.model.GroupedModel;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.run.Job;

/** Makes a compact fit: one that answers about any point, but holds no row. */
public final class Compaction {
  private Compaction() {}

  public static FittedModel of(FittedModel fit, Job job) {
    return ifStored(fit, job).orElseThrow(() -> new LqrException(reason(fit)));
  }

  /** A group whose curves are not stored, as one with a single x, becomes one without a fit. */
  public static GroupedModel of(GroupedModel grouped, Job job) {
    if (!grouped.typical().model().isStored()) {
      throw new LqrException(reason(grouped.typical()));
    }
    List<GroupedModel.Group> groups =
        job.mapGroups(
            grouped.groups().size(),
            (number, own) -> {
              GroupedModel.Group group = grouped.groups().get(number);
              return group.isFitted() ? of(group, grouped.data().labels().get(number), own) : group;
            });
    return new GroupedModel(
        grouped.data().withoutRows(AbsentColumn.DISCARDED),
        () -> {
          throw AbsentColumn.DISCARDED.refusal();
        },
        groups,
        grouped.dropped());
  }

  private static GroupedModel.Group of(GroupedModel.Group group, String label, Job job) {
    FittedModel fit = group.model().get();
    Optional<FittedModel> compact = ifStored(fit, job);
    if (compact.isEmpty()) {
      job.warn("groups", "first \"" + label + "\", the compact fit has no curves: " + reason(fit));
      return GroupedModel.Group.failed(label, reason(fit));
    }
    return new GroupedModel.Group(group.rows(), "", compact::orElseThrow);
  }

  private static Optional<FittedModel> ifStored(FittedModel fit, Job job) {
    if (fit.rows().data().isCompact()) {
      return Optional.of(fit);
    }
    return fit.model()
        .compact(LackOfFit.of(fit, job.muted()).orElse(""), job)
        .map(
            model ->
                new FittedModel(
                    fit.spec(),
                    fit.rows().discarded(),
                    fit.projection(),
                    model,
                    fit.censoring().with(new double[0], fit.followUp())));
  }

  /** For a host that must refuse before anything is fitted. */
  public static void checkMethod(Method method) {
    if (method != Method.BLEND) {
      throw new LqrException(reason(method));
    }
  }

  private static String reason(FittedModel fit) {
    return reason(fit.model().spec().get(Option.METHOD));
  }

  private static String reason(Method method) {
    return "the method \""
        + Argument.label(method)
        + "\" solves each point from the rows, so it cannot be compact; only \"blend\", the default, stores its curves"
        + (method == Method.FIXED ? ", and it needs more than one value of x" : "");
  }
}
