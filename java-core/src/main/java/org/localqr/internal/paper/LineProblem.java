package org.localqr.internal.paper;

import java.util.List;
import java.util.stream.Stream;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.geometry.Line;
import org.localqr.internal.local.Window;
import org.localqr.internal.local.solver.LocalSolver;

/** Local fits along one predictor. With a period, the sample is unrolled. */
public record LineProblem(Line domain, SortedRows sample, Plan plan)
    implements LocalProblem<LineLocalFit> {
  public Window window() {
    return new Window(sample, plan.kernel(), domain.period());
  }

  @Override
  public List<LineLocalFit> newFits(int count) {
    LocalSolver solver = plan.target().solver();
    return Stream.generate(() -> new LineLocalFit(this, solver)).limit(count).toList();
  }
}
