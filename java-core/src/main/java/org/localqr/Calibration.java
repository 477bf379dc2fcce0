package org.localqr;

import java.util.List;
import org.localqr.internal.data.Stored;
import org.localqr.internal.paper.calibration.CalibratedLadder;
import org.localqr.internal.query.Heading;

/** A ladder of bandwidths with its critical values. Immutable. */
public final class Calibration extends Stored<CalibratedLadder> {
  private final List<String> warnings;

  /**
   * For localqr's own use.
   *
   * @hidden
   */
  @SuppressWarnings("InvalidBlockTag") // Javadoc knows this tag, and Error Prone does not.
  public static Calibration restore(CalibratedLadder contents) {
    return new Calibration(contents, List.of());
  }

  Calibration(CalibratedLadder contents, List<String> warnings) {
    super(contents);

    this.warnings = List.copyOf(warnings);
  }

  /** One critical value for each bandwidth but the last. */
  public double[] criticalValues() {
    return contentsOf(this).criticalValues().values().clone();
  }

  /** The bandwidths, in the units of x. */
  public double[] bandwidths() {
    return contentsOf(this).ladder().bandwidths().clone();
  }

  /** The largest simulated risk of a fit at one bandwidth. */
  public double riskBound() {
    return contentsOf(this).criticalValues().riskBound();
  }

  /** What the calibration warned of. */
  public List<String> warnings() {
    return warnings;
  }

  /** The level, degree and kernel, and the critical value of each bandwidth. */
  @Override
  public String toString() {
    return Heading.of(contentsOf(this));
  }
}
