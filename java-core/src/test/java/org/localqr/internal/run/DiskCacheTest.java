package org.localqr.internal.run;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

class DiskCacheTest {
  private static final double[] OLD = {0.1, -2};
  private static final double[] NEW = {3, 4};

  private static double[] get(Path folder, String build, String key, double[] ifMissing) {
    return new DiskCache(folder.toFile(), build).get(key, 2, () -> ifMissing);
  }

  private static File[] files(Path folder) {
    return Objects.requireNonNull(folder.toFile().listFiles());
  }

  @Test
  void onlyTheSameBuildAndKeyFindTheNumbers(@TempDir Path folder) {
    get(folder, "one", "Aa", OLD);
    assertArrayEquals(OLD, get(folder, "one", "Aa", NEW));
    assertArrayEquals(NEW, get(folder, "two", "Aa", NEW));
    // These two keys have one hash code, and so one file.
    assertArrayEquals(OLD, get(folder, "two", "BB", OLD));
    assertEquals(1, files(folder).length);
  }

  @Test
  void anyDamageIsAMissAndIsMended(@TempDir Path folder) throws IOException {
    get(folder, "one", "key", OLD);
    Path file = files(folder)[0].toPath();
    byte[] whole = Files.readAllBytes(file);
    for (int at = 0; at < whole.length; at++) {
      byte[] flipped = whole.clone();
      flipped[at] ^= 1;
      for (byte[] damaged : new byte[][] {flipped, Arrays.copyOf(whole, at)}) {
        Files.write(file, damaged);
        assertArrayEquals(NEW, get(folder, "one", "key", NEW));
        assertArrayEquals(NEW, get(folder, "one", "key", OLD));
      }
    }
  }

  @Test
  @Timeout(value = 5, unit = TimeUnit.MINUTES, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void aPipeInPlaceOfAFileIsAMiss(@TempDir Path folder) throws IOException, InterruptedException {
    get(folder, "one", "key", OLD);
    Path file = files(folder)[0].toPath();
    Files.delete(file);
    assertEquals(0, new ProcessBuilder("mkfifo", file.toString()).start().waitFor());
    assertArrayEquals(NEW, get(folder, "one", "key", NEW));
  }

  @Test
  void theFilesAreFewAndAMissingFolderDoesNoHarm(@TempDir Path folder) {
    for (int key = 0; key < 500; key++) {
      get(folder, "one", "key " + key, OLD);
    }
    assertEquals(64, files(folder).length);
    assertArrayEquals(NEW, get(folder.resolve("gone"), "one", "key", NEW));
  }
}
