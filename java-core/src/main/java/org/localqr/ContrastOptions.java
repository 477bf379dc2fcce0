package org.localqr;

import org.localqr.internal.model.options.Option;
import org.localqr.internal.model.options.Options;

/** The options of a contrast. Immutable: each method returns a changed copy. */
public final class ContrastOptions {
  final Options given;

  private ContrastOptions(Options given) {
    this.given = given;
  }

  /** Pointwise 95% intervals for the levels themselves. */
  public static ContrastOptions defaults() {
    return new ContrastOptions(Options.NONE);
  }

  /** The probability that the limits hold. */
  public ContrastOptions withLevel(double level) {
    return new ContrastOptions(given.with(Option.CONFIDENCE, level));
  }

  /** Pointwise, or uniform over the rows. */
  public ContrastOptions withType(BandType type) {
    return new ContrastOptions(given.with(Option.TYPE, type));
  }

  /** 1 takes the slopes along each numeric predictor. */
  public ContrastOptions withDeriv(int deriv) {
    return new ContrastOptions(given.with(Option.DERIV, deriv));
  }

  /** Whether to give the mean over the rows. */
  public ContrastOptions withAverage(boolean average) {
    return new ContrastOptions(given.with(Option.AVERAGE, average ? 1 : 0));
  }

  /** A fitted level, whose contrast is subtracted from that of each. */
  public ContrastOptions withVersus(double tau) {
    return new ContrastOptions(given.with(Option.VERSUS, tau));
  }
}
