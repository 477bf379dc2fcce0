package org.localqr.graal.internal;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CancellationException;
import org.graalvm.polyglot.Context;
import org.graalvm.polyglot.PolyglotException;
import org.graalvm.polyglot.Value;
import org.graalvm.polyglot.proxy.Proxy;
import org.graalvm.polyglot.proxy.ProxyExecutable;
import org.jspecify.annotations.Nullable;
import org.localqr.GroupedFit;
import org.localqr.LqrException;
import org.localqr.arrow.internal.AtomicFiles;
import org.localqr.arrow.internal.Schemas;
import org.localqr.arrow.internal.Service;
import org.localqr.arrow.internal.Umask;
import org.localqr.arrow.internal.text.LimitTexts;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.data.NotHeld;
import org.localqr.internal.query.PredictorNames;
import org.localqr.internal.query.TableText;
import org.localqr.internal.run.Monitor;
import org.localqr.internal.wire.Labels;
import org.localqr.internal.wire.Operations;
import org.localqr.internal.wire.ResultCodec;
import org.localqr.internal.wire.TermLabels;
import org.localqr.internal.wire.Values;

/**
 * The one function that a language's prelude gets from Java: {@code call(operation, handle,
 * entries)}. Entries are pairs of a name and a text, a buffer of doubles or a list of texts; so is
 * the answer. Fits and calibrations stay in Java, behind handles.
 */
public final class Binding implements ProxyExecutable {
  private static final String PRELUDE_NAME = "localqr-prelude";
  private static final Set<String> FILE_OPERATIONS =
      Set.of("save", "load", "read_table", "write_table");

  private static final Set<String> WHOLE_FIT = Set.of("save", "compact");

  private final GuestArrays arrays;
  private final boolean allowFiles;

  /** Scripts can hold this, and do nothing else with it. */
  private record Handle(Values contents, String name) implements Proxy {}

  private Binding(Context context, boolean allowFiles) {
    arrays = new GuestArrays(context);
    this.allowFiles = allowFiles;
  }

  public static void install(Context context, String language, boolean allowFiles) {
    String file = Map.of("js", "prelude.js", "python", "prelude.py").get(language);
    if (file == null) {
      throw new LqrException("language must be \"js\" or \"python\", but is \"" + language + "\"");
    }
    Value define =
        context.eval(
            language,
            language.equals("js")
                ? "(text, call) => (0, eval)(text + '\\n//# sourceURL=" + PRELUDE_NAME + "')(call)"
                : "lambda text, call: exec(compile(text, '"
                    + PRELUDE_NAME
                    + "', 'exec'), {'__name__': 'localqr', 'call': call})");
    define.execute(resource(file), new Binding(context, allowFiles));
  }

