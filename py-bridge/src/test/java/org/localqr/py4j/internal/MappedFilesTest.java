package org.localqr.py4j.internal;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.apache.arrow.memory.ArrowBuf;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.localqr.LqrException;
import org.localqr.arrow.internal.Arena;
import org.localqr.arrow.internal.ArrowColumn;
import org.localqr.arrow.internal.Frame;
import org.localqr.internal.wire.Values;

class MappedFilesTest {
  @Test
  void aRequestOfTwoGibibytesIsRefusedWithTheLimit(@TempDir Path folder) throws IOException {
    Path path = folder.resolve("request");
    try (FileChannel file =
            FileChannel.open(
                path,
                StandardOpenOption.CREATE_NEW,
                StandardOpenOption.SPARSE,
                StandardOpenOption.WRITE);
        Arena arena = new Arena()) {
      file.write(ByteBuffer.allocate(1), Integer.MAX_VALUE);
      assertEquals(
          "the size of the request in bytes is 2147483648, above the limit of 2147483647",
          assertThrows(LqrException.class, () -> MappedFiles.map(path, arena)).getMessage());
    }
  }

  @Test
  void aWriteToTheFileIsSeenThroughTheMessage(@TempDir Path folder) throws IOException {
    Path path = folder.resolve("request");
    try (FileChannel file =
            FileChannel.open(path, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
        Arena arena = new Arena()) {
      new Frame(new Values().put("data.x_name", "größe").put("data.x", 1, 2, 3)).write(file);
      ArrowBuf mapping = MappedFiles.map(path, arena);
      ArrowColumn column = (ArrowColumn) Frame.read(mapping, arena).column("data.x");
      ByteBuffer seven =
          ByteBuffer.allocate(Double.BYTES).order(ByteOrder.LITTLE_ENDIAN).putDouble(0, 7);
      file.write(seven, column.address() - mapping.memoryAddress());
      assertArrayEquals(new double[] {7, 2, 3}, column.values());
    }
  }
}
