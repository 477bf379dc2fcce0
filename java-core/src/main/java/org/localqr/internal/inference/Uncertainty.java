package org.localqr.internal.inference;

import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.run.Job;

/** The error of one level, or of one term. Every band and standard error is computed from this. */
public interface Uncertainty {
  /**
   * At each point, the estimate errs by a normal variable with this mean and standard deviation.
   *
   * @param references for each point, if intervals are to be those of a less biased estimate; or
   *     none
   */
  record Errors(double[] biases, double[] standardErrors, List<Reference> references) {
    public Errors(double[] biases, double[] standardErrors) {
      this(biases, standardErrors, List.of());
    }

    public static Errors unbiased(double[] standardErrors) {
      return new Errors(new double[standardErrors.length], standardErrors);
    }
  }

  /**
   * A less biased estimate at one point. Its interval is not centred on the estimate that the user
   * is given, as in Calonico, Cattaneo and Titiunik (2014), and need not be symmetric.
   *
   * @param limit gives the confidence limit that lies some normal scores above it
   */
  record Reference(DoubleUnaryOperator limit, double estimate, double standardError) {}

  /**
   * What a band over a whole curve needs.
   *
   * @param length of the curve that the standardised errors trace on the unit sphere
   */
  record WholeCurve(Uncertainty uncertainty, double length) {}

  /**
   * The errors at some points.
   *
   * @param estimates the values that the user is given there
   */
  Errors at(Points points, double[] estimates, Job job);

  /** Whether its {@link Errors} have them. */
  default boolean hasReferences() {
    return false;
  }

  /** Empty if only pointwise errors are known. */
  default Optional<WholeCurve> wholeCurve(Job job) {
    return Optional.empty();
  }

  /**
   * The error of the reference estimate from which the biases were estimated, if it is not counted
   * in them.
   */
  default Optional<Uncertainty> ofReference() {
    return Optional.empty();
  }
}
