package org.localqr;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.util.List;
import org.junit.jupiter.api.Test;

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
}
