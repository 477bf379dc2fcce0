package org.localqr.arrow.internal;

import java.util.Objects;
import org.apache.arrow.memory.ArrowBuf;
import org.apache.arrow.memory.util.MemoryUtil;
import org.localqr.internal.data.Column;

/** An Arrow buffer of doubles on memory that somebody else owns, read and written in place. */
public final class ArrowColumn implements Column {
  private static final int BLOCK = 1 << 14;

  private final ArrowBuf data;
  private final Arena arena;

  /** {@code data} holds exactly the values, and must stay valid until the arena is closed. */
  ArrowColumn(ArrowBuf data, Arena arena) {
    this.data = data;
    this.arena = arena;
  }

  /** On memory that must stay valid until the arena is closed. */
  static ArrowColumn at(long address, int size, Arena arena) {
    return new ArrowColumn(Buffers.borrow(address, (long) size * Double.BYTES), arena);
  }

  /** The address of the first value. Every read and write asks for it, so a late one throws. */
  public long address() {
    arena.requireOpen();
    return data.memoryAddress();
  }

  @Override
  public int size() {
    return (int) (data.capacity() / Double.BYTES);
  }

  @Override
  public void read(int from, double[] target, int length) {
    // One check for the block: Arrow's check of each value would cost more than the read.
    Objects.checkFromIndexSize(from, length, size());
    long start = address() + (long) from * Double.BYTES;
    for (int i = 0; i < length; i++) {
      target[i] = Double.longBitsToDouble(MemoryUtil.getLong(start + (long) i * Double.BYTES));
    }
  }

  /** Overwrites the values with those of a column of the same size. */
  public void fill(Column source) {
    Objects.checkFromIndexSize(0, source.size(), size());
    double[] block = new double[Math.min(BLOCK, source.size())];
    for (int from = 0; from < source.size(); from += BLOCK) {
      int length = Math.min(BLOCK, source.size() - from);
      source.read(from, block, length);
      long start = address() + (long) from * Double.BYTES;
      for (int i = 0; i < length; i++) {
        MemoryUtil.putLong(start + (long) i * Double.BYTES, Double.doubleToRawLongBits(block[i]));
      }
    }
  }
}
