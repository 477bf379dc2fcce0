package org.localqr.py4j.internal;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.MappedByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.WritableByteChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.apache.arrow.memory.ArrowBuf;
import org.apache.arrow.memory.util.MemoryUtil;
import org.localqr.arrow.internal.Buffers;
import org.localqr.arrow.internal.Frame;

/**
 * Shared memory that stays mapped for one small call after another, since making a file would take
 * longer than the answer. Its first half holds the request, and its second the response.
 */
final class Mailbox {
  private final MappedByteBuffer memory;
  private final int half;

  Mailbox(Path path) throws IOException {
    try (FileChannel channel =
        FileChannel.open(path, StandardOpenOption.READ, StandardOpenOption.WRITE)) {
      memory = channel.map(FileChannel.MapMode.READ_WRITE, 0, channel.size());
    }
    half = memory.capacity() / 2;
  }

  /** Valid as long as this mailbox is reachable. */
  ArrowBuf request() {
    return Buffers.borrow(MemoryUtil.getByteBufferAddress(memory), half);
  }

  /** Says whether there was room. */
  boolean offer(Frame response) throws IOException {
    if (response.bytes() > half) {
      return false;
    }
    response.write(new Slot(memory.slice(half, half)));
    return true;
  }

  private record Slot(ByteBuffer memory) implements WritableByteChannel {
    @Override
    public int write(ByteBuffer source) {
      int bytes = source.remaining();
      memory.put(source);
      return bytes;
    }

    @Override
    public boolean isOpen() {
      return true;
    }

    @Override
    public void close() {}
  }
}
