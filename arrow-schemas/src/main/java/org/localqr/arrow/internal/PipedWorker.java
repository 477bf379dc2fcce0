package org.localqr.arrow.internal;

import java.io.DataInputStream;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.channels.WritableByteChannel;
import org.apache.arrow.memory.ArrowBuf;
import org.localqr.internal.run.Daemons;
import org.localqr.internal.run.Monitor;
import org.localqr.internal.wire.Values;

/**
 * The Java process of a forked R worker, in which the parent's JVM cannot run. Requests and
 * responses are {@link Frame}s, each after its number of bytes as a double. They travel both ways
 * through the socket that is standard input, where no notice of the JVM can get between them. The
 * process ends when that socket closes, even in the middle of a call.
 */
public final class PipedWorker {
  private static final int CHUNK = 1 << 16;

  private PipedWorker() {}

  public static void main(String[] none) {
    DataInputStream in = new DataInputStream(new FileInputStream(FileDescriptor.in));
    WritableByteChannel out = new FileOutputStream(FileDescriptor.in).getChannel();
    try {
      while (true) {
        long bytes = (long) Double.longBitsToDouble(Long.reverseBytes(in.readLong()));
        Arena arena = new Arena();
        Values request = Frame.read(received(in, arena.allocate(bytes)), arena);
        Daemons.run(() -> answer(request, arena, out));
      }
    } catch (IOException closed) {
      Runtime.getRuntime().halt(0);
    } finally {
      Runtime.getRuntime().halt(1);
    }
  }

  private static ArrowBuf received(DataInputStream in, ArrowBuf frame) throws IOException {
    byte[] chunk = new byte[(int) Math.min(CHUNK, frame.capacity())];
    for (long from = 0; from < frame.capacity(); from += chunk.length) {
      int length = (int) Math.min(chunk.length, frame.capacity() - from);
      in.readFully(chunk, 0, length);
      frame.setBytes(from, chunk, 0, length);
    }
    return frame;
  }

  private static void answer(Values request, Arena arena, WritableByteChannel out) {
    Values response;
    try (arena) {
      String operation = request.text("operation");
      response = Service.handle(operation, request.without("operation"), new Monitor()).detached();
    } catch (RuntimeException | Error e) {
      response = Call.failed(e);
    }
    try {
      Frame frame = new Frame(response);
      ChannelWriter size = new ChannelWriter(out, Double.BYTES);
      size.room(Double.BYTES).putDouble((double) frame.bytes());
      size.flush();
      frame.write(out);
    } catch (IOException | RuntimeException | Error e) {
      // R would wait for the rest.
      Runtime.getRuntime().halt(1);
    }
  }
}
