package org.localqr.internal.model.options;

import java.util.HashMap;
import java.util.Map;
import org.localqr.internal.data.Argument;

/** The options that were given, for data with some number of predictors. Reading one checks it. */
public record Options(Map<Option<?>, Argument> given, int predictors) {
  public static final Options NONE = new Options(Map.of(), 1);

  /** Caches keep options after their request has ended, so none may view the host's memory. */
  public Options {
    Map<Option<?>, Argument> own = new HashMap<>(given);
    own.replaceAll((option, argument) -> argument.detached());
    given = own;
  }

  public Options forPredictors(int count) {
    return new Options(given, Math.max(1, count));
  }

  public Options with(Option<?> option, Argument argument) {
    Map<Option<?>, Argument> more = new HashMap<>(given);
    more.put(option, argument);
    return new Options(more, predictors);
  }

  public Options with(Option<?> option, double... numbers) {
    return with(option, Argument.of(option.name, numbers.clone()));
  }

  public Options with(Option<?> option, Enum<?> choice) {
    return with(option, new Argument(option.name, Argument.label(choice)));
  }

  public Options without(Option<?> option) {
    Map<Option<?>, Argument> fewer = new HashMap<>(given);
    fewer.remove(option);
    return new Options(fewer, predictors);
  }

  public boolean has(Option<?> option) {
    return given.containsKey(option);
  }

  public <T> T get(Option<T> option) {
    return has(option) ? option.check.apply(argument(option), predictors) : option.fallback;
  }

  /** The option as it was given, for a check that involves more than itself. */
  public Argument argument(Option<?> option) {
    return given.getOrDefault(option, new Argument(option.name, null));
  }
}
