package org.localqr.arrow.internal;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import org.junit.jupiter.api.Test;

class ExplanationsTest {
  @Test
  void aThreadThatCannotStartIsNotBlamedOnTheHeap() {
    List<String> said = Service.explain(new OutOfMemoryError("unable to create native thread"));
    assertEquals("java", said.get(0));
    assertTrue(said.get(1).contains("ulimit -u"), said.get(1));
  }

  @Test
  void aClassThatCannotBeInitialisedShowsWhy() {
    Error failure = new ExceptionInInitializerError(new IllegalStateException("no allocator"));
    assertTrue(Service.explain(failure).get(1).contains("no allocator"));
  }
}
