package org.localqr.spark;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.function.MapPartitionsFunction;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Row;

/**
 * Puts a query at rows of any groups, and keeps their order.
 *
 * @param models the rows of the table of models, by {@link Keys#comparedIn}
 */
record AskPartition(Broadcast<Map<Object, List<Row>>> models, AskGroup work)
    implements MapPartitionsFunction<Row, Row> {
  @Override
  public Iterator<Row> call(Iterator<Row> rows) {
    return work.inBatches(rows, this::answered);
  }

  private Stream<Row> answered(List<Row> batch) {
    List<List<Row>> answers = new ArrayList<>(Collections.nCopies(batch.size(), List.of()));
    IntStream.range(0, batch.size())
        .boxed()
        .collect(Collectors.groupingBy(i -> Keys.comparedIn(batch.get(i), work.modelColumn())))
        .forEach(
            (key, places) -> {
              List<List<Row>> own =
                  work.answered(
                      work.model(models.value().getOrDefault(key, List.of()).iterator()),
                      places.stream().map(batch::get).toList());
              IntStream.range(0, own.size()).forEach(i -> answers.set(places.get(i), own.get(i)));
            });
    return answers.stream().flatMap(List::stream);
  }
}
