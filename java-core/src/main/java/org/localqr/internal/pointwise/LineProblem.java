package org.localqr.internal.pointwise;

import java.util.List;
import java.util.stream.Stream;
import org.localqr.internal.calibration.Plan;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.geometry.Line;
import org.localqr.internal.solver.LocalSolver;
import org.localqr.internal.window.Window;

/** Local fits along one predictor. With a period, the sample is unrolled. */
public record LineProblem(Line domain, SortedRows sample, Plan plan)
    implements LocalProblem<LineRung> {
  public Window window() {
    return new Window(sample, plan.kernel(), domain.period());
  }

  @Override
  public List<LineRung> rungs(int count) {
    LocalSolver solver = plan.target().solver();
    return Stream.generate(() -> new LineRung(this, solver)).limit(count).toList();
  }
}
