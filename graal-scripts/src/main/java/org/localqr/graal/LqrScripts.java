package org.localqr.graal;

import org.graalvm.polyglot.Context;
import org.localqr.graal.internal.Binding;

/**
 * Adds localqr's functions to a polyglot context. They need no host access. If the context allows
 * buffer access, results are views of Java's memory; if not, they are copied value by value.
 *
 * <pre>{@code
 * Context context = Context.newBuilder("js").allowHostAccess(
 *     HostAccess.newBuilder(HostAccess.NONE).allowBufferAccess(true).build()).build();
 * LqrScripts.install(context, "js");
 * }</pre>
 */
public final class LqrScripts {
  private LqrScripts() {}

  /**
   * Defines the functions as globals of "js" or "python". Those that save, load, read and write can
   * reach any file, whatever the context's own rules on files.
   */
  public static void install(Context context, String language) {
    Binding.install(context, language, true);
  }

  /** As {@link #install}, but the functions that touch files refuse to. */
  public static void installWithoutFiles(Context context, String language) {
    Binding.install(context, language, false);
  }
}
