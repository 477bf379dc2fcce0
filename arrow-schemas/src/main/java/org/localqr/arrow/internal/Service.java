package org.localqr.arrow.internal;

import java.nio.file.Path;
import java.util.List;
import org.localqr.LqrException;
import org.localqr.arrow.internal.text.TextService;
import org.localqr.internal.data.NotHeld;
import org.localqr.internal.run.Monitor;
import org.localqr.internal.wire.Operations;
import org.localqr.internal.wire.Values;

/** The one way into the core for every host. */
public final class Service {
  private Service() {}

  /** Answers a request. The response carries each warning as a text named "warning.KIND". */
  public static Values handle(String operation, Values request, Monitor monitor) {
    try {
      Schemas.checkFormat(request);
    } catch (LqrException e) {
      throw new LqrException("cannot use this object: " + e.getMessage());
    }
    Schemas.checkGroups(request);
    Values response =
        switch (operation) {
          case "save" -> {
            SavedFiles.save(request, AtomicFiles.path(request.text("path")));
            yield new Values();
          }
          case "load" -> {
            Path path = AtomicFiles.path(request.text("path"));
            String shownAs = request.has("shown_as") ? request.text("shown_as") : path.toString();
            yield SavedFiles.load(path, shownAs, new Monitor());
          }
          case "text_open", "text_columns", "text_rows" ->
              TextService.handle(operation, request, monitor);
          default -> Operations.run(operation, request, monitor);
        };
    if (request.has("wants_digest")) {
      Values contents = operation.equals("fit") ? Operations.fitted(request, response) : response;
      response.put("digest", Operations.digest(contents, monitor));
    }
    monitor.warnings().forEach((kind, message) -> response.put("warning." + kind, message));
    return response;
  }

  /**
   * What went wrong, as a kind ("input", "memory", "java", "internal" or "not_held") and a message
   * for the user.
   */
  public static List<String> explain(Throwable failure) {
    if (failure instanceof NotHeld) {
      return List.of("not_held", String.valueOf(failure.getMessage()));
    }
    if (failure instanceof LqrException) {
      return List.of("input", String.valueOf(failure.getMessage()));
    }
    // A class that could not be initialised says why only in its cause.
    if (failure instanceof ExceptionInInitializerError && failure.getCause() != null) {
      return explain(failure.getCause());
    }
    if (failure instanceof OutOfMemoryError
        && String.valueOf(failure.getMessage()).contains("native thread")) {
      return List.of(
          "java",
          "Java could not start a thread; raise the limit on processes (ulimit -u) or on address space (ulimit -v), or ask for fewer threads");
    }
    if (failure instanceof OutOfMemoryError
        || failure instanceof org.apache.arrow.memory.OutOfMemoryException) {
      return List.of(
          "memory",
          "Java ran out of memory with a heap of "
              + (Runtime.getRuntime().maxMemory() >> 20)
              + " MiB; to raise it, set the environment variable LOCALQR_HEAP (for example to 8g) before Java starts");
    }
    if ("deny".equals(System.getProperty("sun.misc.unsafe.memory.access"))) {
      return List.of(
          "java",
          "Java was started with --sun-misc-unsafe-memory-access=deny, but Arrow needs that access; remove the flag (look in _JAVA_OPTIONS and JAVA_TOOL_OPTIONS), or set it to allow");
    }
    StackTraceElement[] trace = failure.getStackTrace();
    String place =
        trace.length == 0
            ? ""
            : " in " + trace[0].getFileName() + ", line " + trace[0].getLineNumber();
    return List.of(
        "internal",
        "localqr met a fault of its own ("
            + failure.getClass().getSimpleName()
            + ": "
            + failure.getMessage()
            + place
            + "); please report it");
  }
}
