package org.localqr.internal.model;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.localqr.Link;
import org.localqr.LqrException;
import org.localqr.internal.censoring.Censoring;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.Marks;
import org.localqr.internal.data.Partition;
import org.localqr.internal.data.Role;
import org.localqr.internal.model.options.Option;

/**
 * One model for each group of rows, in the order of the labels.
 *
 * @param dropped the number of rows with a missing value or label
 */
public record GroupedModel(
    Dataset data, Supplier<Partition> partition, List<Group> groups, int dropped) {
  /**
   * The model of a group, which may be decoded only on demand.
   *
   * @param problem why it has none, or empty
   */
  public record Group(int rows, String problem, Supplier<FittedModel> model) {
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

  /** The number of rows that take part in a fit. */
  public int used() {
    return groups.stream().mapToInt(Group::rows).sum();
  }

  /** The numbers of rows that are censored on the left and on the right. */
  public int[] censored() {
    List<Censoring> all =
        Marks.areIn(data) ? models().map(FittedModel::censoring).toList() : List.of();
    return new int[] {
      all.stream().mapToInt(Censoring::left).sum(), all.stream().mapToInt(Censoring::right).sum()
    };
  }

  /** The links that the groups have, as each chooses its own. */
  public Set<Link> links() {
    return models().map(model -> model.spec().get(Option.LINK)).collect(Collectors.toSet());
  }

  /** Those of the groups that could be fitted. */
  public Stream<FittedModel> models() {
    return groups.stream().filter(Group::isFitted).map(group -> group.model().get());
  }

  /**
   * A group with a single x falls back to a fixed bandwidth, so it does not speak for the others.
   */
  public FittedModel typical() {
    return models()
        .filter(model -> !Arrays.equals(model.domain().lowest(), model.domain().highest()))
        .findFirst()
        .or(() -> models().findFirst())
        .orElseThrow(() -> new LqrException("no group could be fitted"));
  }
}
