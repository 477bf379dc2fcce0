package org.localqr.internal.paper;

import java.util.List;
import org.localqr.internal.geometry.Region;

/**
 * What all exact local fits of one curve share.
 *
 * @param <F> the kind of fit that the domain has
 */
public interface LocalProblem<F extends LocalFit<F>> {
  Region domain();

  Plan plan();

  /** Fits for one thread to own. */
  List<F> newFits(int count);
}
