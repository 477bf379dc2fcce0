package org.localqr.internal.query;

import org.localqr.LqrException;
import org.localqr.internal.data.Column;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.data.Role;

/** The distribution function: of given points and values, or else of the fitted rows. */
final class Centiles {
  private Centiles() {}

  static void requirePaired(Places places) {
    if (places.at().isEmpty() != (places.y() == null)) {
      throw new LqrException(
          (places.y() == null ? "y" : "at")
              + " is missing; give both at and y, or neither for the centiles of the fitted rows");
    }
  }

  static NamedColumns of(Question question) {
    requirePaired(question.places());
    Column given = question.places().y();
    AskedPoints points = given == null ? question.rows() : question.points();
    double[] y =
        points.atKnown(
            (given == null ? question.fit().rows().data().get(Role.RESPONSE).values() : given)
                .values());
    double[][] shares = {new double[y.length]};
    Distributions.of(question, false)
        .forEach(
            points.known(),
            (atPoint, i) -> shares[0][i] = Double.isNaN(y[i]) ? Double.NaN : atPoint.upTo(y[i]));
    new HiddenLevels(
            question.fit(), points.complete(), new double[] {Double.NaN}, () -> new double[][] {y})
        .warn(question.job());
    return NamedColumns.NONE.with(Predictions.ESTIMATE, points.spread(shares));
  }
}
