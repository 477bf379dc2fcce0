package org.localqr.graal.internal;

import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.graalvm.polyglot.Context;
import org.graalvm.polyglot.EnvironmentAccess;
import org.graalvm.polyglot.HostAccess;
import org.graalvm.polyglot.PolyglotException;
import org.graalvm.polyglot.Source;
import org.graalvm.polyglot.SourceSection;
import org.graalvm.polyglot.io.IOAccess;
import org.jspecify.annotations.Nullable;
import org.localqr.arrow.internal.AtomicFiles;
import org.localqr.graal.LqrScripts;

/** The command {@code localqr-script}. */
public final class Launcher {
  private static final int MISUSE = 2;

  /** JavaScript that lists the functions as they are defined, without their default values. */
  private static final String SIGNATURES =
      """
      Object.entries(globalThis)
        .filter(([name]) => name.startsWith("lqr_"))
        .map(([name, code]) => `  ${name}(${/\\((.*?)\\)/.exec(code)[1].replace(/ = [^,]*/g, "")})`)
        .join("\\n")
      """;

  private Launcher() {}

  private static String help() {
    try (Context context = context("js", new String[] {"--help"})) {
      LqrScripts.install(context, "js");
      return help(context.eval("js", SIGNATURES).asString());
    }
  }

  private static String help(String functions) {
    return """
      Usage: localqr-script FILE.js|FILE.py [ARGS]

      Runs a JavaScript or Python (GraalPy) script with these globals:
      %s

      Options are an object in JavaScript and keywords in Python:
        lqr_fit(x, y, {tau: 0.9}).predict([1, 2])
        lqr_fit(x, y, tau=0.9).predict([1, 2])

      ARGS are `scriptArgs` in JavaScript and `sys.argv[1:]` in Python.
      LOCALQR_HEAP (such as 8g) sets the size of the heap, and JAVA_HOME the Java.
      """
        .formatted(functions);
  }

  public static void main(String[] arguments) {
    System.exit(run(arguments));
  }

  private static int run(String[] arguments) {
    if (arguments.length == 0 || List.of("--help", "-h").contains(arguments[0])) {
      (arguments.length == 0 ? System.err : System.out).print(help());
      return arguments.length == 0 ? MISUSE : 0;
    }
    File file = new File(arguments[0]);
    String language =
        file.getName().endsWith(".js") ? "js" : file.getName().endsWith(".py") ? "python" : null;
    if (language == null) {
      return fail(
          "localqr-script: the script must end in .js or .py, but is " + file + "; see --help",
          MISUSE);
    }
    Source source;
    try {
      source = Source.newBuilder(language, file).build();
    } catch (IOException e) {
      return fail("localqr-script: cannot read " + file + ": " + AtomicFiles.reason(e), MISUSE);
    }
    if (language.equals("python")) {
      try {
        ResourceCache.ensureWritable();
      } catch (IOException e) {
        return fail(
            "localqr-script: Python's library can be unpacked neither into the user's cache nor into the temporary folder ("
                + AtomicFiles.reason(e)
                + "); set XDG_CACHE_HOME to a folder that can be written",
            MISUSE);
      }
    }
    try (Context context = context(language, arguments)) {
      LqrScripts.install(context, language);
      context.eval(source);
      return 0;
    } catch (PolyglotException e) {
      return e.isExit()
          ? e.getExitStatus()
          : fail(file + line(e, source) + ": " + e.getMessage(), 1);
    }
  }

  private static Context context(String language, String[] arguments) {
    boolean js = language.equals("js");
    Context context =
        Context.newBuilder(language)
            .allowHostAccess(HostAccess.newBuilder(HostAccess.NONE).allowBufferAccess(true).build())
            .allowIO(IOAccess.ALL)
            .allowEnvironmentAccess(EnvironmentAccess.INHERIT)
            .arguments(
                language, js ? Arrays.copyOfRange(arguments, 1, arguments.length) : arguments)
            .option("engine.WarnInterpreterOnly", "false")
            .logHandler(OutputStream.nullOutputStream())
            .build();
    context.eval(
        language,
        js
            ? "globalThis.scriptArgs = Array.from(globalThis.arguments ?? [])"
            : "import os, sys; __file__ = sys.argv[0]; sys.path.insert(0, os.path.dirname(os.path.abspath(__file__))); del os, sys");
    return context;
  }

  /** The innermost line of the script itself, as ":LINE". */
  private static String line(PolyglotException failure, Source script) {
    List<@Nullable SourceSection> places = new ArrayList<>();
    places.add(failure.getSourceLocation());
    failure.getPolyglotStackTrace().forEach(frame -> places.add(frame.getSourceLocation()));
    for (SourceSection place : places) {
      if (place != null && place.getSource().getName().endsWith(script.getName())) {
        return ":" + place.getStartLine();
      }
    }
    return "";
  }

  private static int fail(String message, int status) {
    System.err.println(message);
    return status;
  }
}
