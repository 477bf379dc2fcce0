package org.localqr.py4j.internal;

import java.io.IOException;
import java.lang.reflect.Field;
import java.nio.ByteBuffer;
import java.nio.MappedByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import org.apache.arrow.memory.ArrowBuf;
import org.apache.arrow.memory.util.MemoryUtil;
import org.localqr.arrow.internal.Arena;
import org.localqr.arrow.internal.Buffers;
import org.localqr.internal.data.Limits;

/** Maps files into Arrow buffers. */
final class MappedFiles {
  private MappedFiles() {}

  /** The file's own pages, until the arena is closed. */
  static ArrowBuf map(Path path, Arena arena) throws IOException {
    try (FileChannel channel = FileChannel.open(path)) {
      Limits.require("the size of the request in bytes", channel.size(), Integer.MAX_VALUE);
      MappedByteBuffer mapping = channel.map(FileChannel.MapMode.READ_ONLY, 0, channel.size());
      arena.onClose(() -> unmap(mapping));
      return Buffers.borrow(MemoryUtil.getByteBufferAddress(mapping), mapping.capacity());
    }
  }

  /**
   * Java 17 has no public way to unmap, and the collector would hold the shared memory for long.
   */
  private static void unmap(MappedByteBuffer mapping) {
    try {
      Class<?> unsafe = Class.forName("sun.misc.Unsafe");
      Field instance = unsafe.getDeclaredField("theUnsafe");
      instance.setAccessible(true);
      unsafe.getMethod("invokeCleaner", ByteBuffer.class).invoke(instance.get(null), mapping);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("this JVM cannot unmap files", e);
    }
  }
}
