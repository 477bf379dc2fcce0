package org.localqr.arrow;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.memory.RootAllocator;
import org.apache.arrow.vector.complex.LargeListVector;
import org.apache.arrow.vector.ipc.ArrowFileReader;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.localqr.Calibration;
import org.localqr.CalibrationOptions;
import org.localqr.Fit;
import org.localqr.FitOptions;
import org.localqr.LocalQr;
import org.localqr.LqrException;
import org.localqr.Method;
import org.localqr.arrow.internal.AtomicFiles;
import org.localqr.arrow.internal.SavedFiles;
import org.localqr.internal.data.Stored;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.wire.ResultCodec;
import org.localqr.internal.wire.Values;

class LqrFilesTest {
  private static final double[] X = Numbers.grid(0, 1, 40);
  private static final double[] Y = Numbers.tabulate(40, i -> Math.sin(i * i));

  @TempDir Path folder;

  private Path saved(Fit fit) {
    Path path = folder.resolve("fit.arrow");
    LqrFiles.save(fit, path);
    return path;
  }

  @ParameterizedTest
  @EnumSource(Method.class)
  void aLoadedFitPredictsIdentically(Method method) {
    Fit fit = LocalQr.fit(X, Y, FitOptions.defaults().withMethod(method).withTau(0.7, 0.4));
    assertArrayEquals(fit.predict(X), LqrFiles.loadFit(saved(fit)).predict(X));
  }

  @Test
  void aFitLoadsFromTheBytesOfItsFile() throws IOException {
    Fit fit = LocalQr.fit(X, Y);
    byte[] bytes = Files.readAllBytes(saved(fit));
    assertArrayEquals(fit.predict(X), LqrFiles.loadFit(bytes).predict(X));
    for (int length : new int[] {0, 5, bytes.length / 2}) {
      assertThrows(LqrException.class, () -> LqrFiles.loadFit(Arrays.copyOf(bytes, length)));
    }
  }

  @Test
  void aCalibrationSurvivesAndIsNotMistakenForAFit() {
    Calibration calibration = LocalQr.calibrate(X, CalibrationOptions.defaults().withSamples(100));
    Path path = folder.resolve("calibration.arrow");
    LqrFiles.save(calibration, path);
    assertArrayEquals(
        calibration.criticalValues(), LqrFiles.loadCalibration(path).criticalValues());
    assertTrue(
        assertThrows(LqrException.class, () -> LqrFiles.loadFit(path))
            .getMessage()
            .contains("holds a calibration"));
  }

  @Test
  void arrowsOwnReaderAcceptsTheFile() throws IOException {
    try (BufferAllocator allocator = new RootAllocator();
        ArrowFileReader reader =
            new ArrowFileReader(FileChannel.open(saved(LocalQr.fit(X, Y))), allocator)) {
      assertTrue(reader.loadNextBatch());
      LargeListVector x = (LargeListVector) reader.getVectorSchemaRoot().getVector("data.x");
      assertEquals(Arrays.stream(X).boxed().toList(), x.getObject(0));
    }
  }

  @Test
  void aFailedWriteLeavesTheOldFileAndNothingElse() throws IOException {
    Path path = saved(LocalQr.fit(X, Y));
    byte[] before = Files.readAllBytes(path);
    assertThrows(
        LqrException.class,
        () ->
            AtomicFiles.write(
                path,
                channel -> {
                  channel.write(ByteBuffer.allocate(10));
                  throw new IOException("the disk is full");
                }));
    assertArrayEquals(before, Files.readAllBytes(path));
    try (Stream<Path> files = Files.list(folder)) {
      assertEquals(List.of(path), files.toList());
    }
  }

  @Test
  void aDamagedFileIsRefusedOrReadCorrectly() throws IOException {
    Fit fit = LocalQr.fit(X, Y);
    Path path = saved(fit);
    byte[] sound = Files.readAllBytes(path);
    SplittableRandom random = new SplittableRandom(1);
    int refused = 0;
    for (int round = 0; round < 4000; round++) {
      byte[] bytes =
          Arrays.copyOf(sound, round % 8 == 0 ? random.nextInt(sound.length) : sound.length);
      for (int i = 0; i < round % 4; i++) {
        int[] sizes = {
          -1, Integer.MAX_VALUE, Integer.MIN_VALUE, 0, random.nextInt(), random.nextInt(5000)
        };
        ByteBuffer.wrap(bytes)
            .order(ByteOrder.LITTLE_ENDIAN)
            .putInt(random.nextInt(sound.length / 4) * 4, sizes[random.nextInt(6)]);
      }
      Files.write(path, bytes);
      try {
        assertArrayEquals(fit.predict(X), LqrFiles.loadFit(path).predict(X));
      } catch (LqrException e) {
        assertTrue(e.getMessage().startsWith("cannot load"));
        refused++;
      }
    }
    assertTrue(refused > 2000);
  }

  @Test
  void aSoundFileWithSenselessContentsIsRefusedOrHarmless() {
    SplittableRandom random = new SplittableRandom(2);
    Path path = folder.resolve("senseless.arrow");
    int refused = 0;
    for (Method method : Method.values()) {
      Values contents =
          ResultCodec.write(
              Stored.contentsOf(LocalQr.fit(X, Y, FitOptions.defaults().withMethod(method))));
      for (String name : contents.names()) {
        for (double value : new double[] {Double.NaN, -1, 1e18}) {
          SavedFiles.save(
              contents.copy().put(name, Numbers.tabulate(random.nextInt(3), i -> value)), path);
          try {
            assertTrue(
                Arrays.stream(LqrFiles.loadFit(path).predict(X)[0]).allMatch(Double::isFinite),
                name);
          } catch (LqrException e) {
            refused++;
          }
        }
      }
    }
    assertTrue(refused > 100);
  }
}
