package org.localqr.internal.inference.tests;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.geometry.AxisPair;
import org.localqr.internal.numeric.Gram;
import org.localqr.internal.numeric.Numbers;

/**
 * A basis for all terms of a model, fine enough to hold what its fit got wrong. A test looks along
 * some of its directions, made orthogonal to all others. So to first order, the errors of the other
 * terms do not move it: Neyman's (1959) C(α) test.
 */
final class Sieve {
  /** A number has at most this many pieces, and all together have about this many. */
  private static final int MOST_PIECES = 32;

  private static final int ALL_PIECES = 160;

  /** There is at most one piece for this many rows. */
  private static final int ROWS_PER_PIECE = 8;

  /** The most functions of a category, and about those of a pair. */
  private static final int MOST_FUNCTIONS = 64;

  /** A combination of the functions from column {@code start} on. */
  record Direction(int start, double[] coefficients, int order) {}

  /**
   * The products of two sets of functions, from a column on. A main term's second is the constant.
   */
  private record Block(int start, Hats first, Hats second) {
    int end() {
      return start + first.size() * second.size();
    }

    List<Direction> directions() {
      List<Hats.Direction> others =
          second.size() == 1
              ? List.of(new Hats.Direction(new double[] {1}, 0))
              : second.directions();
      List<Direction> all = new ArrayList<>();
      for (Hats.Direction own : first.directions()) {
        for (Hats.Direction other : others) {
          all.add(
              new Direction(
                  start,
                  Numbers.tabulate(
                      end() - start,
                      i ->
                          own.coefficients()[i % first.size()]
                              * other.coefficients()[i / first.size()]),
                  own.order() * other.order() > 0
                      ? 1 + own.order() * other.order()
                      : own.order() + other.order()));
        }
      }
      return all;
    }
  }

  /** The functions that are not 0 at one row. */
  private final class Row {
    final int[] columns = new int[1 + 4 * blocks.size()];
    final double[] values = new double[columns.length];
    int size;

    /** Column 0 is the constant, and the columns ascend. */
    Row at(int row) {
      size = 0;
      add(0, 1);
      for (Block block : blocks) {
        int width = block.first.size();
        int column = block.start + block.first.first()[row] + width * block.second.first()[row];
        double a = block.first.along()[row];
        double b = block.second.along()[row];
        add(column, (1 - a) * (1 - b));
        add(column + 1, a * (1 - b));
        add(column + width, (1 - a) * b);
        add(column + width + 1, a * b);
      }
      return this;
    }

    private void add(int column, double value) {
      if (value != 0) {
        columns[size] = column;
        values[size++] = value;
      }
    }
  }

  private final List<Block> blocks = new ArrayList<>();
  private final List<List<Direction>> directions;
  private final double[] densities;

  /** Of the functions, weighted by the densities. */
  private final double[][] products;

  /**
   * The category with the most values, if it has too many for a function each. Its effects are
   * taken out as in a within estimator. Else -1.
   */
  private final int absorbed;

  private final int[] groups;

  /** For each of its values, the mean of every function; and their part in the products. */
  private final double[][] means;

  private final double[][] between;

  /**
   * {@code densities} has each row's weight, times the density of y at the level up to a factor.
   */
  Sieve(double[][] x, IntPredicate isCategory, List<AxisPair> pairs, double[] densities) {
    this.densities = densities;
    int rows = densities.length;
    int[] counted = IntStream.range(0, rows).filter(row -> densities[row] != 0).toArray();
    long numbers = IntStream.range(0, x.length).filter(isCategory.negate()).count() + pairs.size();
    int pieces =
        (int)
            Numbers.clamp(
                (double) Math.min(ALL_PIECES, counted.length / ROWS_PER_PIECE)
                    / Math.max(1, numbers),
                2,
                MOST_PIECES);
    BiFunction<Integer, Integer, Hats> hats =
        (axis, most) ->
            isCategory.test(axis)
                ? Hats.ofCategories(x[axis], most)
                : Hats.ofNumbers(x[axis], counted, Math.min(pieces, most - 1));
    Hats constant = new Hats(1, new int[rows], new double[rows], new double[0]);
    IntStream.range(0, x.length).forEach(axis -> add(hats.apply(axis, MOST_FUNCTIONS), constant));
    for (AxisPair pair : pairs) {
      // A category comes second, and leaves the first as many functions as it can.
      int side = (int) Math.sqrt(Math.min(MOST_FUNCTIONS, Math.max(2 * pieces, 9)));
      Hats second =
          hats.apply(pair.second(), isCategory.test(pair.second()) ? MOST_FUNCTIONS / 3 : side);
      add(
          hats.apply(
              pair.first(), isCategory.test(pair.second()) ? MOST_FUNCTIONS / second.size() : side),
          second.size() > 1 ? second : null);
    }
    directions = blocks.stream().map(Block::directions).toList();

    List<Hats> whole =
        IntStream.range(0, x.length)
            .mapToObj(axis -> isCategory.test(axis) ? Hats.ofCategories(x[axis], rows) : constant)
            .toList();
    int widest =
        IntStream.range(0, x.length)
            .reduce(0, (a, b) -> whole.get(b).size() > whole.get(a).size() ? b : a);
    absorbed = whole.get(widest).size() > MOST_FUNCTIONS ? widest : -1;
    groups = (absorbed < 0 ? constant : whole.get(widest)).first();
    int columns = blocks.get(blocks.size() - 1).end();
    products = new double[columns][columns];
    between = new double[columns][columns];
    means = new double[absorbed < 0 ? 1 : whole.get(widest).size()][columns];
    sumProducts();
  }

