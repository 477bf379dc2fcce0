package org.localqr.arrow.internal;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.localqr.internal.run.DiskCache;

/**
 * Makes the class-data archive with which the next JVM of a host starts faster. The host names it,
 * in a folder that is private to the user. A process of its own does the work, so that even a
 * script that ends at once leaves one. Nothing here may fail a call.
 */
public final class ClassArchive {
  /**
   * The start of its path. The name ends in its size, which the host checks: a JVM finds any other
   * damage itself, but crashes on an archive that was cut short.
   */
  private static final String ARCHIVE = "localqr.archive";

  /** The archive that the host found and gave to this JVM, if any. */
  private static final String GIVEN = "localqr.archive.given";

  private static final String NICE = "/usr/bin/nice";
  private static final String JAR = "localqr.jar";
  private static final String OOPS = "java.vm.compressedOopsMode";

  /** A JVM that cannot use any archive must not make one at every start. */
  private static final Duration BETWEEN_TRIES = Duration.ofHours(1);

  private static final Duration LONGEST_STEP = Duration.ofMinutes(2);

  /** Each installation and JDK has its own archive. This holds the last two or three used. */
  private static final long MOST_BYTES = 60_000_000;

  private static final Duration LONGEST_UNUSED = Duration.ofDays(30);

  private ClassArchive() {}

  /**
   * Opens the {@link DiskCache} beside the archive, and starts that process if this JVM could not
   * use the archive.
   *
   * @param rehearsal its main class, which works as the host would and then calls {@link #dump}
   */
  public static void request(String rehearsal) {
    String archive = System.getProperty(ARCHIVE);
    if (archive == null) {
      return;
    }
    try {
      File stem = new File(archive);
      // The name stands for the jar and the command "java", which as a shim may run any JDK.
      DiskCache.open(stem.getParentFile(), stem.getName() + System.getProperty("java.vm.version"));
      String given = System.getProperty(GIVEN);
      if (given != null && System.getProperty("java.vm.info", "").contains("sharing")) {
        markUsed(new File(given));
      } else if (claim(new File(archive + ".tried"))) {
        java(
            new File(NICE).canExecute() ? List.of(NICE) : List.of(),
            "-XX:DumpLoadedClassList=" + archive + ".classes",
            "-XX:TieredStopAtLevel=1",
            "-D" + ARCHIVE + "=" + archive,
            "-D" + JAR + "=" + System.getProperty(JAR),
            "-Dsun.misc.unsafe.memory.access=allow",
            "-Darrow.allocation.manager.type=Unsafe",
            rehearsal);
      }
    } catch (IOException | RuntimeException | Error noFileOrProcessOrThread) {
      // The next start is as slow as this one.
    }
  }

  /** An archive's time is that of its last use. Only a start after a pause pays for pruning. */
  private static void markUsed(File archive) {
    boolean isAfterPause = isOlder(archive, BETWEEN_TRIES);
    if (archive.setLastModified(System.currentTimeMillis()) && isAfterPause) {
      prune(archive.getParentFile());
    }
  }

  /** Of several processes that race, one creates the file. */
  private static boolean claim(File mark) throws IOException {
    if (mark.exists() && isOlder(mark, BETWEEN_TRIES)) {
      mark.delete();
    }
    return mark.createNewFile();
  }

  private static boolean isOlder(File file, Duration age) {
    return Math.abs(System.currentTimeMillis() - file.lastModified()) > age.toMillis();
  }

