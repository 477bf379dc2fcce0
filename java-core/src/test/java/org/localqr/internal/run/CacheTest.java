package org.localqr.internal.run;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class CacheTest {
  private final Cache<String, String> cache = new Cache<>(6, String::length);
  private final List<String> computed = new ArrayList<>();

  private void ask(String... keys) {
    for (String key : keys) {
      assertEquals(
          key,
          cache.get(
              key,
              () -> {
                computed.add(key);
                return key;
              }));
    }
  }

  @Test
  void theLeastRecentlyUsedGoesWhenItIsFull() {
    ask("aa", "bb", "cc", "aa", "dd", "aa", "cc", "bb");
    assertEquals(List.of("aa", "bb", "cc", "dd", "bb"), computed);
  }

  @Test
  void aResultAboveTheCapacityIsNotKeptAndDrivesNothingOut() {
    ask("aa", "too long", "too long", "aa");
    assertEquals(List.of("aa", "too long", "too long"), computed);
  }

  @Test
  void aFailureIsNotRemembered() {
    assertThrows(
        CancellationException.class,
        () ->
            cache.get(
                "aa",
                () -> {
                  throw new CancellationException();
                }));
    ask("aa", "aa");
    assertEquals(List.of("aa"), computed);
  }

  @Test
  void onlyTheLatestOffersWaitToBeAskedFor() {
    Cache<Integer, String> large = new Cache<>(1 << 20, String::length);
    large.offer(0, "offered");
    assertEquals("offered", large.get(0, () -> "computed"));
    IntStream.range(1, 100).forEach(key -> large.offer(key, "offered"));
    assertEquals(
        List.of("offered", "computed", "offered"),
        Stream.of(0, 1, 99).map(key -> large.get(key, () -> "computed")).toList());
  }
}