  /** A pair whose second predictor has a single value holds nothing. */
  private void add(Hats first, @Nullable Hats second) {
    Hats none = new Hats(1, new int[densities.length], new double[densities.length], new double[0]);
    int start = blocks.isEmpty() ? 1 : blocks.get(blocks.size() - 1).end();
    blocks.add(second == null ? new Block(start, none, none) : new Block(start, first, second));
  }

  private void sumProducts() {
    Row own = new Row();
    for (int row = 0; row < densities.length; row++) {
      own.at(row);
      for (int a = 0; a < own.size; a++) {
        double weighted = densities[row] * own.values[a];
        means[groups[row]][own.columns[a]] += weighted;
        double[] sums = products[own.columns[a]];
        for (int b = 0; b < own.size; b++) {
          sums[own.columns[b]] += weighted * own.values[b];
        }
      }
    }
    for (double[] sums : means) {
      double total = sums[0];
      Arrays.setAll(sums, column -> total > 0 ? sums[column] / total : 0);
      IntStream.range(0, sums.length)
          .forEach(column -> Numbers.addMultiple(between[column], total * sums[column], sums));
    }
  }

  /** Those of one term. The pairs come after the main terms. */
  List<Direction> directions(int term) {
    return directions.get(term);
  }

  /** See {@link Hats#lines}. */
  List<Direction> lines(int axis) {
    Block block = blocks.get(axis);
    return block.first.lines().stream().map(line -> new Direction(block.start, line, 0)).toList();
  }

  /**
   * Some directions, with all else taken out.
   *
   * @param orders ascending, one for each direction that was not lost in that
   */
  record Orthogonal(int[] orders, Supplier<IntFunction<double[]>> readers) {}

  /**
   * The directions of some terms, without those of all others but the {@code ignored} ones, and
   * without some more.
   */
  Orthogonal orthogonal(Set<Integer> tested, Set<Integer> ignored, List<Direction> allowed) {
    List<Direction> all = new ArrayList<>(List.of(new Direction(0, new double[] {1}, 0)));
    boolean isWithin = absorbed >= 0 && !tested.contains(absorbed);
    IntStream.range(0, blocks.size())
        .filter(
            term ->
                !tested.contains(term)
                    && !ignored.contains(term)
                    && !(isWithin && term == absorbed))
        .forEach(term -> all.addAll(directions(term)));
    all.addAll(allowed);
    int nuisance = all.size();
    all.addAll(
        tested.stream()
            .sorted()
            .flatMap(term -> directions(term).stream())
            .sorted(Comparator.comparingInt(Direction::order))
            .toList());
    double[][] cross = crossProducts(all, isWithin);
    Gram.Factor factor = Gram.of(cross).factor(all.size());
    Gram.Factor ofNuisance = new Gram.Factor(factor.lower(), nuisance);
    int[] kept = IntStream.range(nuisance, all.size()).filter(factor::determines).toArray();
    double[][] byColumn = new double[products.length][kept.length];
    for (int k = 0; k < kept.length; k++) {
      double[] shares = new double[nuisance];
      ofNuisance.solve(cross[kept[k]], shares);
      addTo(byColumn, k, all.get(kept[k]), 1);
      for (int i = 0; i < nuisance; i++) {
        addTo(byColumn, k, all.get(i), -shares[i]);
      }
    }
    double[][] centres = new double[means.length][kept.length];
    for (int group = 0; group < means.length && isWithin; group++) {
      for (int column = 0; column < byColumn.length; column++) {
        Numbers.addMultiple(centres[group], -means[group][column], byColumn[column]);
      }
    }
    return new Orthogonal(
        Arrays.stream(kept).map(i -> all.get(i).order).toArray(),
        () -> {
          Row own = new Row();
          double[] values = new double[kept.length];
          return row -> {
            System.arraycopy(centres[groups[row]], 0, values, 0, values.length);
            own.at(row);
            for (int i = 0; i < own.size; i++) {
              Numbers.addMultiple(values, own.values[i], byColumn[own.columns[i]]);
            }
            return values;
          };
        });
  }

  private static void addTo(double[][] byColumn, int k, Direction direction, double multiple) {
    for (int i = 0; i < direction.coefficients.length; i++) {
      byColumn[direction.start + i][k] += multiple * direction.coefficients[i];
    }
  }

  private double[][] crossProducts(List<Direction> all, boolean isWithin) {
    double[][] cross = new double[all.size()][];
    for (int a = 0; a < cross.length; a++) {
      Direction first = all.get(a);
      double[] whole = new double[products.length];
      double[] lost = new double[products.length];
      for (int i = 0; i < first.coefficients.length; i++) {
        Numbers.addMultiple(whole, first.coefficients[i], products[first.start + i]);
        Numbers.addMultiple(lost, isWithin ? first.coefficients[i] : 0, between[first.start + i]);
      }
      cross[a] =
          Numbers.tabulate(a + 1, b -> product(whole, all.get(b)) - product(lost, all.get(b)));
      // What is constant within the absorbed category leaves only rounding.
      if (cross[a][a] < Gram.SINGULAR * product(whole, first)) {
        Arrays.fill(cross[a], 0);
      }
    }
    return cross;
  }

  private static double product(double[] byColumn, Direction direction) {
    double sum = 0;
    for (int i = 0; i < direction.coefficients.length; i++) {
      sum += byColumn[direction.start + i] * direction.coefficients[i];
    }
    return sum;
  }
}
