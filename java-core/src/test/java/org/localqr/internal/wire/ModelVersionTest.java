package org.localqr.internal.wire;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.localqr.FitOptions;
import org.localqr.LocalQr;
import org.localqr.LqrException;
import org.localqr.internal.data.Stored;
import org.localqr.internal.model.FittedModel;
import org.localqr.internal.model.Version;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.query.Heading;

class ModelVersionTest {
  @ParameterizedTest
  @CsvSource({"1, false", "2, false", "2, true"})
  void aModelKeepsTheVersionThatMadeIt(int predictors, boolean isAdditive) {
    double[][] x = {Numbers.tabulate(60, Numbers::scattered), Numbers.tabulate(60, Math::sin)};
    FittedModel fit =
        Stored.contentsOf(
            LocalQr.fit(
                Arrays.copyOf(x, predictors),
                Numbers.tabulate(60, row -> Math.cos(row * row)),
                FitOptions.defaults().withAdditive(isAdditive)));
    Values saved = ModelCodec.write(fit);
    assertEquals(Version.CURRENT, saved.text("version"));
    assertFalse(Heading.of(ModelCodec.read(saved, fit.rows().data())).contains("Fitted by"));

    FittedModel old = ModelCodec.read(saved.without("version"), fit.rows().data());
    assertEquals("0.1.0", ModelCodec.write(old).text("version"));
    assertTrue(Heading.of(old).endsWith("\nFitted by localqr 0.1.0"));
    assertThrows(
        LqrException.class,
        () -> ModelCodec.read(saved.copy().put("version", "new"), fit.rows().data()));
  }
}
