package org.localqr;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.junit.jupiter.api.Test;

class PrintingTest {
  private static final double[] X = {1, 1, 1, 1, Double.NaN};
  private static final double[] Y = {1, 2, 3, 4.5, 5};

  @Test
  void aFitPrintsItsSummary() {
    assertEquals(
        """
        Local quantile regression
        tau: 0.5
        Method: fixed, epanechnikov kernel
        Rows: 4 (1 dropped as missing)
        tau  share_below    loss  bandwidth_min  bandwidth_median  bandwidth_max
        0.5        0.375  0.5625              1                 1              1\
        """,
        LocalQr.fit(X, Y).toString());
  }

  @Test
  void groupsAreCountedAndLongTablesAreCut() {
    String[] by = {"a", "a", "a", "b", "b"};
    GroupedFit fits = LocalQr.fitGroups(by, new double[][] {X}, Y, FitOptions.defaults());
    assertTrue(fits.toString().endsWith("Rows: 3\nGroups: 2, of which 1 failed"));
    assertTrue(LocalQr.fit(Y, Y).bandwidths().toString().endsWith("\n... of 200 rows"));
  }
}
