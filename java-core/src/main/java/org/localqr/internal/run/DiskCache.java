package org.localqr.internal.run;

import java.io.File;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.function.Supplier;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/**
 * A few numbers that are dear to compute, kept for the user's later processes. A file holds the
 * numbers, their key and a checksum. So one that is stale, damaged or half written is just a miss.
 */
public final class DiskCache {
  /** Keys share this many files, so that the folder stays small. */
  private static final int FILES = 64;

  private static final int MOST_BYTES = 1 << 14;

  private static volatile DiskCache ofProcess = new DiskCache(null, "");

  private final @Nullable File folder;
  private final String build;

  DiskCache(@Nullable File folder, String build) {
    this.folder = folder;
    this.build = build;
  }

  /** Until this is called, nothing is kept. Only the user may be able to write the folder. */
  public static void open(File folder, String build) {
    ofProcess = new DiskCache(folder, build);
  }

  public static DiskCache ofProcess() {
    return ofProcess;
  }

  /** The {@code count} numbers under a key, which must name all that they depend on. */
  public double[] get(String key, int count, Supplier<double[]> compute) {
    if (folder == null) {
      return compute.get();
    }
    File file = new File(folder, "localqr-" + Math.floorMod(key.hashCode(), FILES) + ".numbers");
    // To open a pipe of that name would wait for ever.
    if (file.exists() && !file.isFile()) {
      return compute.get();
    }
    double[] found = read(file, key, count);
    if (found != null) {
      return found;
    }
    double[] computed = compute.get();
    try (OutputStream stream = new FileOutputStream(file)) {
      stream.write(contents(key, computed));
    } catch (IOException unwritable) {
      // The next process computes them again.
    }
    return computed;
  }

  private double @Nullable [] read(File file, String key, int count) {
    try (InputStream stream = new FileInputStream(file)) {
      byte[] bytes = stream.readNBytes(MOST_BYTES);
      double[] numbers = new double[count];
      if (bytes.length < count * Double.BYTES) {
        return null;
      }
      ByteBuffer.wrap(bytes).asDoubleBuffer().get(numbers);
      return Arrays.equals(bytes, contents(key, numbers)) ? numbers : null;
    } catch (IOException missing) {
      return null;
    }
  }

  private byte[] contents(String key, double[] numbers) {
    byte[] name = (build + " " + key).getBytes(StandardCharsets.UTF_8);
    ByteBuffer buffer =
        ByteBuffer.allocate(numbers.length * Double.BYTES + name.length + Long.BYTES);
    for (double number : numbers) {
      buffer.putDouble(number);
    }
    CRC32 checksum = new CRC32();
    checksum.update(buffer.put(name).array());
    return buffer.putLong(checksum.getValue()).array();
  }
}