  /** Archives the classes that this process has loaded. The archive appears whole or not at all. */
  public static void dump() throws IOException, InterruptedException {
    Path archive = Path.of(System.getProperty(ARCHIVE));
    Path folder = Objects.requireNonNull(archive.getParent());
    Path loaded = Path.of(archive + ".classes");
    Path list = Files.createTempFile(folder, archive.getFileName() + ".", ".tmp");
    Path made = Files.createTempFile(folder, archive.getFileName() + ".", ".tmp");
    try {
      Files.write(list, archivable(Files.readString(loaded)));
      Process dump =
          java(
              List.of(),
              "-Xshare:dump",
              "-XX:SharedClassListFile=" + list,
              "-XX:SharedArchiveFile=" + made);
      if (dump.waitFor(LONGEST_STEP.toSeconds(), TimeUnit.SECONDS) && dump.exitValue() == 0) {
        made.toFile().setWritable(true);
        Path named = Path.of(archive + "-" + Files.size(made) + ".jsa");
        Files.move(made, named, StandardCopyOption.ATOMIC_MOVE);
      }
      dump.destroyForcibly();
    } finally {
      List.of(loaded, list, made).forEach(path -> path.toFile().delete());
      prune(folder.toFile());
    }
  }

  /** The JVM still adds to its list, so the last line may be cut short. */
  private static List<String> archivable(String classes) {
    // Commons Math is compiled for Java 5, and Java 17 links such classes wrongly from an
    // archive.
    return classes
        .substring(0, classes.lastIndexOf('\n'))
        .lines()
        .filter(line -> !line.contains("/math3/"))
        .toList();
  }

  /** Removes what is outdated or too much. Only files that localqr would make are touched. */
  static void prune(File folder) {
    File[] files = Objects.requireNonNullElse(folder.listFiles(), new File[0]);
    Arrays.sort(files, Comparator.comparingLong(File::lastModified).reversed());
    Set<String> stems = new HashSet<>();
    long bytes = 0;
    for (File file : files) {
      String name = file.getName();
      boolean isUseless;
      if (name.matches("localqr-[0-9a-f]+-[0-9]+\\.jsa")) {
        boolean isReplaced = !stems.add(name.substring(0, name.lastIndexOf('-')));
        bytes += isReplaced ? 0 : file.length();
        isUseless = isReplaced || bytes > MOST_BYTES || isOlder(file, LONGEST_UNUSED);
      } else if (name.matches("localqr-[0-9]+\\.numbers")) {
        isUseless = isOlder(file, LONGEST_UNUSED);
      } else {
        isUseless =
            name.matches("localqr-[0-9a-f]+\\.(tried|classes|crash|[0-9]+\\.tmp)")
                && isOlder(file, BETWEEN_TRIES);
      }
      if (isUseless) {
        file.delete();
      }
    }
  }

  /** A JVM like this one, which shares no stream with the host. */
  private static Process java(List<String> launcher, String... arguments) throws IOException {
    List<String> command = new ArrayList<>(launcher);
    command.addAll(
        List.of(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-Xbootclasspath/a:" + System.getProperty(JAR),
            "-XX:" + (System.getProperty(OOPS) == null ? "-" : "+") + "UseCompressedOops",
            "-XX:+UseSerialGC",
            "-XX:-UsePerfData",
            "-XX:ErrorFile=" + System.getProperty(ARCHIVE) + ".crash",
            // Small enough for a limit on processors or on address space.
            "-XX:ActiveProcessorCount=2",
            "-XX:ReservedCodeCacheSize=64m",
            "-Xmx256m",
            "-Djdk.lang.processReaperUseDefaultStackSize=true",
            "--add-opens=java.base/java.nio=ALL-UNNAMED"));
    command.addAll(List.of(arguments));
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .directory(new File(System.getProperty(ARCHIVE)).getParentFile())
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.DISCARD);
    // They may name an agent or a port that is meant for one process.
    builder
        .environment()
        .keySet()
        .removeAll(List.of("JAVA_TOOL_OPTIONS", "_JAVA_OPTIONS", "JDK_JAVA_OPTIONS", "CLASSPATH"));
    builder.environment().put("MALLOC_ARENA_MAX", "1");
    Process process = builder.start();
    process.getOutputStream().close();
    return process;
  }
}
