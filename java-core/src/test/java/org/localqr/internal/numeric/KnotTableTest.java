package org.localqr.internal.numeric;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class KnotTableTest {
  @Test
  void thinningFollowsAJumpWithFewKnotsAndKeepsWhatComesAfterThem() {
    double[] knots = new SplittableRandom(1).doubles(1000).sorted().toArray();
    knots[600] = knots[599];
    double[] function =
        Numbers.tabulate(1001, i -> i == 1000 ? 7 : Math.sin(9 * knots[i]) + (i < 600 ? 0 : 1));
    KnotTable thinned =
        KnotTable.whole(function).thinned(knots, (knot, errors) -> Math.abs(errors[0]) <= 1e-3);
    assertArrayEquals(function, thinned.functions()[0], 1e-3);
    assertTrue(thinned.kept().length < 80, thinned.kept().length + " knots");
    assertArrayEquals(
        thinned.functions(),
        KnotTable.restored(knots, thinned.kept(), thinned.atKept()).functions());
  }
}
