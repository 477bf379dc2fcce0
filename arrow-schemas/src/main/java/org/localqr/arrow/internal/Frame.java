package org.localqr.arrow.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.channels.WritableByteChannel;
import java.util.ArrayList;
import java.util.List;
import org.apache.arrow.memory.ArrowBuf;
import org.localqr.internal.data.Column;
import org.localqr.internal.wire.Values;

/**
 * A message for a host in another process: a table of contents, and then one Arrow buffer for each
 * column. See docs/schemas.md. Unlike an IPC file, it takes a host microseconds to make or to read.
 */
public final class Frame {
  /** Two for each entry: the bytes of its name, then its doubles, or -1 less the bytes of text. */
  private final List<Integer> sizes = new ArrayList<>();

  private final List<byte[]> words = new ArrayList<>();
  private final List<Column> columns = new ArrayList<>();
  private final long bytes;

  public Frame(Values message) {
    long total = Long.BYTES;
    for (String name : message.names()) {
      sizes.add(addWord(name));
      if (message.isText(name)) {
        sizes.add(-1 - addWord(message.text(name)));
      } else {
        columns.add(message.column(name));
        sizes.add(message.column(name).size());
        total += (long) Double.BYTES * message.column(name).size();
      }
    }
    for (byte[] word : words) {
      total += word.length;
    }
    bytes = total + ChannelWriter.padding(total) + (long) Integer.BYTES * sizes.size();
  }

  private int addWord(String text) {
    byte[] word = text.getBytes(UTF_8);
    words.add(word);
    return word.length;
  }

  public long bytes() {
    return bytes;
  }

  public void write(WritableByteChannel channel) throws IOException {
    ChannelWriter out = new ChannelWriter(channel, bytes);
    out.room(Long.BYTES).putLong(sizes.size() / 2);
    for (int size : sizes) {
      out.room(Integer.BYTES).putInt(size);
    }
    for (byte[] word : words) {
      out.put(word);
    }
    out.put(new byte[ChannelWriter.padding(out.position())]);
    for (Column column : columns) {
      out.put(column);
    }
    out.flush();
  }

  /** The columns of the result are views of {@code frame}, valid until the arena is closed. */
  public static Values read(ArrowBuf frame, Arena arena) {
    int count = Math.toIntExact(frame.getLong(0));
    long word = Long.BYTES * (1L + count);
    long buffer = word;
    for (int i = 0; i < count; i++) {
      buffer += size(frame, 2 * i) + Math.max(0, -1L - size(frame, 2 * i + 1));
    }
    buffer += ChannelWriter.padding(buffer);
    Values message = new Values();
    for (int i = 0; i < count; i++) {
      String name = text(frame, word, size(frame, 2 * i));
      word += size(frame, 2 * i);
      int size = size(frame, 2 * i + 1);
      if (size < 0) {
        message.put(name, text(frame, word, -1 - size));
        word += -1 - size;
      } else {
        long end = buffer + (long) Double.BYTES * size;
        frame.checkBytes(buffer, end);
        message.put(name, ArrowColumn.at(frame.memoryAddress() + buffer, size, arena));
        buffer = end;
      }
    }
    return message;
  }

  private static int size(ArrowBuf frame, int index) {
    return frame.getInt(Long.BYTES + (long) Integer.BYTES * index);
  }

  private static String text(ArrowBuf frame, long offset, int length) {
    byte[] word = new byte[length];
    frame.getBytes(offset, word);
    return new String(word, UTF_8);
  }
}
