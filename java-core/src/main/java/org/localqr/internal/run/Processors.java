package org.localqr.internal.run;

import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** How many processors the environment lets this process use. */
public final class Processors {
  /** What CRAN's policy allows a check. */
  private static final int IN_R_CHECKS = 2;

  private Processors() {}

  public static int allowed(Function<String, @Nullable String> environment) {
    return allowed(Runtime.getRuntime().availableProcessors(), environment);
  }

  static int allowed(int available, Function<String, @Nullable String> environment) {
    int allowed = available;
    // joblib and batch schedulers set this. It may list a count for each depth of nesting.
    String outer = String.valueOf(environment.apply("OMP_NUM_THREADS")).split(",", -1)[0].strip();
    if (outer.matches("[1-9][0-9]{0,8}")) {
      allowed = Math.min(allowed, Integer.parseInt(outer));
    }
    String limited = environment.apply("_R_CHECK_LIMIT_CORES_");
    return limited == null || limited.isEmpty() || limited.equalsIgnoreCase("false")
        ? allowed
        : Math.min(allowed, IN_R_CHECKS);
  }
}
