package org.localqr.internal.model.options;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;
import org.localqr.internal.data.Argument;
import org.localqr.internal.data.Limits;
import org.localqr.internal.data.Period;
import org.localqr.internal.numeric.Numbers;

/**
 * Where the curve of one predictor may break. As text, it is "auto", "none", or numbers with commas
 * between them. Semicolons separate the predictors, and a single word stands for all.
 *
 * @param areSought whether the fit looks for jumps and kinks itself
 * @param given the ascending x of its only jumps, if it does not. A jump's x belongs to its right
 *     side
 */
public record BreakPlaces(boolean areSought, List<Double> given) {
  public static final BreakPlaces AUTO = new BreakPlaces(true, List.of());
  public static final String WANTED =
      "\"auto\", \"none\", or the finite x at which the curve may jump";

  static List<BreakPlaces> parse(Argument breaks, int predictors) {
    if (!breaks.isText()) {
      double[] places = breaks.numbers("the number of breaks", Limits.BREAKS);
      breaks.require(predictors == 1 || places.length == 0, "given by the name of its predictor");
      return Collections.nCopies(predictors, at(breaks, places));
    }
    List<BreakPlaces> parts =
        Arrays.stream(breaks.text().split(";", -1)).map(part -> ofText(breaks, part)).toList();
    if (parts.size() == 1 && parts.get(0).given.isEmpty()) {
      return Collections.nCopies(predictors, parts.get(0));
    }
    breaks.require(parts.size() == predictors, "given by the name of its predictor");
    return parts;
  }

  private static BreakPlaces ofText(Argument breaks, String part) {
    if (part.equals("auto") || part.equals("none")) {
      return new BreakPlaces(part.equals("auto"), List.of());
    }
    breaks.require(part.matches("[-+.,0-9E]+"), WANTED);
    double[] places = Arrays.stream(part.split(",", -1)).mapToDouble(BreakPlaces::number).toArray();
    return at(
        breaks, Argument.of(breaks.name(), places).numbers("the number of breaks", Limits.BREAKS));
  }

  private static double number(String text) {
    return text.matches("-?[0-9]+(\\.[0-9]+)?(E-?[0-9]+)?") ? Double.parseDouble(text) : Double.NaN;
  }

  private static BreakPlaces at(Argument breaks, double[] places) {
    breaks.require(Arrays.stream(places).allMatch(Double::isFinite), WANTED);
    return new BreakPlaces(
        false, Arrays.stream(Numbers.thinned(Numbers.sorted(places), 0)).boxed().toList());
  }

  /** Exactly these jumps. */
  public static BreakPlaces at(double... places) {
    return at(Argument.of("breaks", places), places);
  }

  public static String text(List<BreakPlaces> all) {
    return all.stream().map(BreakPlaces::text).collect(Collectors.joining(";"));
  }

  private String text() {
    return areSought
        ? "auto"
        : given.isEmpty()
            ? "none"
            : given.stream().map(String::valueOf).collect(Collectors.joining(","));
  }

  /** Ascending, and within the period if there is one. */
  public double[] within(double period) {
    return Numbers.thinned(
        given.stream().mapToDouble(x -> Period.wrap(x, period)).sorted().toArray(), 0);
  }
}
