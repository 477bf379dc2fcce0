package org.localqr.internal.terms;

import java.util.stream.IntStream;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.terms.joint.PairBins;
import org.localqr.internal.terms.joint.PairPlaces;

/**
 * A pair's part of the pilot, at the nodes of its grid. See {@link StoredPilot}.
 *
 * @param term its number among the terms of the sums
 */
record StoredPair(int term, PairPlaces grid, double[] spreadTerm, double spreadShift) {
  static StoredPair of(LocationScale fit, int term) {
    PairBins bins = (PairBins) fit.centre.terms().get(term).bins;
    double[] own = fit.spread.sum.part(term);
    Numbers.addMultiple(own, fit.guideSlope(), fit.guide.parts().get(term));
    double[] cut =
        IntStream.range(0, own.length)
            .mapToDouble(node -> fit.spread.link.cutTerm(own[node]))
            .toArray();
    double shift = fit.spread.link.meanOf(cut, bins.shares);
    return new StoredPair(
        term, bins.grid, Numbers.tabulate(cut.length, node -> cut[node] - shift), shift);
  }
}
