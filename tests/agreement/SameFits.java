package tests.agreement;

import java.nio.file.Path;
import java.util.Arrays;
import org.localqr.Fit;
import org.localqr.FitOptions;
import org.localqr.LocalQr;
import org.localqr.Method;
import org.localqr.arrow.LqrFiles;

/** Prints, for each method, a fresh fit's predictions and then those of the fit that R saved. */
public final class SameFits {
  private SameFits() {}

  public static void main(String[] folder) {
    double[] x = new double[5000];
    double[] y = new double[x.length];
    Arrays.setAll(x, i -> i * 7919 % 5003 / 5003.0);
    Arrays.setAll(y, i -> 9 * x[i] * (1 - x[i]) + (long) i * i % 1009 / 1009.0);
    for (Method method : Method.values()) {
      Fit fresh = LocalQr.fit(x, y, FitOptions.defaults().withMethod(method).withTau(0.75));
      for (Fit fit : new Fit[] {fresh, LqrFiles.loadFit(Path.of(folder[0], method.name()))}) {
        Arrays.stream(fit.predict(new double[] {0.1, 0.5, 0.9})[0]).forEach(System.out::println);
      }
    }
  }
}
