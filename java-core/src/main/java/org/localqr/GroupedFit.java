package org.localqr;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.localqr.internal.data.LabelIndex;
import org.localqr.internal.data.Stored;
import org.localqr.internal.model.FittedModel;
import org.localqr.internal.model.GroupedModel;
import org.localqr.internal.query.AnyFit;
import org.localqr.internal.query.Compaction;
import org.localqr.internal.query.Heading;

/** One fit for each group of rows. A group that could not be fitted has a problem instead. */
public final class GroupedFit extends Stored<GroupedModel> {
  private final List<String> labels;
  private final List<String> warnings;

  /**
   * For localqr's own use.
   *
   * @hidden
   */
  @SuppressWarnings("InvalidBlockTag") // Javadoc knows this tag, and Error Prone does not.
  public static GroupedFit restore(GroupedModel contents) {
    return new GroupedFit(contents, List.of());
  }

  GroupedFit(GroupedModel contents, List<String> warnings) {
    super(contents);
    labels = contents.data().labels();
    this.warnings = List.copyOf(warnings);
  }

  /** The labels of all groups. */
  public List<String> labels() {
    return labels;
  }

  /** For each group that could not be fitted, the reason. */
  public Map<String, String> problems() {
    List<String> problems =
        contentsOf(this).groups().stream().map(GroupedModel.Group::problem).toList();
    return IntStream.range(0, labels.size())
        .filter(group -> !problems.get(group).isEmpty())
        .boxed()
        .collect(Collectors.toUnmodifiableMap(labels::get, problems::get));
  }

  /** The fit of one group. */
  public Fit group(String label) {
    int number = new LabelIndex(labels).find(label, false);
    if (number == LabelIndex.UNSEEN) {
      throw new LqrException("there is no group \"" + label + "\"");
    }
    Supplier<FittedModel> model = contentsOf(this).groups().get(number).model();
    return Fit.restore(FitOptions.defaults().run(new ArrayList<>(), job -> model.get()));
  }

  /** Every group as in {@link Fit#compact}. */
  public GroupedFit compact() {
    List<String> found = new ArrayList<>();
    return new GroupedFit(
        FitOptions.defaults().run(found, job -> Compaction.of(contentsOf(this), job)), found);
  }

  /** Contrasts and tests between the groups and within each, their breaks, and their scores. */
  public Comparisons compare() {
    return new Comparisons(AnyFit.of(contentsOf(this)), FitOptions.defaults());
  }

  /** What the fit warned of. */
  public List<String> warnings() {
    return warnings;
  }

  /** A heading that counts the groups. Each {@link #group} prints its own summary. */
  @Override
  public String toString() {
    return Heading.of(contentsOf(this));
  }
}
