package org.localqr.internal.plot;

import java.util.List;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.model.options.Options;

/**
 * What the user asked to see.
 *
 * @param hasBands whether curves and terms are to have pointwise bands
 * @param options the confidence level of the bands, if the user gave one
 * @param isLogY whether the host will draw y on a logarithmic axis, for which it needs other limits
 */
public record PlotRequest(Which which, boolean hasBands, Options options, boolean isLogY) {
  public static final List<Option<?>> OPTIONS = List.of(Option.CONFIDENCE, Option.THREADS);

  /** The plots that a user can name. */
  public enum Which {
    CURVE,
    DERIVATIVE,
    CRITICAL,
    CHECK,
    FAN,
    CENTILES
  }
}
