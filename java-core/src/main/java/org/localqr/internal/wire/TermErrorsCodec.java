package org.localqr.internal.wire;

import java.util.List;
import org.localqr.internal.geometry.Axes;
import org.localqr.internal.geometry.AxisPair;
import org.localqr.internal.terms.LevelErrors;
import org.localqr.internal.terms.Response;
import org.localqr.internal.terms.SharedErrors;
import org.localqr.internal.terms.SpreadLink;
import org.localqr.internal.terms.joint.PairPlaces;
import org.localqr.internal.terms.joint.SumPosterior;
import org.localqr.internal.terms.joint.TermPlaces;

/** The errors of all levels of a compact additive model, on a {@link Tape}. */
final class TermErrorsCodec {
  private TermErrorsCodec() {}

  static void put(Tape.Writer tape, List<LevelErrors> levels) {
    SharedErrors shared = levels.get(0).shared();
    Response response = shared.response();
    SpreadLink link = shared.link();
    tape.flag(response.isLog)
        .numbers(response.origin)
        .arrays(response.masses)
        .array(response.range);
    tape.numbers(shared.origin(), shared.unit());
    tape.flag(link.isLinear()).numbers(link.origin(), link.lowest(), link.highest());
    tape.numbers(shared.typicalSpread(), shared.freedom());
    put(tape, shared.centre());
    put(tape, shared.spread());
    tape.list(
        shared.parts(),
        part -> {
          put(tape, part.guidePlaces());
          tape.array(part.guide())
              .array(part.knots())
              .array(part.spreadTerm())
              .numbers(part.newVariance());
        });
    tape.list(
        shared.pairs(),
        grid -> {
          tape.numbers(grid.axes().first(), grid.axes().second());
          put(tape, grid.first());
          put(tape, grid.second());
        });
    tape.list(
        levels,
        level -> {
          put(tape, level.corrections());
          tape.numbers(
              level.height(),
              level.lever(),
              level.inflation(),
              level.ofHeight(),
              level.ofOwnHeight());
        });
  }

  static List<LevelErrors> read(Tape.Reader tape, Axes axes) {
    SharedErrors shared =
        new SharedErrors(
            axes,
            new Response(tape.flag(), tape.number(), tape.arrays(), tape.array()),
            tape.number(),
            tape.number(),
            new SpreadLink(tape.flag(), tape.number(), tape.number(), tape.number()),
            tape.number(),
            tape.number(),
            posterior(tape),
            posterior(tape),
            tape.list(
                () ->
                    new SharedErrors.Part(
                        places(tape), tape.array(), tape.array(), tape.array(), tape.number())),
            tape.list(
                () ->
                    new PairPlaces(
                        new AxisPair((int) tape.number(), (int) tape.number()),
                        places(tape),
                        places(tape))));
    return tape.list(
        () ->
            new LevelErrors(
                shared,
                posterior(tape),
                tape.number(),
                tape.number(),
                tape.number(),
                tape.number(),
                tape.number()));
  }

  private static void put(Tape.Writer tape, SumPosterior sum) {
    tape.array(sum.intercept());
    tape.list(
        sum.parts(),
        part -> {
          put(tape, part.places());
          tape.array(part.estimates())
              .table(part.columns())
              .table(part.jumps())
              .array(part.means());
        });
    tape.array(sum.roots());
    tape.list(
        sum.turns(),
        turn ->
            tape.numbers(turn.wide())
                .symmetric(turn.covariance())
                .array(turn.variances())
                .array(turn.shares())
                .arrays(turn.crossed()));
    tape.symmetric(sum.plain());
  }

  private static SumPosterior posterior(Tape.Reader tape) {
    return new SumPosterior(
        tape.array(),
        tape.list(
            () -> {
              TermPlaces places = places(tape);
              return new SumPosterior.Part(
                  places,
                  tape.array(),
                  tape.table(places.knots()),
                  tape.table(places.knots()),
                  tape.array());
            }),
        tape.array(),
        tape.list(
            () ->
                new SumPosterior.Turn(
                    (int) tape.number(),
                    tape.symmetric(),
                    tape.array(),
                    tape.array(),
                    tape.arrays())),
        tape.symmetric());
  }

  private static void put(Tape.Writer tape, TermPlaces places) {
    tape.array(places.knots())
        .flag(places.isCategory())
        .numbers(places.period())
        .flag(places.hasGaps());
  }

  private static TermPlaces places(Tape.Reader tape) {
    return new TermPlaces(tape.array(), tape.flag(), tape.number(), tape.flag());
  }
}
