package org.localqr.graal.internal;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Objects;

/** The folder into which GraalPy unpacks Python's standard library, without which it cannot run. */
final class ResourceCache {
  private static final String PROPERTY = "polyglot.engine.userResourceCache";

  private ResourceCache() {}

  /** Falls back on a private folder that lasts for this run. Call it before any context is made. */
  static void ensureWritable() throws IOException {
    if (System.getProperty("polyglot.engine.resourcePath") != null || isWritable()) {
      return;
    }
    String chosen = Objects.requireNonNullElse(System.getenv("TMPDIR"), "");
    File place =
        new File(new File(chosen).isDirectory() ? chosen : System.getProperty("java.io.tmpdir"));
    File folder = Files.createTempDirectory(place.toPath(), "localqr-").toFile();
    Runtime.getRuntime().addShutdownHook(new Thread(() -> remove(folder)));
    System.setProperty(PROPERTY, folder.getAbsolutePath());
  }

  /** Only writing shows a full disk or a spent quota. */
  private static boolean isWritable() {
    try {
      Path folder = usualFolder();
      if (!folder.isAbsolute()) {
        return false;
      }
      Path trial = Files.createTempFile(Files.createDirectories(folder), "localqr-", ".tmp");
      try {
        Files.write(trial, new byte[1]);
      } finally {
        Files.delete(trial);
      }
      return true;
    } catch (IOException | InvalidPathException unwritable) {
      return false;
    }
  }

  /** Where GraalVM would put it. A user without an account has the home "?". */
  private static Path usualFolder() {
    String chosen = System.getProperty(PROPERTY);
    if (chosen != null) {
      return Path.of(chosen).toAbsolutePath();
    }
    Path home = Path.of(System.getProperty("user.home"));
    Path named = Path.of(Objects.requireNonNullElse(System.getenv("XDG_CACHE_HOME"), ""));
    boolean isMac = System.getProperty("os.name").startsWith("Mac");
    Path caches = named.isAbsolute() ? named : home.resolve(isMac ? "Library/Caches" : ".cache");
    return caches.resolve("org.graalvm.polyglot");
  }

  private static void remove(File file) {
    File[] inside = Files.isSymbolicLink(file.toPath()) ? null : file.listFiles();
    for (File each : Objects.requireNonNullElse(inside, new File[0])) {
      remove(each);
    }
    file.delete();
  }
}
