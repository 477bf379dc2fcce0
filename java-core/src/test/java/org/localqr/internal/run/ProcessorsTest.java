package org.localqr.internal.run;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProcessorsTest {
  @ParameterizedTest
  @CsvSource({
    "OTHER, 1, 16",
    "OMP_NUM_THREADS, 3, 3",
    "OMP_NUM_THREADS, '4,2', 4",
    "OMP_NUM_THREADS, 64, 16",
    "OMP_NUM_THREADS, 0, 16",
    "OMP_NUM_THREADS, many, 16",
    "_R_CHECK_LIMIT_CORES_, TRUE, 2",
    "_R_CHECK_LIMIT_CORES_, warn, 2",
    "_R_CHECK_LIMIT_CORES_, FALSE, 16",
    "_R_CHECK_LIMIT_CORES_, '', 16"
  })
  void theEnvironmentLimitsSixteenProcessors(String name, String value, int allowed) {
    assertEquals(allowed, Processors.allowed(16, Map.of(name, value)::get));
  }
}
