package org.localqr.arrow.internal;

import java.util.ArrayDeque;
import java.util.Deque;
import org.apache.arrow.memory.ArrowBuf;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.memory.RootAllocator;

/** Owns the Arrow buffers of one call, and releases them all, newest first, when it is closed. */
public final class Arena implements AutoCloseable {

  private final Deque<Runnable> releases = new ArrayDeque<>();
  private volatile boolean closed;

  /** A new buffer of exactly this size. */
  ArrowBuf allocate(long bytes) {
    BufferAllocator allocator = new RootAllocator();
    onClose(allocator::close);
    ArrowBuf buffer = allocator.buffer(bytes);
    onClose(buffer::close);
    return buffer.slice(0, bytes);
  }

  public void onClose(Runnable release) {
    releases.push(release);
  }

  /** Turns the use of memory that may have been freed into an error, where it would be a crash. */
  void requireOpen() {
    if (closed) {
      throw new IllegalStateException("a column was used after its request had ended");
    }
  }

  @Override
  public void close() {
    closed = true;
    while (!releases.isEmpty()) {
      releases.pop().run();
    }
  }
}
