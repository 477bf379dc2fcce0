package org.localqr.internal.wire;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.localqr.internal.data.Column;
import org.localqr.internal.numeric.Numbers;

/**
 * The states of many groups in a few long columns, so that their number does not slow a message.
 * For each name, "values.NAME" joins the groups' numbers and "sizes.NAME" counts them, with -1
 * where a group has none; "texts.NAME" has a line for each group.
 */
final class Packed {
  private Packed() {}

  static Values pack(Values[] states) {
    Values packed = new Values();
    for (String name :
        Arrays.stream(states).flatMap(state -> state.names().stream()).distinct().toList()) {
      if (Arrays.stream(states).anyMatch(state -> state.isText(name))) {
        packed.put(
            "texts." + name,
            Labels.join(
                Arrays.stream(states)
                    .map(state -> state.has(name) ? state.text(name) : "")
                    .toList()));
      } else {
        packed.put(
            "sizes." + name,
            Arrays.stream(states)
                .mapToDouble(state -> state.has(name) ? state.column(name).size() : -1)
                .toArray());
        packed.put(
            "values." + name,
            Numbers.joined(
                Arrays.stream(states)
                    .filter(state -> state.has(name))
                    .map(state -> state.numbers(name))
                    .toArray(double[][]::new)));
      }
    }
    return packed;
  }

  /** The columns of the result are views of the packed ones. */
  static Values[] unpack(Values packed, int groups) {
    Values[] states = Stream.generate(Values::new).limit(groups).toArray(Values[]::new);
    for (String name : packed.under("texts.").names()) {
      List<String> texts = Labels.split(packed.text("texts." + name));
      IntStream.range(0, Math.min(groups, texts.size()))
          .filter(g -> !texts.get(g).isEmpty())
          .forEach(g -> states[g].put(name, texts.get(g)));
    }
    for (String name : packed.under("sizes.").names()) {
      double[] sizes = packed.get("sizes." + name).finite(groups);
      Column all = packed.column("values." + name);
      for (int group = 0, start = 0; group < groups; group++) {
        packed
            .get("sizes." + name)
            .require(sizes[group] <= all.size() - start, "no more than there are values");
        if (sizes[group] >= 0) {
          states[group].put(name, all.slice(start, (int) sizes[group]));
          start += (int) sizes[group];
        }
      }
    }
    return states;
  }
}
