package org.localqr.arrow.internal;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Objects;
import org.apache.arrow.flatbuf.Block;
import org.apache.arrow.flatbuf.Buffer;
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
public final class MessageReader {
  static final byte[] MAGIC = "ARROW1".getBytes(StandardCharsets.US_ASCII);

  /** Far more than a fit with the most levels has. */
  private static final int MOST_ENTRIES = 20_000;

  /** Room for the labels of the most groups. */
  private static final int LARGEST_HEADER = 1 << 28;

  private static final int TRAILER = Integer.BYTES + 6;

  private final ArrowBuf file;
  private final Arena arena;

  private MessageReader(ArrowBuf file, Arena arena) {
    this.file = file;
    this.arena = arena;
  }

  /** The columns of the result are views of {@code file}, valid until its arena is closed. */
  public static Values read(ArrowBuf file, Arena arena) {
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
      throw new LqrException("it is not an Arrow IPC file, so localqr did not write it");
    }
    require(Arrays.equals(bytes(size - MAGIC.length, MAGIC.length).array(), MAGIC));
    int footerSize = bytes(size - TRAILER, Integer.BYTES).getInt();
    Footer footer = Footer.getRootAsFooter(bytes(size - TRAILER - footerSize, footerSize));
    Schema schema = footer.schema();
    Values message = texts(schema);
    Schemas.checkFormat(message);
    int fields = schema.fieldsLength();
    require(fields >= 0 && fields <= MOST_ENTRIES && footer.recordBatchesLength() == 1);

    Block block = footer.recordBatches(0);
    Message header =
        Message.getRootAsMessage(bytes(block.offset() + 8, block.metaDataLength() - 8));
    require(header.headerType() == MessageHeader.RecordBatch);
    RecordBatch batch = (RecordBatch) header.header(new RecordBatch());
    require(
        batch.compression() == null
            && batch.nodesLength() == 2 * fields
            && batch.buffersLength() == 4 * fields);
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
    require(
        field.typeType() == Type.LargeList
            && field.childrenLength() == 1
            && field.name().length() < 256);
    Field item = field.children(0);
    require(
        item.typeType() == Type.FloatingPoint
            && ((FloatingPoint) item.type(new FloatingPoint())).precision() == Precision.DOUBLE);
    long count = batch.nodes(2 * index + 1).length();
    Buffer data = batch.buffers(4 * index + 3);
    require(batch.nodes(2 * index).length() == 1 && batch.nodes(2 * index + 1).nullCount() == 0);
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
