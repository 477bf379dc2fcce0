package org.localqr.internal.wire;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.localqr.LqrException;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.data.Names;

/**
 * Finds the columns of a fit among those of a table, by name.
 *
 * @param positions of each column in the table, or -1 if it has none
 * @param caution says which other columns stood in, or is empty
 */
record NameMatch(int[] positions, String caution) {
  /** What may stand in for names that are not found. Hosts differ in what they have promised. */
  enum Fallback {
    /** For a single column, any other one. */
    SINGLE,
    /** The same for a name that may be a leftover: the log of a pandas series keeps its name. */
    LEFTOVER,
    /** As many other columns, in order. */
    POSITION,
    /** The columns x, x2 and so on. */
    ROLE,
    /** The same without a warning, for a fit whose names only say how its call was written. */
    QUIET_ROLE
  }

  /** R names a column by how it was written, as in d$age or factor(site). */
  private static final Pattern WRITTEN =
      Pattern.compile(
          "(?U)(?:as\\.)?factor\\((?:[\\w.]+\\$)*([\\w.]+)\\)|(?:[\\w.]+\\$)+([\\w.]+)");

  private static final Pattern COMPUTED = Pattern.compile("(?sU)[\\w.:]+\\(.*|.*[+*/^].*");
  private static final Pattern VARIABLE = Pattern.compile("(?U)[\\w.]++(?!\\()");

  /** A call that changes values, as log(x) does, or an operator, as in t%%24 and x > 3. */
  private static final Pattern TRANSFORMED =
      Pattern.compile(
          "(?sU)(?!(?:factor|as\\.factor|ordered|as\\.character|cbind)\\()[\\w.:]+\\(.*"
              + "|.+(?:%/?%| %in% | [<>]=? | [=!]= ).+");

  /** The position of each wanted name, or -1. No column is found for two of them. */
  static int[] find(List<String> wanted, List<String> given, String table) {
    List<String> own = wanted.stream().map(Names::composed).toList();
    List<String> bare = own.stream().map(NameMatch::bare).toList();
    List<String> names = given.stream().map(Names::composed).toList();
    int[] positions = new int[own.size()];
    for (int i = 0; i < positions.length; i++) {
      boolean isExact = names.contains(own.get(i));
      String name = isExact ? own.get(i) : bare.get(i);
      boolean isShared = Collections.frequency(isExact ? own : bare, name) > 1;
      positions[i] = isShared ? -1 : names.indexOf(name);
      if (positions[i] >= 0 && names.lastIndexOf(name) != positions[i]) {
        throw new LqrException(
            table + " has several columns named " + Names.shown(name) + "; rename or drop one");
      }
    }
    return positions;
  }

  private static String bare(String name) {
    Matcher written = WRITTEN.matcher(name);
    return !written.matches() ? name : written.group(written.group(1) != null ? 1 : 2);
  }

  /**
   * Finds every wanted column, or refuses.
   *
   * @param areNamed whether the user chose the wanted names
   * @param others the positions of columns that are something else, and so stand in for none
   */
  static NameMatch of(
      List<String> wanted,
      boolean areNamed,
      List<String> given,
      Set<Integer> others,
      String table,
      Fallback fallback) {
    int[] found = find(wanted, given, table);
    int[] absent = IntStream.range(0, found.length).filter(i -> found[i] < 0).toArray();
    if (absent.length == 0) {
      return new NameMatch(found, "");
    }
    int[] spare = IntStream.range(0, given.size()).filter(i -> !others.contains(i)).toArray();
    List<String> spareNames = Arrays.stream(spare).mapToObj(given::get).toList();
    // A table that was made from a matrix numbers its columns.
    List<String> numbers = IntStream.range(0, found.length).mapToObj(Integer::toString).toList();
    if (spareNames.size() == found.length && spareNames.containsAll(numbers)) {
      if (!areNamed || spareNames.equals(numbers)) {
        return new NameMatch(find(numbers, given, table), "");
      }
    }
    int[] roles = byRole(found, wanted, given);
    boolean byRole =
        (fallback == Fallback.ROLE || fallback == Fallback.QUIET_ROLE)
            && Arrays.stream(roles).allMatch(position -> position >= 0);
    boolean byPosition =
        spare.length == found.length
            && IntStream.range(0, found.length).allMatch(i -> found[i] < 0 || found[i] == spare[i])
            && (!areNamed
                || fallback == Fallback.POSITION
                || (fallback == Fallback.LEFTOVER && found.length == 1)
                || (fallback == Fallback.SINGLE && found.length == 1));
    int computed =
        Arrays.stream(absent)
            .filter(i -> spareNames.stream().anyMatch(name -> isComputedFrom(wanted.get(i), name)))
            .findFirst()
            .orElse(-1);
    if (computed >= 0
        && fallback != Fallback.LEFTOVER
        && !(byRole && fallback == Fallback.QUIET_ROLE)) {
      throw new LqrException(
          Names.noColumn(table, wanted.get(computed), given)
              + ". This fit holds no formula, so compute that column, and give it that name");
    }
    if (!byRole && !byPosition) {
      throw new LqrException(Names.noColumn(table, wanted.get(absent[0]), given));
    }
    int[] positions = byRole ? roles : spare;
    boolean isQuiet =
        !areNamed
            || (fallback == Fallback.QUIET_ROLE && computed < 0)
            || Arrays.stream(absent).allMatch(i -> given.get(positions[i]).isEmpty());
    return new NameMatch(
        positions,
        isQuiet
            ? ""
            : pairedByPosition(
                table, Arrays.stream(positions).mapToObj(given::get).toList(), wanted));
  }

