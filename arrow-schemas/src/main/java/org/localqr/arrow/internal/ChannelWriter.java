package org.localqr.arrow.internal;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.WritableByteChannel;
import org.localqr.internal.data.Column;

/** Writes bytes and columns to a channel, in little-endian chunks. */
final class ChannelWriter {
  private static final int CHUNK = 1 << 15;

  private final WritableByteChannel channel;
  private final ByteBuffer pending;
  private long flushed;

  /** A small {@code expectedBytes} only saves the time to allocate a whole chunk. */
  ChannelWriter(WritableByteChannel channel, long expectedBytes) {
    this.channel = channel;
    int size = (int) Math.min(CHUNK, expectedBytes + 2 * Long.BYTES);
    pending = ByteBuffer.allocate(size).order(ByteOrder.LITTLE_ENDIAN);
  }

  /** What fills this many bytes up to a multiple of eight. */
  static int padding(long bytes) {
    return Math.floorMod(-bytes, Long.BYTES);
  }

  void put(Column column) throws IOException {
    double[] block = new double[Math.min(column.size(), pending.capacity() / Double.BYTES)];
    for (int from = 0; from < column.size(); from += block.length) {
      int length = Math.min(block.length, column.size() - from);
      column.read(from, block, length);
      room(length * Double.BYTES).asDoubleBuffer().put(block, 0, length);
      pending.position(pending.position() + length * Double.BYTES);
    }
  }

  void put(byte[] bytes) throws IOException {
    for (int from = 0; from < bytes.length; from += pending.capacity()) {
      int length = Math.min(pending.capacity(), bytes.length - from);
      room(length).put(bytes, from, length);
    }
  }

  long position() {
    return flushed + pending.position();
  }

  /** The buffer into which to put this many bytes: any number up to two longs. */
  ByteBuffer room(int bytes) throws IOException {
    if (pending.remaining() < bytes) {
      flush();
    }
    return pending;
  }

  void flush() throws IOException {
    flushed += pending.position();
    pending.flip();
    while (pending.hasRemaining()) {
      channel.write(pending);
    }
    pending.clear();
  }
}
