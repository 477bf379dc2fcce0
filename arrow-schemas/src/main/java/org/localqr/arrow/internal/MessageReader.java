package org.localqr.arrow.internal;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Objects;
import org.apache.arrow.flatbuf.Block;
import org.apache.arrow.flatbuf.Buffer;
import org.apache.arrow.flatbuf.CompressionType;
import org.apache.arrow.flatbuf.Field;
import org.apache.arrow.flatbuf.FloatingPoint;
import org.apache.arrow.flatbuf.Footer;
import org.apache.arrow.flatbuf.Message;
import org.apache.arrow.flatbuf.MessageHeader;
import org.apache.arrow.flatbuf.Precision;
import org.apache.arrow.flatbuf.RecordBatch;
import org.apache.arrow.flatbuf.Schema;
import org.apache.arrow.flatbuf.Type;
import org.apache.arrow.memory.ArrowBuf;
import org.localqr.LqrException;
import org.localqr.internal.wire.Values;

/**
 * Reads an Arrow IPC file in place. Arrow's own reader copies the body, and allocates whatever
 * sizes the file claims; this one checks each size against the file first.
 */
final class MessageReader {
  static final byte[] MAGIC = "ARROW1".getBytes(StandardCharsets.US_ASCII);

  /** Far more than a fit with the most levels has. */
  private static final int MOST_ENTRIES = 20_000;

  /** Room for the labels of the most groups. */
  private static final int LARGEST_HEADER = 1 << 28;

  /** Starts each header, and so a stream. */
  private static final int CONTINUATION = -1;

  private static final int TRAILER = Integer.BYTES + 6;

  private final ArrowBuf file;
  private final Arena arena;

  private MessageReader(ArrowBuf file, Arena arena) {
    this.file = file;
    this.arena = arena;
  }

  /** The columns of the result are views of {@code file}, valid until its arena is closed. */
  static Values read(ArrowBuf file, Arena arena) {
    try {
      return new MessageReader(file, arena).read();
    } catch (LqrException e) {
      throw e;
    } catch (RuntimeException e) {
      // Flatbuffers meets a bad offset with any of several exceptions, but stays inside its buffer.
      throw damaged();
    }
  }

  static LqrException damaged() {
    return new LqrException("it is damaged or truncated");
  }

  private static void require(boolean sound) {
    if (!sound) {
      throw damaged();
    }
  }

  private Values read() {
    long size = file.capacity();
    if (size < MAGIC.length || !Arrays.equals(bytes(0, MAGIC.length).array(), MAGIC)) {
      throw new LqrException(
          size >= Integer.BYTES && bytes(0, Integer.BYTES).getInt() == CONTINUATION
              ? "it is an Arrow IPC stream; write it as an Arrow IPC file"
              : "it is not an Arrow IPC file, so localqr did not write it");
    }
    require(Arrays.equals(bytes(size - MAGIC.length, MAGIC.length).array(), MAGIC));
    int footerSize = bytes(size - TRAILER, Integer.BYTES).getInt();
    Footer footer = Footer.getRootAsFooter(bytes(size - TRAILER - footerSize, footerSize));
    Schema schema = footer.schema();
    Values message = texts(schema);
    Schemas.checkFormat(message);
    int fields = schema.fieldsLength();
    require(fields >= 0 && fields <= MOST_ENTRIES);
    if (fields == 0) {
      return message;
    }
    for (int i = 0; i < fields; i++) {
      checkType(schema.fields(i));
    }
    Block block = blockWithTheRow(footer);
    RecordBatch batch = batch(block);
    if (batch.compression() != null) {
      throw new LqrException(
          "it is compressed with "
              + (batch.compression().codec() == CompressionType.ZSTD ? "zstd" : "lz4")
              + "; write it uncompressed, as lqr_save does");
    }
    require(batch.nodesLength() == 2 * fields && batch.buffersLength() == 4 * fields);
    ArrowBuf body = slice(file, block.offset() + block.metaDataLength(), block.bodyLength());
    long claimed = 0;
    for (int i = 0; i < fields; i++) {
      Field field = schema.fields(i);
      ArrowBuf values = values(field, batch, i, body);
      claimed += values.capacity();
      require(claimed <= body.capacity() && !message.has(Objects.requireNonNull(field.name())));
      message.put(field.name(), new ArrowColumn(values, arena));
    }
    return message;
  }

