package org.localqr.arrow.internal;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import org.apache.arrow.memory.ArrowBuf;
import org.junit.jupiter.api.Test;
import org.localqr.internal.data.Column;

class ZeroCopyTest {
  @Test
  void aColumnReadsAndWritesTheHostsMemoryInPlace() {
    try (Arena host = new Arena()) {
      ArrowBuf memory = host.allocate(3 * Double.BYTES);
      ArrowColumn column = ArrowColumn.at(memory.memoryAddress(), 3, host);
      assertEquals(memory.memoryAddress(), column.address());
      column.fill(Column.of(1, 2, 3));
      assertEquals(2, memory.getDouble(Double.BYTES));
      memory.setDouble(0, 7);
      assertArrayEquals(new double[] {7, 2, 3}, column.values());
    }
  }

  @Test
  void aColumnThatIsUsedAfterItsRequestThrows() {
    ArrowColumn column;
    try (Arena request = new Arena()) {
      column = ArrowColumn.at(request.allocate(2 * Double.BYTES).memoryAddress(), 2, request);
    }
    assertThrows(IllegalStateException.class, column::values);
    assertThrows(IllegalStateException.class, () -> column.slice(1, 1).values());
    assertThrows(IllegalStateException.class, () -> column.fill(Column.of(1, 2)));
  }
}
