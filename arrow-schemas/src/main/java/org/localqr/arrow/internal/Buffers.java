package org.localqr.arrow.internal;

import org.apache.arrow.memory.ArrowBuf;
import org.apache.arrow.memory.ReferenceManager;

/** Arrow buffers that own nothing. An allocator's books would take longer than a small call. */
public final class Buffers {
  private Buffers() {}

  /** The memory must outlive the buffer. Its own {@code slice} does not work: borrow the part. */
  public static ArrowBuf borrow(long address, long bytes) {
    return new ArrowBuf(ReferenceManager.NO_OP, null, bytes, address);
  }
}
