package org.localqr;

import java.util.List;
import org.localqr.internal.data.Stored;
import org.localqr.internal.data.Values;

/** A ladder of bandwidths with its critical values. Immutable. */
public final class Calibration extends Stored {
  final Values state;
  private final List<String> warnings;

  /**
   * For localqr's own use.
   *
   * @hidden
   */
  @SuppressWarnings("InvalidBlockTag") // Javadoc knows this tag, and Error Prone does not.
  public static Calibration restore(Values contents) {
    return new Calibration(contents, List.of());
  }

  Calibration(Values contents, List<String> warnings) {
    super(contents);
    state = contents.under("calibration.");
    this.warnings = warnings;
  }

  /** One critical value for each bandwidth but the last. */
  public double[] criticalValues() {
    return state.numbers("critical_values").clone();
  }

  /** The bandwidths, in the units of x. */
  public double[] bandwidths() {
    return state.numbers("bandwidths").clone();
  }

  /** The largest simulated risk of a fit at one bandwidth. */
  public double riskBound() {
    return state.numbers("risk_bound")[0];
  }

  /** What the calibration warned of. */
  public List<String> warnings() {
    return warnings;
  }
}
