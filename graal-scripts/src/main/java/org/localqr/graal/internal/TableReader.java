package org.localqr.graal.internal;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import org.apache.arrow.compression.CommonsCompressionFactory;
import org.apache.arrow.flatbuf.Decimal;
import org.apache.arrow.flatbuf.Field;
import org.apache.arrow.flatbuf.Footer;
import org.apache.arrow.flatbuf.Int;
import org.apache.arrow.flatbuf.Type;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.vector.ipc.ArrowFileReader;
import org.apache.arrow.vector.types.pojo.Schema;
import org.localqr.LqrException;

/** Arrow's reader, for the sound files that it alone would take for damaged ones. */
final class TableReader extends ArrowFileReader {
  /** The size of the footer, and the closing "ARROW1". */
  private static final int TRAILER = Integer.BYTES + 6;

  private static final int STREAM_START = -1;

  /** A damaged file could nest its types without end. */
  private static final int DEEPEST = 8;

  private final FileChannel file;

  TableReader(FileChannel file, BufferAllocator allocator) {
    super(file, allocator, CommonsCompressionFactory.INSTANCE);
    this.file = file;
  }

  /** Arrow loads the first part of each dictionary, and none of those that extend it. */
  void completeDictionaries() throws IOException {
    int parts = getDictionaryBlocks().size();
    try {
      for (int part = dictionaries.size(); part < parts; part++) {
        loadDictionary(readDictionary());
      }
    } catch (UnsupportedOperationException e) {
      throw new LqrException("it has delta dictionaries of a type that cannot be read here");
    }
  }

  @Override
  protected Schema readSchema() throws IOException {
    ByteBuffer start = ByteBuffer.allocate(Integer.BYTES);
    if (file.read(start, 0) == Integer.BYTES && start.getInt(0) == STREAM_START) {
      throw new LqrException("it is an Arrow IPC stream; write it as an Arrow IPC (Feather) file");
    }
    refuseOddWidths();
    return super.readSchema();
  }

  private void refuseOddWidths() throws IOException {
    int size = before(0, TRAILER).getInt();
    org.apache.arrow.flatbuf.Schema schema = Footer.getRootAsFooter(before(TRAILER, size)).schema();
    for (int i = 0; i < schema.fieldsLength(); i++) {
      refuseOddWidth(schema.fields(i), schema.fields(i).name(), 0);
    }
  }

  /** Arrow for Java has no vectors for narrow decimals, nor for polars' integers of 128 bits. */
  private static void refuseOddWidth(Field field, String column, int depth) {
    String type = null;
    if (field.typeType() == Type.Decimal
        && field.type(new Decimal()) instanceof Decimal decimal
        && decimal.bitWidth() < 128) {
      type = "decimal" + decimal.bitWidth();
    } else if (field.typeType() == Type.Int
        && field.type(new Int()) instanceof Int integer
        && integer.bitWidth() > Long.SIZE) {
      type = (integer.isSigned() ? "Int" : "UInt") + integer.bitWidth();
    }
    if (type != null) {
      throw new LqrException(
          "column \""
              + column
              + "\" has type "
              + type
              + ", which cannot be read here; write it as decimal128 or as doubles");
    }
    for (int i = 0; i < field.childrenLength() && depth < DEEPEST; i++) {
      refuseOddWidth(field.children(i), column, depth + 1);
    }
  }

  /** Bytes that end some way before the end of the file. */
  private ByteBuffer before(int end, int size) throws IOException {
    long start = file.size() - end - size;
    if (start < 0 || size < 0) {
      throw new IllegalArgumentException("the footer is larger than the file");
    }
    ByteBuffer bytes = ByteBuffer.allocate(size).order(ByteOrder.LITTLE_ENDIAN);
    file.read(bytes, start);
    return bytes.flip();
  }
}
