package org.localqr.graal;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import org.graalvm.polyglot.Context;
import org.graalvm.polyglot.HostAccess;
import org.graalvm.polyglot.PolyglotException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LqrScriptsTest {
  private static Context context(String language, boolean buffers) {
    return Context.newBuilder(language)
        .allowHostAccess(HostAccess.newBuilder(HostAccess.NONE).allowBufferAccess(buffers).build())
        .option("engine.WarnInterpreterOnly", "false")
        .build();
  }

  @ParameterizedTest
  @CsvSource({"js, true", "js, false", "python, false"})
  void scriptsFitWithoutHostAccess(String language, boolean buffers) {
    try (Context context = context(language, buffers)) {
      LqrScripts.install(context, language);
      assertEquals(
          5,
          context
              .eval(language, "lqr_fit([1, 2, 3, 4], [2, 4, 6, 8]).predict([2.5])[0]")
              .asDouble(),
          1e-9);
      assertThrows(
          PolyglotException.class,
          () ->
              context.eval(
                  language,
                  language.equals("js")
                      ? "Java.type('java.lang.System')"
                      : "import java; java.type('java.lang.System')"));
    }
  }

  @Test
  void aViewOutlivesItsFit() {
    try (Context context = context("js", true)) {
      LqrScripts.install(context, "js");
      context.eval("js", "var kept = lqr_fit([1, 2, 3, 4], [2, 4, 6, 8]).predict([1, 3]);");
      System.gc();
      context.eval("js", "lqr_fit([1, 2, 3, 4], [0, 0, 0, 0]).predict([1, 3])");
      assertEquals(8, context.eval("js", "kept[0] + kept[1]").asDouble(), 1e-9);
    }
  }

  @Test
  void anApplicationCanWithholdFiles(@TempDir Path folder) {
    try (Context context = context("js", true)) {
      LqrScripts.installWithoutFiles(context, "js");
      context.getBindings("js").putMember("path", folder.resolve("table").toString());
      PolyglotException refusal =
          assertThrows(
              PolyglotException.class, () -> context.eval("js", "lqr_write_table({a: [1]}, path)"));
      assertTrue(refusal.getMessage().contains("does not let scripts use files"));
      assertFalse(Files.exists(folder.resolve("table")));
    }
  }
}
