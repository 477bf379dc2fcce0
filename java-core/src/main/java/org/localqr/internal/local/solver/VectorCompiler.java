package org.localqr.internal.local.solver;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import java.util.function.UnaryOperator;

/**
 * Whether this JVM turns the Vector API into vector instructions. Where it does not, that API
 * allocates at every step, and is some fifty times slower than a scalar loop.
 */
final class VectorCompiler {
  /** HotSpot's level for its optimising compiler, C2 or Graal. */
  private static final String OPTIMISING_LEVEL = "4";

  private static final int FIRST_GRAAL_WITH_VECTORS = 25;

  private VectorCompiler() {}

  static boolean isOn() {
    return isOn(
        VectorCompiler::option,
        System.getProperty("java.vm.info", ""),
        Runtime.version().feature());
  }

  /**
   * @param option the value of a HotSpot flag, or "" if this JVM does not have it
   * @param mode the property "java.vm.info"
   */
  static boolean isOn(UnaryOperator<String> option, String mode, int javaVersion) {
    // Only a HotSpot that was built with C2 has this flag.
    return !option.apply("MaxVectorSize").isEmpty()
        && option.apply("UseCompiler").equals("true")
        && option.apply("TieredStopAtLevel").equals(OPTIMISING_LEVEL)
        && !option.apply("CompilationMode").equals("quick-only")
        && !mode.contains("emulated-client")
        && !option.apply("EnableVectorSupport").equals("false")
        && (!option.apply("UseJVMCICompiler").equals("true")
            || javaVersion >= FIRST_GRAAL_WITH_VECTORS);
  }

  private static String option(String name) {
    try {
      HotSpotDiagnosticMXBean flags =
          ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
      return flags == null ? "" : flags.getVMOption(name).getValue();
    } catch (RuntimeException | LinkageError noSuchFlagOrModule) {
      return "";
    }
  }
}
