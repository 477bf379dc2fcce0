package org.localqr.internal.distribution;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.localqr.internal.blend.outline.Profile;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.estimate.BlendModel;
import org.localqr.internal.estimate.Model;
import org.localqr.internal.options.Option;

/**
 * How the quantile function at any point is put together: from posts, which are the {@link Anchors}
 * and the fitted levels in one order, and from the profile between them. {@link Law} does it.
 */
public final class Distribution {
  /** An anchor gives way to a fitted level within this share of the gap between two anchors. */
  private static final double NEAR = 0.4;

  /** Levels this close differ only by rounding. */
  private static final double SAME = 1e-13;

  /**
   * A level, placed once for all points.
   *
   * @param post the last post at or below it, or -1
   * @param share of the way to the next post; beyond the posts, the height past the nearest
   */
  public record Level(int post, double share) {}

  /** Either an anchor or a fitted level, by its number; the other is -1. */
  private record Post(double level, int anchor, int fitted) {}

  final Anchors anchors;

  /** For each post: its level, its height in the profile, and its number as in {@link Post}. */
  final double[] levels;

  final double[] heights;
  final int[] anchorOf;
  final int[] fittedOf;
  final int[] fittedPosts;

  /**
   * For each anchor's post, its share of the way between the fitted or outermost ones around it.
   */
  final double[] sharesOfGap;

  final double[] anchorHeights;

  /** For each anchor, the post at or below its level, but never the last. */
  final int[] postNear;

  /** For each post, the nearest fitted one at or below it and at or above it, or -1. */
  final int[] fittedBelow;

  final int[] fittedAbove;

  /** For each post, where it lies among the anchors alone. */
  final Level[] amongAnchors;

  final boolean isBent;
  final boolean hasPiles;
  public final double lowest;
  public final double highest;

  /** Through the fitted levels of a model, which must not cross. */
  public static Distribution through(Model model, Anchors anchors) {
    boolean isBent = model.spec().isStraight();
    return new Distribution(
        model,
        isBent && model instanceof BlendModel blend ? Bends.clearOf(blend, anchors) : anchors,
        model.spec().levels());
  }

  /** Of the anchors alone, which are what was calibrated. */
  public static Distribution free(Model model, Anchors anchors) {
    return new Distribution(model, anchors, new double[0]);
  }

  private Distribution(Model model, Anchors anchors, double[] fitted) {
    this.anchors = anchors;
    isBent = model.spec().isStraight();
    double[] bounds = model.spec().get(Option.BOUNDS);
    lowest = Math.max(bounds[0], anchors.masses().floor());
    highest = Math.min(bounds[1], anchors.masses().ceiling());
    // Their levels follow the share of a pile, which need not have the shape. An additive
    // model does not spread a pile evenly.
    hasPiles =
        !model.spec().has(Option.SHAPE)
            && !model.spec().isAdditive()
            && !anchors.masses().isEmpty();
    Post[] posts = posts(anchors.levels(), fitted);
    int count = posts.length;
    levels = Arrays.stream(posts).mapToDouble(Post::level).toArray();
    heights = Arrays.stream(levels).map(this::heightOf).toArray();
    anchorOf = Arrays.stream(posts).mapToInt(Post::anchor).toArray();
    fittedOf = Arrays.stream(posts).mapToInt(Post::fitted).toArray();
    fittedPosts = IntStream.range(0, count).filter(post -> fittedOf[post] >= 0).toArray();
    anchorHeights = Arrays.stream(anchors.levels()).map(this::heightOf).toArray();
    amongAnchors =
        Arrays.stream(heights)
            .mapToObj(height -> placed(anchorHeights, height))
            .toArray(Level[]::new);
    postNear =
        Arrays.stream(anchorHeights)
            .mapToInt(height -> Math.min(placed(heights, height).post(), count - 2))
            .map(post -> Math.max(post, 0))
            .toArray();
    fittedBelow = new int[count];
    fittedAbove = new int[count];
    for (int i = 0, j = count - 1; j >= 0; i++, j--) {
      fittedBelow[i] = fittedOf[i] >= 0 ? i : i > 0 ? fittedBelow[i - 1] : -1;
      fittedAbove[j] = fittedOf[j] >= 0 ? j : i > 0 ? fittedAbove[j + 1] : -1;
    }
    sharesOfGap =
        Numbers.tabulate(
            count,
            post -> {
              double from = heights[Math.max(0, fittedBelow[post])];
              double to = heights[fittedAbove[post] < 0 ? count - 1 : fittedAbove[post]];
              return to > from ? (heights[post] - from) / (to - from) : 0;
            });
  }

  private static Post[] posts(double[] levels, double[] fitted) {
    List<Post> posts = new ArrayList<>();
    IntStream.range(0, fitted.length).forEach(j -> posts.add(new Post(fitted[j], -1, j)));
    double[] scores = Arrays.stream(fitted).map(Numbers::normalQuantile).toArray();
    double[] own = Arrays.stream(levels).map(Numbers::normalQuantile).toArray();
    for (int k = 0; k < levels.length; k++) {
      double score = own[k];
      // The outermost anchors keep the levels within them in the range of y.
      double reach =
          k == 0 || k == levels.length - 1
              ? 1e-9
              : NEAR * Math.min(score - own[k - 1], own[k + 1] - score);
      if (Arrays.stream(scores).noneMatch(other -> Math.abs(other - score) < reach)) {
        posts.add(new Post(levels[k], k, -1));
      }
    }
    return posts.stream().sorted(Comparator.comparingDouble(Post::level)).toArray(Post[]::new);
  }

  double heightOf(double level) {
    return anchors.profile().heightAt(Profile.logit(level));
  }

  private static Level placed(double[] heights, double height) {
    int post = Numbers.firstAbove(heights, height) - 1;
    double past = height - heights[Math.max(0, post)];
    return new Level(
        post,
        post < 0 || post == heights.length - 1 ? past : past / (heights[post + 1] - heights[post]));
  }

  /** The number of a level among some others, or -1. */
  public static int among(double[] fitted, double tau) {
    return IntStream.range(0, fitted.length)
        .filter(j -> Math.abs(fitted[j] - tau) < SAME)
        .findFirst()
        .orElse(-1);
  }

  public Level atLogit(double logit) {
    return placed(heights, anchors.profile().heightAt(logit));
  }

  public Level at(double tau) {
    int post = among(levels, tau);
    return post >= 0 ? new Level(post, 0) : atLogit(Profile.logit(tau));
  }

  public Anchors anchors() {
    return anchors;
  }
}
