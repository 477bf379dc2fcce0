package org.localqr.arrow.internal;

import java.util.Objects;
import org.apache.arrow.memory.ArrowBuf;
import org.apache.arrow.memory.util.MemoryUtil;
import org.localqr.internal.data.Column;

/** An Arrow buffer of doubles on memory that somebody else owns, read and written in place. */
public final class ArrowColumn implements Column {
  private static final int BLOCK = 1 << 14;

  private final ArrowBuf data;

  /** {@code data} holds exactly the values, and must stay open while they are used. */
  ArrowColumn(ArrowBuf data) {
    this.data = data;
  }

  /** On memory that must stay valid while it is used. */
  static ArrowColumn at(long address, int size) {
    return new ArrowColumn(Buffers.borrow(address, (long) size * Double.BYTES));
  }

  /** The address of the first value. */
  public long address() {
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
