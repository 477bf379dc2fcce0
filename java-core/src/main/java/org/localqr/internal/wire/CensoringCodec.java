package org.localqr.internal.wire;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.localqr.LqrException;
import org.localqr.internal.censoring.Censoring;
import org.localqr.internal.censoring.FollowUp;
import org.localqr.internal.censoring.KaplanMeier;
import org.localqr.internal.censoring.LimitTree;

/** The entries of a fit's {@link Censoring}. docs/schemas.md lists them. */
final class CensoringCodec {
  static final String COUNTS = "censored";
  private static final String STAND_INS = "stand_ins";
  private static final String FOLLOW_UP = "follow_up";

  /** No tree that was grown is as deep. */
  private static final int DEEPEST = 100;

  private CensoringCodec() {}

  static Values put(Values state, Censoring censoring) {
    if (censoring.standIns().length > 0) {
      state.put(STAND_INS, censoring.standIns());
    }
    if (censoring.isEmpty()) {
      return state;
    }
    FollowUp followUp = censoring.followUp();
    Tape.Writer tape = new Tape.Writer(List.of()).array(followUp.typical());
    write(tape, followUp.below());
    write(tape, followUp.above());
    tape.numbers(followUp.censored());
    return state
        .put(COUNTS, new double[] {censoring.left(), censoring.right()})
        .put(FOLLOW_UP, tape.column());
  }

  private static void write(Tape.Writer tape, LimitTree tree) {
    if (tree instanceof LimitTree.Split split) {
      tape.numbers(split.axis()).flag(split.isCategory()).array(split.first());
      write(tape, split.low());
      write(tape, split.high());
    } else if (tree instanceof LimitTree.Leaf leaf) {
      tape.numbers(-1).array(leaf.limits().times()).array(leaf.limits().survival());
    }
  }

  static double[] standIns(Values state) {
    return state.has(STAND_INS) ? state.numbers(STAND_INS) : new double[0];
  }

  static Censoring read(Values state, double[] standIns, double[] periods) {
    if (!state.has(COUNTS)) {
      return Censoring.NONE.with(standIns, FollowUp.COMPLETE);
    }
    double[] counts = state.get(COUNTS).finite(2);
    FollowUp followUp =
        Tape.whole(
            () -> {
              Tape.Reader tape = new Tape.Reader(state.numbers(FOLLOW_UP), List.of());
              double[] typical = tape.array();
              Objects.checkIndex(Math.abs(typical.length - periods.length), 1);
              return new FollowUp(
                  tree(tape, periods.length, 0),
                  tree(tape, periods.length, 0),
                  periods,
                  typical,
                  tape.number());
            },
            () -> new LqrException(FOLLOW_UP + " is damaged"));
    return new Censoring((int) counts[0], (int) counts[1], standIns, followUp);
  }

  private static LimitTree tree(Tape.Reader tape, int predictors, int depth) {
    Objects.checkIndex(depth, DEEPEST);
    int axis = (int) tape.number();
    if (axis < 0) {
      double[] times = tape.array();
      return new LimitTree.Leaf(new KaplanMeier(times, Arrays.copyOf(tape.array(), times.length)));
    }
    boolean isCategory = tape.flag();
    double[] first = tape.array();
    Objects.checkIndex(0, first.length);
    return new LimitTree.Split(
        Objects.checkIndex(axis, predictors),
        isCategory,
        first,
        tree(tape, predictors, depth + 1),
        tree(tape, predictors, depth + 1));
  }
}
