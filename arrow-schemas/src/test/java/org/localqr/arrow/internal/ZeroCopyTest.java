package org.localqr.arrow.internal;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import org.apache.arrow.memory.ArrowBuf;
import org.junit.jupiter.api.Test;
import org.localqr.internal.data.Column;

class ZeroCopyTest {
  @Test
  void aColumnReadsAndWritesTheHostsMemoryInPlace() {
    try (Arena host = new Arena()) {
      ArrowBuf memory = host.allocate(3 * Double.BYTES);
      ArrowColumn column = ArrowColumn.at(memory.memoryAddress(), 3);
      assertEquals(memory.memoryAddress(), column.address());
      column.fill(Column.of(1, 2, 3));
      assertEquals(2, memory.getDouble(Double.BYTES));
      memory.setDouble(0, 7);
      assertArrayEquals(new double[] {7, 2, 3}, column.values());
    }
  }
}
