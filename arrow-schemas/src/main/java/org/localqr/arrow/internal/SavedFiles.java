package org.localqr.arrow.internal;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.WritableByteChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.TreeSet;
import java.util.zip.CRC32;
import org.apache.arrow.memory.ArrowBuf;
import org.localqr.LqrException;
import org.localqr.internal.data.Column;
import org.localqr.internal.data.Limits;
import org.localqr.internal.run.Monitor;
import org.localqr.internal.wire.Operations;
import org.localqr.internal.wire.ResultCodec;
import org.localqr.internal.wire.Values;

/** Saved fits and calibrations: messages with a checksum, checked in full when they are loaded. */
public final class SavedFiles {
  private static final String CHECKSUM_KEY = "localqr.checksum";
  private static final int CHUNK = 1 << 16;

  /** Four columns of the most rows, and as much again for the fits of groups. */
  private static final long LARGEST_FILE = 8L * Double.BYTES * Limits.ROWS;

  private SavedFiles() {}

  public static void save(Values contents, Path path) {
    AtomicFiles.write(path, Umask.of(contents), channel -> write(contents, channel));
  }

  /** Writes the bytes of a saved file. */
  public static void write(Values contents, WritableByteChannel channel) throws IOException {
    Values saved = groups(contents);
    MessageWriter.write(saved.put(CHECKSUM_KEY, checksum(saved)), channel);
  }

  /** Reads the bytes of a saved file. */
  public static Values read(byte[] bytes) {
    try (Arena arena = new Arena()) {
      ArrowBuf file = arena.allocate(bytes.length);
      file.setBytes(0, bytes);
      return checked(MessageReader.read(file, arena)).detached();
    }
  }

  private static Values checked(Values message) {
    Values contents = groups(message);
    if (!message.isText(CHECKSUM_KEY) || !message.text(CHECKSUM_KEY).equals(checksum(contents))) {
      throw MessageReader.damaged();
    }
    return contents;
  }

  /** A refusal calls the file {@code shownAs}, since a host may have written it for the user. */
  public static Values load(Path path, String shownAs, Monitor monitor) {
    try (Arena arena = new Arena()) {
      Values contents = checked(MessageReader.read(readWhole(path, arena), arena));
      verify(contents, monitor);
      return contents.detached();
    } catch (IOException e) {
      throw new LqrException("cannot load " + shownAs + ": " + AtomicFiles.reason(e));
    } catch (LqrException e) {
      throw new LqrException("cannot load " + shownAs + ": " + e.getMessage());
    }
  }

  public static Values load(byte[] bytes, Monitor monitor) {
    try {
      Values contents = read(bytes);
      verify(contents, monitor);
      return contents;
    } catch (LqrException e) {
      throw new LqrException("cannot load the bytes: " + e.getMessage());
    }
  }

  private static void verify(Values contents, Monitor monitor) {
    Schemas.Kind kind = Schemas.savedKind(contents);
    kind.check(contents.under(kind.prefix()));
    if (kind == Schemas.Kind.FIT) {
      Operations.run("verify", contents, monitor);
    } else {
      ResultCodec.readCalibration(contents);
    }
  }

  private static Values groups(Values message) {
    Values contents = new Values();
    for (Schemas.Kind kind : Schemas.Kind.values()) {
      contents.putAll(kind.prefix(), message.under(kind.prefix()));
    }
    return contents;
  }

  private static ArrowBuf readWhole(Path path, Arena arena) throws IOException {
    if (Files.exists(path) && !Files.isRegularFile(path)) {
      throw new LqrException("it is not a regular file");
    }
    try (InputStream in = Files.newInputStream(path)) {
      byte[] chunk = in.readNBytes(MessageReader.MAGIC.length);
      // A foreign file is judged by its first bytes, without reading the rest.
      long size = Arrays.equals(chunk, MessageReader.MAGIC) ? Files.size(path) : chunk.length;
      Limits.require("its size in bytes", size, LARGEST_FILE);
      ArrowBuf file = arena.allocate(size);
      for (long position = 0; position < size; position += chunk.length) {
        chunk = position == 0 ? chunk : in.readNBytes((int) Math.min(CHUNK, size - position));
        if (chunk.length == 0) {
          throw MessageReader.damaged();
        }
        file.setBytes(position, chunk);
      }
      return file;
    }
  }

  /** CRC-32 of each name and its value, in the order of the names, as eight hex digits. */
  private static String checksum(Values contents) {
    CRC32 crc = new CRC32();
    double[] block = new double[CHUNK / Double.BYTES];
    ByteBuffer bytes = ByteBuffer.allocate(CHUNK).order(ByteOrder.LITTLE_ENDIAN);
    for (String name : new TreeSet<>(contents.names())) {
      crc.update(name.getBytes(StandardCharsets.UTF_8));
      if (contents.isText(name)) {
        crc.update(contents.text(name).getBytes(StandardCharsets.UTF_8));
        continue;
      }
      Column column = contents.column(name);
      for (int from = 0; from < column.size(); from += block.length) {
        int length = Math.min(block.length, column.size() - from);
        column.read(from, block, length);
        bytes.asDoubleBuffer().put(block, 0, length);
        crc.update(bytes.array(), 0, length * Double.BYTES);
      }
    }
    return HexFormat.of().toHexDigits((int) crc.getValue());
  }
}
