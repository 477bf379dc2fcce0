package org.localqr.arrow.internal;

import java.io.IOException;
import java.util.List;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Monitor;
import org.localqr.internal.wire.Values;

/** Makes the usual first calls, so that a {@link ClassArchive} has their classes. */
public final class Rehearsal {
  private static final int ROWS = 2000;

  private Rehearsal() {}

  /** For a host in the same process. */
  public static void main(String[] none) throws IOException, InterruptedException {
    try (Arena arena = new Arena()) {
      double[] address = {(double) arena.allocate(Double.BYTES).memoryAddress()};
      JniEntry entry = new JniEntry();
      entry.start(
          0,
          "info",
          new String[] {"at"},
          address,
          new int[] {1},
          new String[] {Schemas.FORMAT_KEY, "1"});
      entry.await(0, Integer.MAX_VALUE);
      entry.describe(0);
      entry.release(0);
    }
    fitAndAsk();
    ClassArchive.dump();
  }

  public static void fitAndAsk() {
    double[] x = Numbers.tabulate(ROWS, Numbers::scattered);
    double[] other = Numbers.tabulate(ROWS, row -> Math.sin(row * row));
    Values data =
        new Values()
            .put(Schemas.FORMAT_KEY, Integer.toString(Schemas.FORMAT))
            .put("data.x", x)
            .put("data.x_name", "x")
            .put("data.x_kind", "number")
            .put("data.y", Numbers.tabulate(ROWS, row -> Math.sin(6 * x[row]) + other[row]));
    for (Values options :
        List.of(
            new Values().put("option.tau", 0.5, 0.9),
            new Values().put("option.bandwidth", 0.1),
            new Values().put("option.additive", 1))) {
      Values fit = Service.handle("fit", options.putAll("", data), new Monitor());
      for (String query : List.of("predict", "bands", "fitted", "summary")) {
        Values request = new Values().putAll("", data).putAll("fit.", fit);
        if (query.equals("predict") || query.equals("bands")) {
          request.put("at", -1, 0.5).put("kind.x", "number");
        }
        Service.handle(query, request, new Monitor()).detached();
      }
    }
  }
}
