package org.localqr;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.localqr.internal.calibration.NoiseLaw;
import org.localqr.internal.options.Continuation;
import org.localqr.internal.options.Coverage;
import org.localqr.internal.options.Form;
import org.localqr.internal.options.Side;
import org.localqr.internal.options.Strategy;
import org.localqr.internal.rules.Rule;
import org.localqr.internal.solver.Objective;
import org.localqr.internal.window.KernelShape;

/** The layers of docs/development.md. */
class ArchitectureTest {
  private static final JavaClasses CORE =
      new ClassFileImporter()
          .importUrl(LocalQr.class.getProtectionDomain().getCodeSource().getLocation());

  /** Each package may use only those after it. The empty name is the public API. */
  private static final List<String> LAYERS =
      List.of(
          "wire",
          "applications",
          "",
          "query",
          "distribution",
          "estimate",
          "additive",
          "shape",
          "options",
          "rules",
          "pointwise",
          "calibration",
          "blend",
          "blend.outline",
          "blend.levels",
          "blend.pilot",
          "blend.dependence",
          "blend.windows",
          "blend.cells",
          "blend.rows",
          "geometry",
          "solver",
          "window",
          "data",
          "run");

  private static String[] packages(List<String> layers) {
    return layers.stream()
        .map(layer -> layer.isEmpty() ? "org.localqr" : "org.localqr.internal." + layer)
        .toArray(String[]::new);
  }

  @Test
  void packagesFormNoCycle() {
    slices().matching("org.(**)").should().beFreeOfCycles().check(CORE);
  }

  @Test
  void everyPackageIsALayerAndUsesOnlyThoseBelow() {
    classes().should().resideInAnyPackage(packages(LAYERS)).check(CORE);
    for (int layer = 1; layer < LAYERS.size(); layer++) {
      noClasses()
          .that()
          .resideInAPackage(packages(LAYERS)[layer])
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(packages(LAYERS.subList(0, layer)))
          .check(CORE);
    }
  }

  @Test
  void applicationsFitAndAskThroughThePublicApi() {
    noClasses()
        .that()
        .resideInAPackage("..applications")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "..query",
            "..estimate",
            "..rules",
            "..pointwise",
            "..calibration",
            "..blend..",
            "..solver")
        .check(CORE);
  }

  @Test
  void everyPublicChoiceHasItsTwinInside() {
    Map.<Class<? extends Enum<?>>, Class<? extends Enum<?>>>of(
            BandType.class,
            Coverage.class,
            BandwidthRule.class,
            Rule.class,
            Kernel.class,
            KernelShape.class,
            Loss.class,
            Objective.class,
            Method.class,
            Strategy.class,
            Noise.class,
            NoiseLaw.class,
            Shape.class,
            Form.class,
            Tail.class,
            Side.class,
            Extrapolation.class,
            Continuation.class)
        .forEach(
            (outside, inside) ->
                assertEquals(
                    Arrays.toString(outside.getEnumConstants()),
                    Arrays.toString(inside.getEnumConstants())));
  }
}
