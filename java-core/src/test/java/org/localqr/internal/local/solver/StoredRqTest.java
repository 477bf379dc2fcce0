package org.localqr.internal.local.solver;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.localqr.Kernel;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.local.Kernels;
import org.localqr.internal.local.Polynomial;
import org.localqr.internal.local.Window;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.numeric.Quadratics;

/**
 * The solvers against values that quantreg's rq gave. The file names the version that made them.
 */
class StoredRqTest {
  private static final Path VALUES =
      Path.of("src/test/resources/org/localqr/internal/local/solver/rq-values.txt");

  private double[] y = {};
  private double[] weights = {};
  private final List<double[]> x = new ArrayList<>();

  @Test
  void lossesAndUniqueValuesAgree() throws IOException {
    int fits = 0;
    int unique = 0;
    for (String line : Files.readAllLines(VALUES)) {
      String[] words = line.split(" ", -1);
      switch (words[0]) {
        case "y" -> {
          y = numbers(words, 1);
          x.clear();
        }
        case "weights" -> weights = numbers(words, 1);
        case "x" -> x.add(numbers(words, 1));
        case "fit" -> {
          double[] row = numbers(words, 2);
          Kernel kernel = Kernel.valueOf(words[1]);
          double[] at = Arrays.copyOfRange(row, 5, row.length);
          double[] found =
              x.size() == 1
                  ? alongLine(kernel, (int) row[0], row[1], row[2], at[0])
                  : inSpace(kernel, (int) row[0], row[1], row[2], at);
          assertEquals(row[3], found[0], 1e-10 * row[3], line);
          if (!Double.isNaN(row[4])) {
            assertEquals(row[4], found[1], 1e-8, line);
            unique++;
          }
          fits++;
        }
        default -> assertEquals("#", words[0]);
      }
    }
    assertEquals(150, fits);
    assertTrue(unique > 75);
  }

  private static double[] numbers(String[] words, int from) {
    return Arrays.stream(words, from, words.length).mapToDouble(Double::parseDouble).toArray();
  }

  private double[] alongLine(Kernel kernel, int degree, double tau, double bandwidth, double at) {
    Window window = new Window(new SortedRows(x.get(0), y, weights), kernel, 0);
    window.place(at, bandwidth);
    CheckLossSolver solver = new CheckLossSolver(tau);
    Polynomial fit = new Polynomial();
    solver.solve(window, degree, fit);
    return new double[] {solver.loss(window, fit), fit.value(at)};
  }

  private double[] inSpace(Kernel kernel, int degree, double tau, double bandwidth, double[] at) {
    Quadratics quadratics = new Quadratics(at.length);
    double[] features = new double[quadratics.terms(degree)];
    LinearProblem problem = new LinearProblem(new CheckLoss(tau), features.length, y);
    for (int row = 0; row < y.length; row++) {
      double[] offset = {x.get(0)[row] - at[0], x.get(1)[row] - at[1]};
      if (Numbers.length(offset) < bandwidth) {
        quadratics.fill(offset, features.length, features);
        problem.add(
            row,
            features,
            weights[row] * Kernels.weight(kernel, Numbers.length(offset) / bandwidth));
      }
    }
    double[] fit = new double[features.length];
    problem.solve(fit);
    return new double[] {problem.loss(fit), fit[0]};
  }
}
