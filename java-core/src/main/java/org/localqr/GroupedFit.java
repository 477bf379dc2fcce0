package org.localqr;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.localqr.internal.data.Stored;
import org.localqr.internal.data.Values;
import org.localqr.internal.groups.Labels;
import org.localqr.internal.model.Operations;
import org.localqr.internal.run.Monitor;

/** One fit for each group of rows. A group that could not be fitted has a problem instead. */
public final class GroupedFit extends Stored {
  private final List<String> labels;
  private final List<String> warnings;

  /**
   * For localqr's own use.
   *
   * @hidden
   */
  @SuppressWarnings("InvalidBlockTag") // Javadoc knows this tag, and Error Prone does not.
  public static GroupedFit restore(Values contents) {
    return new GroupedFit(contents, List.of());
  }

  GroupedFit(Values contents, List<String> warnings) {
    super(contents);
    labels = Labels.split(contents.text("data.by_labels"));
    this.warnings = warnings;
  }

  /** The labels of all groups. */
  public List<String> labels() {
    return labels;
  }

  /** For each group that could not be fitted, the reason. */
  public Map<String, String> problems() {
    List<String> problems =
        Labels.split(Operations.run("groups", contentsOf(this), new Monitor()).text("problems"));
    return IntStream.range(0, labels.size())
        .filter(group -> !problems.get(group).isEmpty())
        .boxed()
        .collect(Collectors.toUnmodifiableMap(labels::get, problems::get));
  }

  /** The fit of one group. */
  public Fit group(String label) {
    if (!labels.contains(label)) {
      throw new LqrException("there is no group \"" + label + "\"");
    }
    Values request = contentsOf(this).put("option.group", labels.indexOf(label));
    return new Fit(
        Operations.run("group", request, new Monitor()), FitOptions.defaults(), List.of());
  }

  /** What the fit warned of. */
  public List<String> warnings() {
    return warnings;
  }
}
