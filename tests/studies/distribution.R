# The tables for the queries about the distribution. Run from the top folder, by `make distribution`.
library(localqr)
for (file in c("finite.R", "scoring.R", "laws.R", "r_pairs.R", "distribution.R")) {
  source(file.path("tests/studies/cases", file))
}
source("tests/studies/peers/quantreg.R")
parts <- commandArgs(TRUE)
if (length(parts) == 0) parts <- c("levels", "centiles", "tails", "intervals", "few")
set.seed(as.integer(Sys.getenv("SEED", "1")))

if ("levels" %in% parts) {
  cat("\nThe error of levels asked afterwards, over that of fitting them, with 1,000 rows\n")
  levels <- c(0.01, 0.05, 0.1, 0.25, 0.4, 0.6, 0.75, 0.9, 0.95, 0.99)
  ratios <- t(sapply(c(smooth_laws, laws$q), afterwards_ratios, 1000, levels, 10))
  print(round(rbind(ratios, mean = apply(ratios, 2, mean_of_inexact)), 2))
  cat("\nThe same for each size, as a geometric mean over the smooth laws\n")
  print(round(sapply(c("150" = 150, "8000" = 8000), function(n) {
    apply(sapply(smooth_laws, afterwards_ratios, n, levels[-c(5, 6)], 6), 1, geometric_mean)
  }), 2))
}

if ("centiles" %in% parts) {
  cat("\nThe mean absolute error of centiles, with 8,000 rows\n")
  print(round(sapply(c(smooth_laws, laws$q), function(q) mean(replicate(4, centile_error(q, 8000)))), 4))
  cat("\nThe continuous ranked probability score, with 1,000 rows\n")
  scores <- t(sapply(laws$q, function(q) rowMeans(replicate(3, ranked_scores(q, 1000)))))
  excess <- scores[, c("ours", "forest")] - scores[, "truth"]
  print(round(cbind(scores, ratio = scores[, 1] / scores[, 2], of_excess = excess[, 1] / excess[, 2]), 3))
}

if ("tails" %in% parts) {
  cat("\nWith 8,000 rows of t noise: the median relative error of the 0.9995 quantile and the 0.975 shortfall\n")
  degrees <- c(t2 = 2, t3 = 3, t5 = 5, t10 = 10)
  print(round(sapply(degrees, function(degrees) apply(replicate(20, tail_errors(degrees)), 1, median)), 3))
}

if ("intervals" %in% parts) {
  cat("\nThe coverage of prediction intervals on the smooth laws\n")
  levels <- c("0.5" = 0.5, "0.8" = 0.8, "0.95" = 0.95, "0.99" = 0.99)
  print(round(sapply(c("30" = 30, "150" = 150, "1000" = 1000, "8000" = 8000), function(n) {
    rowMeans(sapply(rep(smooth_laws, if (n < 1000) 12 else 3), interval_coverage, n, levels))
  }), 3))

  # A CSV file with the columns name, x and y can take the place of the pairs that ship with R.
  file <- Sys.getenv("LOCALQR_PAIRS")
  pairs <- if (nzchar(file)) with(read.csv(file), split(data.frame(x, y), name)) else r_pairs()
  cat("\n90% prediction intervals on", length(pairs), "real pairs, in three folds\n")
  ours <- t(sapply(pairs, interval_scores, prediction_limits))
  spline <- t(sapply(pairs, interval_scores, spline_limits))
  print(round(rbind(ours = colMeans(ours[, -1]), spline = colMeans(spline[, -1])), 3))
  ratios <- finite(ours[, "score"] / spline[, "score"], "the ratios of interval scores")
  cat("Coverage of single pairs:\n")
  print(round(quantile(ours[, "coverage"], c(0, 0.05, 0.5, 0.95, 1)), 3))
  cat("The interval score over the spline's, where a pair counts as from 1/2 to 2:\n")
  print(round(c(mean = geometric_mean(pmin(pmax(ratios, 0.5), 2)), won = mean(ratios < 1), worst = max(ratios)), 3))
  print(round(utils::head(sort(ratios, decreasing = TRUE)), 2))
}

if ("few" %in% parts) {
  cells <- expand.grid(
    sample = 1:25, design = names(few_designs), noise = names(few_noises), n = c(5, 7, 10, 15, 30, 100),
    stringsAsFactors = FALSE
  )
  scores <- do.call(rbind, Map(function(design, noise, n) {
    cbind(design, noise, few_rows_scores(few_designs[[design]], few_noises[[noise]], n, c(0.8, 0.9, 0.95)))
  }, cells$design, cells$noise, cells$n))
  report <- function(title, column, by, rows = scores, average = mean) {
    cat("\n", title, "\n", sep = "")
    print(round(tapply(rows[[column]], rows[c(by, "n")], average), 3))
  }
  report("The coverage of prediction intervals after few rows", "ours", "level")
  report("That of lm's", "lm", "level")
  report("The median of our width over lm's", "width", "level", average = median)
  for (by in c("design", "noise")) report("The coverage at 0.9", "ours", by, scores[scores$level == 0.9, ])
  report("The width over lm's at 0.9", "width", "design", scores[scores$level == 0.9, ], median)
}
