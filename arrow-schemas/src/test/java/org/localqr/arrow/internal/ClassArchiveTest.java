package org.localqr.arrow.internal;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.time.Duration;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ClassArchiveTest {
  @TempDir File folder;

  private void make(String name, int megabytes, int daysOld) throws IOException {
    File file = new File(folder, name);
    try (RandomAccessFile contents = new RandomAccessFile(file, "rw")) {
      contents.setLength(megabytes * 1_000_000L);
    }
    assertTrue(
        file.setLastModified(System.currentTimeMillis() - Duration.ofDays(daysOld).toMillis()));
  }

  private Set<String> pruned() {
    ClassArchive.prune(folder);
    return Set.of(folder.list());
  }

  @Test
  void theArchivesThatWereUsedLastStayWithinSixtyMegabytes() throws IOException {
    for (int days = 0; days < 5; days++) {
      make("localqr-a" + days + "-1.jsa", 17, days);
    }
    make("localqr-a0-2.jsa", 17, 1);
    assertEquals(Set.of("localqr-a0-1.jsa", "localqr-a1-1.jsa", "localqr-a2-1.jsa"), pruned());
  }

  @Test
  void whatIsOutdatedGoesUnlessItIsAnothersFile() throws IOException {
    for (String name : Set.of("localqr-a-1.jsa", "localqr-7.numbers", "localqr-a.crash", "b.jsa")) {
      make(name, 1, 31);
    }
    make("localqr-b-1.jsa", 1, 29);
    make("localqr-8.numbers", 0, 29);
    assertEquals(Set.of("b.jsa", "localqr-b-1.jsa", "localqr-8.numbers"), pruned());
  }
}
