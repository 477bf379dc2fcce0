package org.localqr.graal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.sun.management.ThreadMXBean;
import java.io.IOException;
import java.io.InputStream;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import org.graalvm.polyglot.Context;
import org.graalvm.polyglot.HostAccess;
import org.graalvm.polyglot.PolyglotException;
import org.graalvm.polyglot.Value;
import org.graalvm.polyglot.proxy.ProxyArray;
import org.graalvm.polyglot.proxy.ProxyExecutable;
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

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "js | var x = new Float64Array(4000001).fill(2.5).subarray(1)",
        "python | import array; x = memoryview(array.array('d', [2.5]) * 4000001)[1:]"
      })
  void aColumnIsCopiedOnceOnItsWayIn(String language, String column) {
    try (Context context = context(language, true)) {
      LqrScripts.install(context, language);
      context.eval(language, column);
      // The core refuses this before it reads a row.
      String refused = "lqr_fit(x, [1, 2])";
      assertThrows(PolyglotException.class, () -> context.eval(language, refused));
      ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
      long before = threads.getCurrentThreadAllocatedBytes();
      PolyglotException refusal =
          assertThrows(PolyglotException.class, () -> context.eval(language, refused));
      long allocated = threads.getCurrentThreadAllocatedBytes() - before;
      assertTrue(refusal.getMessage().contains("4000000"), refusal.getMessage());
      assertEquals(1, allocated / (4e6 * Double.BYTES), 0.2);
    }
  }

  @ParameterizedTest
  @CsvSource({"js", "python"})
  void aScriptViewsTheBufferThatJavaFilled(String language) throws IOException {
    ByteBuffer buffer = ByteBuffer.allocate(2 * Double.BYTES).order(ByteOrder.nativeOrder());
    ProxyExecutable java =
        any -> ProxyArray.fromArray(ProxyArray.fromArray("column.a", "buffer", buffer));
    boolean isJs = language.equals("js");
    try (Context context = context(language, true);
        InputStream prelude =
            LqrScripts.class.getResourceAsStream("internal/prelude." + (isJs ? "js" : "py"))) {
      String define =
          isJs
              ? "(text, call) => eval(text)(call)"
              : "lambda text, call: exec(text, {'call': call})";
      context.eval(language, define).execute(new String(prelude.readAllBytes(), UTF_8), java);
      Value seen = context.eval(language, "lqr_read_table('/any')['a']");
      buffer.putDouble(Double.BYTES, 7);
      assertEquals(7, seen.getArrayElement(1).asDouble());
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