  private static String resource(String name) {
    try (InputStream in = Objects.requireNonNull(Binding.class.getResourceAsStream(name))) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public Object execute(Value... arguments) {
    Map<String, Object> answer;
    try {
      answer = answer(arguments[0].asString(), arguments[1], arrays.readEntries(arguments[2]));
    } catch (PolyglotException | CancellationException e) {
      throw e;
    } catch (RuntimeException | OutOfMemoryError e) {
      List<String> explanation = Service.explain(e);
      answer = Map.of("error.kind", explanation.get(0), "error.message", explanation.get(1));
    }
    return arrays.writeEntries(answer);
  }

  private Map<String, Object> answer(String operation, Value handle, Map<String, Object> entries) {
    if (!allowFiles && FILE_OPERATIONS.contains(operation)) {
      throw new LqrException("this application does not let scripts use files");
    }
    if (operation.endsWith("_table")) {
      Path path = AtomicFiles.path(String.valueOf(entries.remove("path")));
      if (operation.equals("read_table")) {
        Values options = new Values();
        entries.forEach(
            (name, value) -> options.put(name, value instanceof String text ? text : "a number"));
        return TableFiles.read(path, options);
      }
      Object bits = entries.remove(Umask.ADDED);
      Umask umask =
          bits == null ? Umask.NONE : new Umask(Integer.parseInt(bits.toString(), 8), false);
      Map<String, Object> columns = new LinkedHashMap<>();
      entries.forEach((name, column) -> columns.put(name.substring("column.".length()), column));
      TableFiles.write(columns, path, umask);
      return Map.of();
    }
    if (operation.equals("show")) {
      return Map.of("text", shown(entries));
    }
    Values given = new Values();
    Object limits = entries.remove("limits");
    entries.forEach(
        (name, value) -> {
          if (value instanceof double[] numbers) {
            given.put(name, numbers);
          } else if (value instanceof String[] labels) {
            given.putAll("", Labels.encode(name, labels));
          } else {
            given.put(name, value.toString());
          }
        });
    if (limits instanceof String[] cells) {
      LimitTexts.put(given, cells);
    }
    if (given.has("at") && !given.has("at_name")) {
      given.put("unnamed_points", "yes");
    }
    given.put(Schemas.FORMAT_KEY, Integer.toString(Schemas.FORMAT));
    Handle held = handle.isNull() ? null : handle.asProxyObject();
    Values request = held == null ? given : held.contents().copy().putAll("", given);
    Values response =
        held != null && request.has("fit.method") && !WHOLE_FIT.contains(operation)
            ? query(operation, given, request, held.name())
            : Service.handle(operation, request, new Monitor());
    Values contents =
        switch (operation) {
          case "fit" -> Operations.fitted(request, response);
          case "calibrate" -> new Values().putAll("calibration.", response);
          case "compact" -> response.without("warning.");
          case "load" -> response.copy().put("loaded", "yes");
          default -> null;
        };
    Map<String, Object> answer =
        contents == null ? flatten(response) : describe(contents, response);
    if (answer.get("group") instanceof double[] codes) {
      List<String> labels = Labels.split(request.text("data.by_labels"));
      answer.put(
          "group",
          Arrays.stream(codes)
              .mapToObj(code -> Double.isNaN(code) ? null : labels.get((int) code))
              .toArray(String[]::new));
    }
    answer.putAll(TermLabels.read(response));
    answer.keySet().removeIf(name -> name.startsWith(TermLabels.PREFIX));
    if (response.has("x2") && List.of("bands", "path", "contrast").contains(operation)) {
      addPredictorNames(answer, response, ResultCodec.readData(request));
    }
    return answer;
  }

  /** The core reads the fit again only if it no longer holds it, or needs its rows. */
  private static Values query(String operation, Values given, Values whole, String name) {
    try {
      return Service.handle(operation, given.copy().put("handle", name), new Monitor());
    } catch (NotHeld miss) {
      return Service.handle(operation, whole.copy().put("handle", name), new Monitor());
    }
  }

  /** The first of several predictors is both x1 and x, unless the user gave another that name. */
  private static void addPredictorNames(Map<String, Object> answer, Values found, Dataset data) {
    List<String> names = found.names().stream().filter(name -> !found.isText(name)).toList();
    NamedColumns table = new NamedColumns(names, names.stream().map(found::numbers).toList());
    NamedColumns wider = PredictorNames.added(table, data);
    answer.put("x1", found.numbers("x").clone());
    wider.names().stream()
        .filter(name -> name.equals("x") || !found.has(name))
        .forEach(name -> answer.put(name, wider.column(name)));
    answer.putAll(PredictorNames.labels(table, data));
  }

  /** A script's table as text. */
  private static String shown(Map<String, Object> columns) {
    NamedColumns table = NamedColumns.NONE;
    Map<String, @Nullable String[]> texts = new LinkedHashMap<>();
    for (Map.Entry<String, Object> column : columns.entrySet()) {
      if (column.getValue() instanceof String[] labels) {
        texts.put(column.getKey(), labels);
        table = table.with(column.getKey(), new double[labels.length]);
      } else if (column.getValue() instanceof double[] numbers) {
        table = table.with(column.getKey(), numbers);
      }
    }
    return TableText.of(table, texts);
  }

  /** A handle with the state of its fit or calibration, and any warnings. */
  private static Map<String, Object> describe(Values contents, Values response) {
    Schemas.Kind kind = Schemas.savedKind(contents);
    Values described = contents.under(kind.prefix()).putAll("warning.", response.under("warning."));
    Map<String, Object> answer = flatten(described.without("groups.").put("kind", kind));
    if (ResultCodec.isGrouped(contents)) {
      GroupedFit groups = GroupedFit.restore(ResultCodec.readGroups(contents));
      Map<String, String> problems = groups.problems();
      answer.put("groups.group", groups.labels().toArray(String[]::new));
      answer.put(
          "groups.problem", groups.labels().stream().map(problems::get).toArray(String[]::new));
    }
    long predictors =
        contents.names().stream().filter(name -> name.matches("data\\.x\\d*")).count();
    answer.put("predictors", new double[] {(double) predictors});
    answer.put(
        "handle",
        new Handle(contents.without(kind.prefix() + "warning."), UUID.randomUUID().toString()));
    return answer;
  }

  private static Map<String, Object> flatten(Values values) {
    Map<String, Object> flat = new LinkedHashMap<>();
    values
        .names()
        .forEach(
            name -> flat.put(name, values.isText(name) ? values.text(name) : values.numbers(name)));
    return flat;
  }
}
