package org.localqr.graal.internal;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.graalvm.polyglot.Context;
import org.graalvm.polyglot.Value;
import org.graalvm.polyglot.proxy.ProxyArray;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.data.Limits;

/**
 * Moves columns between a script and Java in bulk. A result lives in a buffer of little-endian
 * doubles, Arrow's layout, which only the garbage collector frees: a view of it keeps it alive.
 */
final class GuestArrays {
  private static final int CHUNK_BYTES = 1 << 16;

  private final boolean buffersAllowed;

  GuestArrays(Context context) {
    buffersAllowed = context.asValue(ByteBuffer.allocate(0)).hasBufferElements();
  }

  /** Each value becomes a String, a double[] or a String[]. */
  Map<String, Object> readEntries(Value pairs) {
    Map<String, Object> entries = new LinkedHashMap<>();
    for (long i = 0; i < pairs.getArraySize(); i++) {
      Value value = pairs.getArrayElement(i).getArrayElement(1);
      entries.put(pairs.getArrayElement(i).getArrayElement(0).asString(), read(value));
    }
    return entries;
  }

  private static Object read(Value value) {
    if (value.isString()) {
      return value.asString();
    }
    if (value.hasBufferElements()) {
      return doubles(value, 0, value.getBufferSize());
    }
    // A typed array of JavaScript may be a part of its buffer.
    return value.hasMember("byteOffset")
        ? doubles(
            value.getMember("buffer"),
            value.getMember("byteOffset").asLong(),
            value.getMember("byteLength").asLong())
        : texts(value);
  }

  private static double[] doubles(Value buffer, long offset, long size) {
    Limits.require("the number of values", size / Double.BYTES, Limits.RESULT_VALUES);
    double[] values = new double[(int) (size / Double.BYTES)];
    byte[] chunk = new byte[0];
    for (long from = 0; from < size; from += CHUNK_BYTES) {
      // GraalPy fills the whole array, whatever length it is asked for.
      int length = (int) Math.min(CHUNK_BYTES, size - from);
      chunk = chunk.length == length ? chunk : new byte[length];
      buffer.readBuffer(offset + from, chunk, 0, chunk.length);
      ByteBuffer.wrap(chunk)
          .order(ByteOrder.nativeOrder())
          .asDoubleBuffer()
          .get(values, (int) (from / Double.BYTES), chunk.length / Double.BYTES);
    }
    return values;
  }

  private static @Nullable String[] texts(Value list) {
    @Nullable String[] texts = new String[(int) list.getArraySize()];
    Arrays.setAll(texts, i -> list.getArrayElement(i).asString());
    return texts;
  }

  /** Triples of a name, a kind ("buffer", "numbers", "texts" or "other") and a value. */
  ProxyArray writeEntries(Map<String, Object> entries) {
    List<Object> triples = new ArrayList<>();
    entries.forEach(
        (name, value) -> {
          if (value instanceof double[] numbers) {
            triples.add(
                buffersAllowed
                    ? ProxyArray.fromArray(name, "buffer", buffer(numbers))
                    : ProxyArray.fromArray(
                        name,
                        "numbers",
                        ProxyArray.fromArray(Arrays.stream(numbers).boxed().toArray())));
          } else if (value instanceof String[] texts) {
            triples.add(
                ProxyArray.fromArray(name, "texts", ProxyArray.fromArray((Object[]) texts)));
          } else {
            triples.add(ProxyArray.fromArray(name, "other", value));
          }
        });
    return ProxyArray.fromList(triples);
  }

  private static ByteBuffer buffer(double[] numbers) {
    ByteBuffer buffer =
        ByteBuffer.allocate(numbers.length * Double.BYTES).order(ByteOrder.nativeOrder());
    buffer.asDoubleBuffer().put(numbers);
    return buffer;
  }
}
