package org.localqr;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.localqr.internal.blend.bins.Bins;
import org.localqr.internal.blend.windows.WindowTree;
import org.localqr.internal.geometry.Domain;
import org.localqr.internal.local.solver.LossFunction;
import org.localqr.internal.model.Model;
import org.localqr.internal.model.estimators.ArrangedRows;
import org.localqr.internal.run.Cache;

/** The layers and rules of docs/development.md. */
class ArchitectureTest {
  private static final JavaClasses CORE =
      new ClassFileImporter()
          .importUrl(LocalQr.class.getProtectionDomain().getCodeSource().getLocation());

  private static final String INTERNAL = "org.localqr.internal.";

  /** Each layer may use only those after it. "ground" is the public enums and the exception. */
  private static final List<String> LAYERS =
      List.of(
          "wire",
          "applications",
          "api",
          "plot",
          "query",
          "model.estimators",
          "model",
          "terms",
          "terms.joint",
          "terms.forest",
          "shape",
          "model.options",
          "inference.tests",
          "inference",
          "blend",
          "blend.process",
          "blend.levels",
          "blend.pilot",
          "blend.dependence",
          "blend.windows",
          "blend.bins",
          "blend.rows",
          "bandwidth",
          "paper.calibration",
          "paper",
          "distribution",
          "dependence",
          "censoring",
          "geometry",
          "local.solver",
          "local",
          "data",
          "numeric",
          "run",
          "ground");

  private static String layerOf(JavaClass type) {
    if (type.getPackageName().startsWith(INTERNAL)) {
      return type.getPackageName().substring(INTERNAL.length());
    }
    return type.isEnum() || type.isEquivalentTo(LqrException.class) ? "ground" : "api";
  }

  @Test
  void everyClassIsInALayerAndUsesOnlyThoseBelow() {
    List<String> breaches = new ArrayList<>();
    for (JavaClass type : CORE) {
      int layer = LAYERS.indexOf(layerOf(type));
      assertTrue(layer >= 0, type.getName() + " is in no layer");
      type.getDirectDependenciesFromSelf().stream()
          .map(dependency -> dependency.getTargetClass().getBaseComponentType())
          .filter(
              used ->
                  used.getName().startsWith("org.localqr.")
                      && LAYERS.indexOf(layerOf(used)) < layer)
          .forEach(used -> breaches.add(type.getName() + " uses " + used.getName()));
    }
    assertEquals(List.of(), breaches);
  }

  @Test
  void queriesKnowNoConcreteModelAndNoEstimator() {
    noClasses()
        .that()
        .resideInAnyPackage(
            "..internal.plot", "..internal.query", "..internal.model", "..internal.inference")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "..model.estimators",
            "..blend..",
            "..internal.terms",
            "..internal.shape",
            "..internal.bandwidth")
        .check(CORE);
  }

  @Test
  void onlyCodecsAndThePilotAskForTheKindOfAModelOrADomain() {
    List<Class<?>> kinds =
        List.of(
            Model.class,
            Domain.class,
            ArrangedRows.class,
            Bins.class,
            WindowTree.class,
            LossFunction.class);
    List<String> asking =
        CORE.stream()
            .filter(type -> !type.getSimpleName().endsWith("Codec"))
            .flatMap(type -> type.getCodeUnits().stream())
            .flatMap(code -> code.getInstanceofChecks().stream())
            .filter(check -> kinds.stream().anyMatch(check.getRawType()::isAssignableTo))
            .map(check -> check.getOwner().getOwner().getSimpleName())
            .toList();
    assertEquals(List.of("PilotSteps"), asking);
  }

  @Test
  void fitsShareOneStore() {
    List<String> owners =
        CORE.stream()
            .filter(
                type ->
                    type.getFields().stream()
                        .anyMatch(
                            field ->
                                field.getModifiers().contains(JavaModifier.STATIC)
                                    && field.getRawType().isEquivalentTo(Cache.class)))
            .map(JavaClass::getSimpleName)
            .sorted()
            .toList();
    // Critical values belong to no fit.
    assertEquals(List.of("CriticalValueFinder", "FitStore"), owners);
  }

  @Test
  void thePapersProcedureKnowsNothingOfOurEstimators() {
    noClasses()
        .that()
        .resideInAPackage("..paper..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "..blend..", "..terms", "..model..", "..internal.distribution", "..dependence")
        .check(CORE);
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
            "..model",
            "..estimators",
            "..bandwidth",
            "..paper..",
            "..blend..",
            "..local..")
        .check(CORE);
  }
}
