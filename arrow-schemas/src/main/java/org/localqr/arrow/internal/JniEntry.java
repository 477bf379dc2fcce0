package org.localqr.arrow.internal;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.localqr.internal.wire.Values;

/**
 * The Java half of the JNI stubs, for a host in the same process. The signatures are plain, so that
 * rJava reaches them without reflection. Addresses travel as doubles, which hold them exactly.
 *
 * <p>The host keeps its vectors alive from {@link #start} until {@link #release} returns.
 */
public final class JniEntry {
  private final Map<Integer, Call> calls = new HashMap<>();

  /** For a JVM that localqr started. See {@link ClassArchive}. */
  public void prepareNextStart() {
    ClassArchive.request("org.localqr.arrow.internal.Rehearsal");
  }

  /** Starts a call, under an id that the host picks. {@code texts} alternates names and texts. */
  public void start(
      int id, String operation, String[] names, double[] addresses, int[] sizes, String[] texts) {
    calls.put(
        id,
        Call.start(
            monitor -> {
              try (Arena arena = new Arena()) {
                Values request = new Values();
                for (int i = 0; i < names.length; i++) {
                  request.put(names[i], ArrowColumn.at((long) addresses[i], sizes[i], arena));
                }
                for (int i = 0; i < texts.length; i += 2) {
                  request.put(texts[i], texts[i + 1]);
                }
                return Service.handle(operation, request, monitor).detached();
              }
            }));
  }

  /** Waits briefly. Returns the share of the work that is done, or -1 once it has ended. */
  public double await(int id, int milliseconds) {
    return call(id).await(milliseconds) ? -1 : call(id).progress();
  }

  /** Three strings for each entry of the outcome: its name, its size or "text", and any text. */
  public String[] describe(int id) {
    Values outcome = call(id).outcome();
    List<String> described = new ArrayList<>();
    for (String name : outcome.names()) {
      described.addAll(
          outcome.isText(name)
              ? List.of(name, "text", outcome.text(name))
              : List.of(name, Integer.toString(outcome.column(name).size()), ""));
    }
    return described.toArray(new String[0]);
  }

  /** Writes the numeric entries, in order, straight into vectors that the host has allocated. */
  public void collect(int id, double[] addresses) {
    Values outcome = call(id).outcome();
    int next = 0;
    try (Arena arena = new Arena()) {
      for (String name : outcome.names()) {
        if (!outcome.isText(name)) {
          ArrowColumn.at((long) addresses[next++], outcome.column(name).size(), arena)
              .fill(outcome.column(name));
        }
      }
    }
  }

  /** Ends a call, cancelling it if it still runs. */
  public void release(int id) {
    Call call = calls.remove(id);
    if (call != null) {
      call.cancel();
    }
  }

  private Call call(int id) {
    return Objects.requireNonNull(calls.get(id), "no such call");
  }
}