  /** Where a column may be left out, one that differs only in case or spaces was meant for it. */
  static void refuseMisspelt(List<String> wanted, List<String> given, String table) {
    int[] found = find(wanted, given, table);
    for (int i = 0; i < found.length; i++) {
      if (found[i] < 0 && hasLookAlike(wanted.get(i), given, wanted)) {
        throw new LqrException(Names.noColumn(table, wanted.get(i), given));
      }
    }
  }

  /** Among the given names that are not wanted themselves. */
  static boolean hasLookAlike(String name, List<String> given, List<String> wanted) {
    String own = bare(Names.composed(name)).strip();
    return given.stream()
        .filter(other -> !wanted.contains(other))
        .anyMatch(other -> Names.composed(other).strip().equalsIgnoreCase(own));
  }

  /** Points without names are values of the predictors, which for log(x) is easy to forget. */
  static String ofUnnamedPoints(List<String> predictors) {
    String computed = Names.listed(predictors.stream().filter(TRANSFORMED.asMatchPredicate()));
    return computed.isEmpty() ? "" : "at has no names, so it was read as values of " + computed;
  }

  static String pairedByPosition(String what, List<String> given, List<String> wanted) {
    return what
        + " has "
        + Names.listed(given.stream().map(Names::shown))
        + ", but the fit was made on "
        + Names.listed(wanted.stream().map(Names::shown))
        + "; they were paired by position";
  }

  private static int[] byRole(int[] found, List<String> wanted, List<String> given) {
    int[] positions = found.clone();
    for (int axis = 0; axis < found.length; axis++) {
      String role = NamedColumns.numbered("x", axis);
      boolean isTaken = wanted.stream().map(NameMatch::bare).anyMatch(role::equals);
      positions[axis] = found[axis] >= 0 || isTaken ? found[axis] : given.indexOf(role);
    }
    return positions;
  }

  /** As log(x) is from x, which would pass for it unnoticed. */
  private static boolean isComputedFrom(String name, String variable) {
    return COMPUTED.matcher(name).matches()
        && VARIABLE.matcher(name).results().anyMatch(match -> match.group().equals(variable));
  }

  /**
   * The predictor that an option names, or -1.
   *
   * @param aliases what else may stand for the predictor with a number, if none has the name
   */
  static int predictor(
      String name, List<String> predictors, String option, IntFunction<List<String>> aliases) {
    int[] found = find(predictors, List.of(name), option);
    return IntStream.concat(
            IntStream.range(0, found.length).filter(axis -> found[axis] == 0),
            IntStream.range(0, found.length).filter(axis -> aliases.apply(axis).contains(name)))
        .findFirst()
        .orElse(-1);
  }

  /** The same by name, or else by its number from 0, or as x1, x2 and so on. Refuses any other. */
  static int requirePredictor(String name, List<String> predictors, String option) {
    int axis =
        predictor(name, predictors, option, own -> List.of(Integer.toString(own), "x" + (own + 1)));
    if (axis < 0) {
      throw noPredictor(name, predictors, option);
    }
    return axis;
  }

  static LqrException noPredictor(String name, List<String> predictors, String option) {
    return new LqrException(
        option
            + " names "
            + Names.quoted(name)
            + ", but the predictors are "
            + Names.nearestFirst(name, predictors));
  }

  /**
   * A reference takes what it lacks from the points, so a misspelt column would else go unnoticed.
   */
  static void refuseUnused(List<String> wanted, List<String> spare) {
    if (!spare.isEmpty()) {
      throw new LqrException(
          "reference has the column "
              + Names.quoted(spare.get(0))
              + ", but the fit has "
              + Names.nearestFirst(spare.get(0), wanted));
    }
  }
}
