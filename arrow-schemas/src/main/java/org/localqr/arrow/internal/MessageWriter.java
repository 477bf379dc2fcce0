package org.localqr.arrow.internal;

import com.google.flatbuffers.FlatBufferBuilder;
import java.io.IOException;
import java.nio.channels.WritableByteChannel;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.arrow.flatbuf.Block;
import org.apache.arrow.flatbuf.Buffer;
import org.apache.arrow.flatbuf.Endianness;
import org.apache.arrow.flatbuf.Field;
import org.apache.arrow.flatbuf.FieldNode;
import org.apache.arrow.flatbuf.FloatingPoint;
import org.apache.arrow.flatbuf.Footer;
import org.apache.arrow.flatbuf.KeyValue;
import org.apache.arrow.flatbuf.LargeList;
import org.apache.arrow.flatbuf.Message;
import org.apache.arrow.flatbuf.MessageHeader;
import org.apache.arrow.flatbuf.MetadataVersion;
import org.apache.arrow.flatbuf.Precision;
import org.apache.arrow.flatbuf.RecordBatch;
import org.apache.arrow.flatbuf.Schema;
import org.apache.arrow.flatbuf.Type;
import org.localqr.internal.data.Column;
import org.localqr.internal.wire.Values;

/**
 * Writes a message as an Arrow IPC file, with the classes of Arrow's format. Its schemas and
 * vectors would load a JSON library, which takes longer than a first fit.
 */
final class MessageWriter {
  private static final int CONTINUATION = -1;

  /** The two offsets of a list with one item. */
  private static final int OFFSET_BYTES = 2 * Long.BYTES;

  private final List<String> names = new ArrayList<>();
  private final List<Column> columns = new ArrayList<>();
  private final Map<String, String> texts = new LinkedHashMap<>();
  private final ChannelWriter out;
  private long bodyBytes;

  private MessageWriter(Values message, WritableByteChannel channel) {
    out = new ChannelWriter(channel, Integer.MAX_VALUE);
    for (String name : message.names()) {
      if (message.isText(name)) {
        texts.put(name, message.text(name));
      } else {
        names.add(name);
        columns.add(message.column(name));
        bodyBytes += OFFSET_BYTES + (long) Double.BYTES * message.column(name).size();
      }
    }
    texts.put(Schemas.FORMAT_KEY, Integer.toString(Schemas.FORMAT));
  }

  static void write(Values message, WritableByteChannel channel) throws IOException {
    new MessageWriter(message, channel).writeFile();
  }

  private void writeFile() throws IOException {
    out.put(MessageReader.MAGIC);
    out.put(new byte[ChannelWriter.padding(MessageReader.MAGIC.length)]);
    FlatBufferBuilder schema = new FlatBufferBuilder();
    putHeader(schema, MessageHeader.Schema, schema(schema), 0);
    long start = out.position();
    FlatBufferBuilder batch = new FlatBufferBuilder();
    putHeader(batch, MessageHeader.RecordBatch, batch(batch), bodyBytes);
    byte[] footer = footer(start, (int) (out.position() - start));
    for (Column column : columns) {
      out.room(OFFSET_BYTES).putLong(0).putLong(column.size());
      out.put(column);
    }
    out.room(Long.BYTES).putInt(CONTINUATION).putInt(0);
    out.put(footer);
    out.room(Integer.BYTES).putInt(footer.length);
    out.put(MessageReader.MAGIC);
    out.flush();
  }

  private int schema(FlatBufferBuilder builder) {
    int[] fields = new int[names.size()];
    // All fields share one type and one child.
    int doubles = FloatingPoint.createFloatingPoint(builder, Precision.DOUBLE);
    int item = field(builder, "item", Type.FloatingPoint, doubles, children(builder));
    int items = children(builder, item);
    LargeList.startLargeList(builder);
    int list = LargeList.endLargeList(builder);
    for (int i = 0; i < fields.length; i++) {
      fields[i] = field(builder, names.get(i), Type.LargeList, list, items);
    }
    int[] pairs = new int[texts.size()];
    int next = 0;
    for (Map.Entry<String, String> text : texts.entrySet()) {
      pairs[next++] =
          KeyValue.createKeyValue(
              builder, builder.createString(text.getKey()), builder.createString(text.getValue()));
    }
    return Schema.createSchema(
        builder,
        Endianness.Little,
        Schema.createFieldsVector(builder, fields),
        Schema.createCustomMetadataVector(builder, pairs),
        0);
  }

  private static int field(
      FlatBufferBuilder builder, String name, byte kind, int type, int children) {
    return Field.createField(builder, builder.createString(name), true, kind, type, 0, children, 0);
  }

  private static int children(FlatBufferBuilder builder, int... fields) {
    return Field.createChildrenVector(builder, fields);
  }

  /** Flatbuffers writes its vectors backwards. No value is null, so validity buffers are empty. */
  private int batch(FlatBufferBuilder builder) {
    RecordBatch.startNodesVector(builder, 2 * columns.size());
    for (int i = columns.size() - 1; i >= 0; i--) {
      FieldNode.createFieldNode(builder, columns.get(i).size(), 0);
      FieldNode.createFieldNode(builder, 1, 0);
    }
    int nodes = builder.endVector();
    RecordBatch.startBuffersVector(builder, 4 * columns.size());
    long offset = bodyBytes;
    for (int i = columns.size() - 1; i >= 0; i--) {
      for (long bytes :
          new long[] {(long) Double.BYTES * columns.get(i).size(), 0, OFFSET_BYTES, 0}) {
        offset -= bytes;
        Buffer.createBuffer(builder, offset, bytes);
      }
    }
    int buffers = builder.endVector();
    RecordBatch.startRecordBatch(builder);
    RecordBatch.addLength(builder, 1);
    RecordBatch.addNodes(builder, nodes);
    RecordBatch.addBuffers(builder, buffers);
    return RecordBatch.endRecordBatch(builder);
  }

  private byte[] footer(long batchStart, int headerBytes) {
    FlatBufferBuilder builder = new FlatBufferBuilder();
    int schema = schema(builder);
    Footer.startDictionariesVector(builder, 0);
    int dictionaries = builder.endVector();
    Footer.startRecordBatchesVector(builder, 1);
    Block.createBlock(builder, batchStart, headerBytes, bodyBytes);
    int batches = builder.endVector();
    builder.finish(
        Footer.createFooter(builder, MetadataVersion.V5, schema, dictionaries, batches, 0));
    return builder.sizedByteArray();
  }

  private void putHeader(FlatBufferBuilder builder, byte kind, int header, long following)
      throws IOException {
    builder.finish(Message.createMessage(builder, MetadataVersion.V5, kind, header, following, 0));
    byte[] bytes = builder.sizedByteArray();
    out.room(Long.BYTES)
        .putInt(CONTINUATION)
        .putInt(bytes.length + ChannelWriter.padding(bytes.length));
    out.put(bytes);
    out.put(new byte[ChannelWriter.padding(bytes.length)]);
  }
}