  /** Another writer may put empty batches around it. */
  private Block blockWithTheRow(Footer footer) {
    require(footer.recordBatchesLength() <= MOST_ENTRIES);
    Block found = null;
    long rows = 0;
    long headerBytes = 0;
    for (int i = 0; i < footer.recordBatchesLength(); i++) {
      Block block = footer.recordBatches(i);
      headerBytes += block.metaDataLength();
      require(headerBytes <= file.capacity());
      long length = batch(block).length();
      require(length >= 0 && length <= Integer.MAX_VALUE);
      rows += length;
      found = length > 0 ? block : found;
    }
    if (found == null || rows > 1) {
      throw new LqrException("it has " + rows + " rows, but localqr writes exactly one");
    }
    return found;
  }

  private RecordBatch batch(Block block) {
    // Before Arrow 0.15, a header began with its size alone.
    int prefix = bytes(block.offset(), Integer.BYTES).getInt() == CONTINUATION ? 8 : 4;
    Message header =
        Message.getRootAsMessage(bytes(block.offset() + prefix, block.metaDataLength() - prefix));
    require(header.headerType() == MessageHeader.RecordBatch);
    return (RecordBatch) header.header(new RecordBatch());
  }

  private static void checkType(Field field) {
    require(field.name().length() < 256);
    boolean isList = field.typeType() == Type.LargeList || field.typeType() == Type.List;
    require(!isList || field.childrenLength() == 1);
    if (!isList || !isDouble(field.children(0))) {
      throw new LqrException(
          "its column \""
              + field.name()
              + "\" has type "
              + typeName(field)
              + (isList ? " of " + typeName(field.children(0)) : "")
              + ", but must be a List or LargeList of doubles");
    }
  }

  private static boolean isDouble(Field field) {
    return field.dictionary() == null
        && field.typeType() == Type.FloatingPoint
        && ((FloatingPoint) field.type(new FloatingPoint())).precision() == Precision.DOUBLE;
  }

  private static String typeName(Field field) {
    if (field.dictionary() != null) {
      return "Dictionary";
    }
    return field.typeType() == Type.FloatingPoint
        ? "Float" + (16 << ((FloatingPoint) field.type(new FloatingPoint())).precision())
        : Type.name(field.typeType());
  }

  private static Values texts(Schema schema) {
    Values texts = new Values();
    require(schema.customMetadataLength() <= MOST_ENTRIES);
    long characters = 0;
    for (int i = 0; i < schema.customMetadataLength(); i++) {
      String key = schema.customMetadata(i).key();
      String text = schema.customMetadata(i).value();
      characters += key.length() + text.length();
      require(characters <= LARGEST_HEADER);
      texts.put(key, text);
    }
    return texts;
  }

  /** A list field has two nodes, and four buffers: validity, offsets, then those of its items. */
  private static ArrowBuf values(Field field, RecordBatch batch, int index, ArrowBuf body) {
    long count = batch.nodes(2 * index + 1).length();
    Buffer data = batch.buffers(4 * index + 3);
    require(batch.nodes(2 * index).length() == 1);
    if (batch.nodes(2 * index).nullCount() > 0 || batch.nodes(2 * index + 1).nullCount() > 0) {
      throw new LqrException(
          "its column \"" + field.name() + "\" has nulls, but a missing value must be NaN");
    }
    require(
        count >= 0
            && count <= Integer.MAX_VALUE
            && count * Double.BYTES <= data.length()
            && data.offset() % Double.BYTES == 0);
    return slice(body, data.offset(), count * Double.BYTES);
  }

  private static ArrowBuf slice(ArrowBuf buffer, long offset, long length) {
    require(
        offset >= 0
            && length >= 0
            && length <= buffer.capacity()
            && offset <= buffer.capacity() - length);
    return Buffers.borrow(buffer.memoryAddress() + offset, length);
  }

  private ByteBuffer bytes(long offset, int length) {
    require(length <= LARGEST_HEADER);
    ArrowBuf source = slice(file, offset, length);
    byte[] bytes = new byte[length];
    source.getBytes(0, bytes);
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }
}
