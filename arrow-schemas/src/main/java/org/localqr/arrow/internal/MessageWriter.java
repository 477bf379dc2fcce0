package org.localqr.arrow.internal;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.WritableByteChannel;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.arrow.memory.ArrowBuf;
import org.apache.arrow.vector.ipc.WriteChannel;
import org.apache.arrow.vector.ipc.message.ArrowBlock;
import org.apache.arrow.vector.ipc.message.ArrowFieldNode;
import org.apache.arrow.vector.ipc.message.ArrowFooter;
import org.apache.arrow.vector.ipc.message.ArrowRecordBatch;
import org.apache.arrow.vector.ipc.message.MessageSerializer;
import org.apache.arrow.vector.types.pojo.Field;
import org.apache.arrow.vector.types.pojo.Schema;
import org.localqr.internal.data.Column;
import org.localqr.internal.wire.Values;

/** Writes a message as an Arrow IPC file. */
public final class MessageWriter {
  private static final int CHUNK = 1 << 16;

  private MessageWriter() {}

  public static void write(Values message, WritableByteChannel channel) throws IOException {
    List<Field> fields = new ArrayList<>();
    Map<String, String> texts = new LinkedHashMap<>();
    List<ArrowFieldNode> nodes = new ArrayList<>();
    List<ArrowBuf> buffers = new ArrayList<>();
    try (Arena arena = new Arena()) {
      for (String name : message.names()) {
        if (message.isText(name)) {
          texts.put(name, message.text(name));
        } else {
          Column column = message.column(name);
          fields.add(Schemas.listField(name));
          nodes.addAll(List.of(new ArrowFieldNode(1, 0), new ArrowFieldNode(column.size(), 0)));
          addBuffers(column, arena, buffers);
        }
      }
      texts.put(Schemas.FORMAT_KEY, Integer.toString(Schemas.FORMAT));
      try (ArrowRecordBatch batch = new ArrowRecordBatch(1, nodes, buffers)) {
        writeFile(new Schema(fields, texts), batch, new CopyingChannel(channel));
      }
    }
  }

  private static void addBuffers(Column column, Arena arena, List<ArrowBuf> buffers) {
    long bytes = (long) column.size() * Double.BYTES;
    ArrowBuf offsets = arena.allocate(2L * Long.BYTES);
    offsets.setLong(0, 0);
    offsets.setLong(Long.BYTES, column.size());
    ArrowBuf data =
        column instanceof ArrowColumn shared
            ? arena.borrow(shared.address(), bytes)
            : arena.allocate(bytes);
    if (!(column instanceof ArrowColumn)) {
      arena.column(data).fill(column);
    }
    ArrowBuf allValid = arena.allocate(0);
    buffers.addAll(
        List.of(
            allValid, offsets.writerIndex(offsets.capacity()), allValid, data.writerIndex(bytes)));
  }

  private static void writeFile(Schema schema, ArrowRecordBatch batch, WriteChannel out)
      throws IOException {
    out.write(MessageReader.MAGIC);
    out.align();
    MessageSerializer.serialize(out, schema);
    ArrowBlock block = MessageSerializer.serialize(out, batch);
    out.writeIntLittleEndian(MessageSerializer.IPC_CONTINUATION_TOKEN);
    out.writeIntLittleEndian(0);
    long footerSize = out.write(new ArrowFooter(schema, List.of(), List.of(block)), false);
    out.writeIntLittleEndian((int) footerSize);
    out.write(MessageReader.MAGIC);
  }

  /** Arrow's channel needs a JVM flag, which is missing when another R package started the JVM. */
  private static final class CopyingChannel extends WriteChannel {
    CopyingChannel(WritableByteChannel channel) {
      super(channel);
    }

    @Override
    public void write(ArrowBuf buffer) throws IOException {
      long size = buffer.readableBytes();
      byte[] chunk = new byte[(int) Math.min(CHUNK, size)];
      for (long from = 0; from < size; from += CHUNK) {
        int length = (int) Math.min(CHUNK, size - from);
        buffer.getBytes(from, chunk, 0, length);
        write(ByteBuffer.wrap(chunk, 0, length));
      }
    }
  }
}
