package org.localqr.arrow.internal;

import java.util.ArrayDeque;
import java.util.Deque;
import org.apache.arrow.memory.ArrowBuf;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.memory.ForeignAllocation;
import org.apache.arrow.memory.RootAllocator;

/** Owns the Arrow buffers of one call, and releases them all, newest first, when it is closed. */
public final class Arena implements AutoCloseable {
  private final BufferAllocator allocator = new RootAllocator();
  private final Deque<Runnable> releases = new ArrayDeque<>();

  /** A buffer on foreign memory, which must stay valid until this arena is closed. */
  public ArrowBuf borrow(long address, long bytes) {
    if (bytes == 0) {
      return allocator.getEmpty();
    }
    return own(
        allocator.wrapForeignAllocation(
            new ForeignAllocation(bytes, address) {
              @Override
              protected void release0() {}
            }));
  }

  /** A new buffer of exactly this size. */
  ArrowBuf allocate(long bytes) {
    return own(allocator.buffer(bytes)).slice(0, bytes);
  }

  private ArrowBuf own(ArrowBuf buffer) {
    onClose(buffer::close);
    return buffer;
  }

  public ArrowColumn column(long address, int size) {
    return new ArrowColumn(borrow(address, (long) size * Double.BYTES));
  }

  public void onClose(Runnable release) {
    releases.push(release);
  }

  @Override
  public void close() {
    while (!releases.isEmpty()) {
      releases.pop().run();
    }
    allocator.close();
  }
}
