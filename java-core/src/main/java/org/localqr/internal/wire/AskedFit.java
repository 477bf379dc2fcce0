package org.localqr.internal.wire;

import java.util.TreeSet;
import org.localqr.internal.data.AbsentColumn;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.Fingerprint;
import org.localqr.internal.data.NotHeld;
import org.localqr.internal.model.FitStore;
import org.localqr.internal.model.FittedModel;
import org.localqr.internal.model.GroupedModel;
import org.localqr.internal.run.Job;
import org.localqr.internal.run.Once;
import org.localqr.internal.run.Sized;

/**
 * The fit that a request is about. One that comes with a handle is then held under it, decoded and
 * without its rows, so that a later request need only name it. What is held refers to no memory of
 * the host, which therefore never has to release a handle.
 */
final class AskedFit implements Sized {
  private static final String HANDLE = "handle";

  /** A decoded curve takes about this many times the room of its values. */
  private static final int DECODED = 8;

  private final Values contents;
  private final Once<Dataset> data;
  private final Once<FittedModel> model;
  private final Once<GroupedModel> groups;

  private AskedFit(Values contents, Once<Dataset> data) {
    this.contents = contents;
    this.data = data;
    model = new Once<>(job -> ResultCodec.readModel(contents, data.get()));
    groups = new Once<>(job -> ResultCodec.readGroups(contents, data.get()));
  }

  static AskedFit of(Values request) {
    return isOnlyNamed(request)
        ? FitStore.held(request.text(HANDLE), AskedFit.class).orElseThrow(NotHeld::new)
        : new AskedFit(request, new Once<>(job -> ResultCodec.readData(request)));
  }

  private static boolean isOnlyNamed(Values request) {
    return request.has(HANDLE) && !request.has("fit.method");
  }

  /** A request as if it had brought its fit, but for the rows. */
  Values completed(Values request) {
    return isOnlyNamed(request) ? request.copy().putAll("", contents) : request;
  }

  /** After the request was answered, when any fingerprint that it needed is known. */
  void holdIfAsked(Values request) {
    if (request.has(HANDLE) && !isOnlyNamed(request)) {
      hold(request.text(HANDLE), contents, data());
    }
  }

  static void hold(String handle, Values contents, Dataset data) {
    Values kept = ResultCodec.described(contents).putAll("fit.", contents.under("fit.").detached());
    Dataset described = data.withoutRows(AbsentColumn.ELSEWHERE);
    FitStore.hold(handle, new AskedFit(kept, new Once<>(job -> described)));
  }

  /** A name that only equal contents share, for a host whose objects have no identity. */
  static String digest(Values contents, Job job) {
    Fingerprint all = Fingerprint.START;
    for (String name : new TreeSet<>(contents.names())) {
      all = all.and(name);
      all =
          contents.isText(name)
              ? all.and(contents.text(name))
              : all.and(contents.column(name), job);
    }
    return Long.toHexString(all.first()) + "-" + Long.toHexString(all.second());
  }

  Dataset data() {
    return data.get();
  }

  FittedModel model() {
    return model.get();
  }

  GroupedModel groups() {
    return groups.get();
  }

  @Override
  public long bytes() {
    return contents.names().stream()
            .mapToLong(
                name ->
                    contents.isText(name)
                        ? contents.text(name).length()
                        : (long) Double.BYTES * contents.column(name).size())
            .sum()
        * DECODED;
  }
}
