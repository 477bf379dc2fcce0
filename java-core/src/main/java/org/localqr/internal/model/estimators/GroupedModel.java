package org.localqr.internal.model.estimators;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.localqr.LqrException;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.Partition;
import org.localqr.internal.data.Role;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.run.Job;

/** One model for each group of rows, in the order of the labels. */
public record GroupedModel(Dataset data, Partition partition, List<Group> groups) {
  /**
   * The model of a group, which may be decoded only on demand.
   *
   * @param problem why it has none, or empty
   */
  public record Group(int rows, String problem, Supplier<Model> model) {
    public static Group failed(String label, String problem) {
      return new Group(
          0,
          problem,
          () -> {
            throw new LqrException("the group \"" + label + "\" could not be fitted: " + problem);
          });
    }

    public boolean isFitted() {
      return problem.isEmpty();
    }
  }

  public static Partition partitionOf(Dataset data) {
    return new Partition(data.get(Role.GROUP).values().values(), data.labels().size());
  }

  public static GroupedModel fit(Dataset data, FitSpec spec, Job job) {
    List<String> labels = data.labels();
    if (labels.isEmpty()) {
      throw new LqrException("by has no group: it is empty, or all its values are missing");
    }
    Estimator.check(data, spec, job);
    Partition partition = partitionOf(data);
    IntFunction<Dataset> ofGroup = data.split(partition);
    List<Group> groups =
        job.mapGroups(
            labels.size(),
            (group, own) -> {
              try {
                Model model = Estimator.fitRows(ofGroup.apply(group), spec, own);
                return new Group(model.rows().used(), "", () -> model);
              } catch (LqrException e) {
                return Group.failed(labels.get(group), String.valueOf(e.getMessage()));
              }
            });
    int[] failed =
        IntStream.range(0, groups.size()).filter(g -> !groups.get(g).isFitted()).toArray();
    if (failed.length == groups.size()) {
      throw new LqrException("no group could be fitted: " + groups.get(0).problem());
    }
    if (failed.length > 0) {
      job.warn(
          "groups",
          failed.length
              + " of the "
              + groups.size()
              + " groups could not be fitted, first \""
              + labels.get(failed[0])
              + "\": "
              + groups.get(failed[0]).problem());
    }
    return new GroupedModel(data, partition, groups);
  }

  /** The number of rows that take part in a fit. */
  public int used() {
    return groups.stream().mapToInt(Group::rows).sum();
  }

  /** The number of rows with a missing value or label. */
  public int dropped() {
    return models().mapToInt(model -> model.rows().dropped()).sum() + partition.ungrouped();
  }

  /** Those of the groups that could be fitted. */
  public Stream<Model> models() {
    return groups.stream().filter(Group::isFitted).map(group -> group.model().get());
  }

  /**
   * A group with a single x falls back to a fixed bandwidth, so it does not speak for the others.
   */
  public Model typical() {
    return models()
        .filter(model -> !Arrays.equals(model.domain().lowest(), model.domain().highest()))
        .findFirst()
        .or(() -> models().findFirst())
        .orElseThrow(() -> new LqrException("no group could be fitted"));
  }
}
