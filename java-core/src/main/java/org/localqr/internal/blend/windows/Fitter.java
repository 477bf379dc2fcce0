package org.localqr.internal.blend.windows;

import java.util.function.IntFunction;
import org.localqr.internal.blend.bins.Bins;
import org.localqr.internal.run.Job;

/** Makes the fits in the windows of a tree. */
public interface Fitter {
  /** The fits to all folds. */
  TestableFits fits(int degree);

  /**
   * For each fold, the fits without it. If they are {@link TestableFits}, their own tests choose
   * their windows. If not, they keep the windows that all rows chose, and need exist only in those.
   * A {@link ByFold} is told of none.
   */
  IntFunction<WindowModels> heldOut(int degree, TestableFits whole, int[] chosen, Job job);

  /** Is called before the fits to all rows are tested on the whole tree. */
  default void preparePruning(Job job) {}

  /** Only these windows will be fitted without a fold. It comes before any such fit. */
  default void prepareFolds(int[] nodes, Job job) {}

  /** One that treats every fold as it treats all rows. */
  interface ByFold extends Fitter {
    /** The fits without a fold, or to {@link Bins#ALL}. */
    TestableFits fits(int degree, int fold);

    @Override
    default TestableFits fits(int degree) {
      return fits(degree, Bins.ALL);
    }

    @Override
    default IntFunction<WindowModels> heldOut(
        int degree, TestableFits whole, int[] chosen, Job job) {
      return fold -> fits(degree, fold);
    }
  }
}
