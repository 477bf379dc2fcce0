package org.localqr.internal.wire;

import java.util.Arrays;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.model.options.Options;
import org.localqr.internal.plot.Panel;
import org.localqr.internal.plot.Picture;
import org.localqr.internal.plot.PlotAxis;
import org.localqr.internal.plot.PlotRequest;

/** The entries of the operation "plot". docs/schemas.md lists them. */
final class PictureCodec {
  private PictureCodec() {}

  static PlotRequest request(Values request, Options options) {
    return new PlotRequest(
        request.get("which").choice(PlotRequest.Which.class),
        !request.has("no_bands"),
        options,
        request.has("log_y"));
  }

  static Values write(Picture picture) {
    Values entries =
        new Values()
            .put("layout", picture.layout())
            .put("tau", picture.legend().levels())
            .put("middle", picture.legend().middle())
            .put("listed", Arrays.stream(picture.legend().listed()).asDoubleStream().toArray())
            .put("is_mean", picture.isMean() ? 1 : 0)
            .put("response", picture.response())
            .put("limits", picture.limits())
            .put("note", picture.note());
    for (int i = 0; i < picture.panels().size(); i++) {
      entries.putAll("panel" + (i + 1) + ".", write(picture.panels().get(i)));
    }
    return entries;
  }

  private static Values write(Panel panel) {
    Values entries =
        new Values()
            .put("labels", Labels.join(panel.labels()))
            .put("line_labels", Labels.join(panel.lineLabels()))
            .put("unit", panel.unit().name())
            .put("shares_bandwidth", panel.sharesBandwidth() ? 1 : 0);
    for (int axis = 0; axis < panel.axes().size(); axis++) {
      entries.putAll(NamedColumns.numbered("x", axis) + ".", write(panel.axes().get(axis)));
    }
    panel.tables().forEach((name, table) -> entries.putAll(name + ".", Operations.table(table)));
    return entries;
  }

  private static Values write(PlotAxis axis) {
    return new Values()
        .put("name", axis.name())
        .put("kind", axis.kind())
        .put("zone", axis.zone())
        .put("is_periodic", axis.isPeriodic() ? 1 : 0)
        .put("unit", axis.unit().name())
        .put("unit_size", axis.unit().size());
  }
}
