package org.localqr.internal.local.solver;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class VectorCompilerTest {
  private static final Map<String, String> C2 =
      Map.of("MaxVectorSize", "32", "UseCompiler", "true", "TieredStopAtLevel", "4");

  @ParameterizedTest
  @CsvSource({
    "CompilationMode, default, mixed mode, 17, true",
    "CompilationMode, default, 'mixed mode, emulated-client', 17, false",
    "CompilationMode, quick-only, mixed mode, 17, false",
    "TieredStopAtLevel, 3, mixed mode, 17, false",
    "UseCompiler, false, interpreted mode, 17, false",
    "MaxVectorSize, '', mixed mode, 17, false",
    "EnableVectorSupport, false, mixed mode, 17, false",
    "UseJVMCICompiler, true, mixed mode, 21, false",
    "UseJVMCICompiler, true, mixed mode, 25, true"
  })
  void hotSpotWithOneFlagChanged(String flag, String value, String mode, int java, boolean isOn) {
    Map<String, String> flags = new HashMap<>(C2);
    flags.put(flag, value);
    assertEquals(isOn, VectorCompiler.isOn(name -> flags.getOrDefault(name, ""), mode, java));
  }

  @Test
  void openJ9HasNoneOfTheFlags() {
    assertFalse(VectorCompiler.isOn(name -> "", "JRE 21 Linux amd64-64-Bit", 21));
  }
}
