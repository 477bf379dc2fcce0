package org.localqr.spark;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.localqr.FitOptions;
import org.localqr.LocalQr;
import org.localqr.LqrException;

class LqrSparkTest {
  @Test
  void javaCallersGetTheSingleMachineResult() {
    SparkSession spark =
        SparkSession.builder()
            .master("local[2]")
            .config("spark.ui.enabled", false)
            .config("spark.driver.host", "127.0.0.1")
            .config("spark.log.level", "ERROR")
            .config("spark.sql.shuffle.partitions", 2)
            .getOrCreate();
    try {
      Dataset<Row> data =
          spark
              .range(300)
              .selectExpr("id % 3 as site", "id as x", "sin(id / 40) + sin(id * id) as y");
      Dataset<Row> models =
          LqrSpark.fit(data, List.of("site"), List.of("x"), "y", Map.of("tau", 0.8));
      List<Row> rows = LqrSpark.predict(models, data).where("site = 1").collectAsList();
      Function<String, double[]> column =
          name -> rows.stream().mapToDouble(row -> row.<Number>getAs(name).doubleValue()).toArray();
      assertEquals(100, rows.size());
      assertArrayEquals(
          LocalQr.fit(column.apply("x"), column.apply("y"), FitOptions.defaults().withTau(0.8))
              .fitted()[0],
          column.apply("estimate"));
      assertThrows(
          LqrException.class,
          () -> LqrSpark.fit(data, List.of("site"), List.of("x"), "y", Map.of("tau", 8)));
    } finally {
      spark.stop();
    }
  }
}
