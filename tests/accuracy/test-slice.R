# A quick slice of the accuracy and coverage studies.
files <- c("finite", "scoring", "suite", "fresh_suite", "laws", "coverage", "real_sets", "r_pairs", "tables")
for (file in c(files, "inference", "censoring")) source(paste0("../studies/cases/", file, ".R"))
source("../studies/peers/quantreg.R")
source("gates.R")

# `errors_of(estimate)` gives a table like that of arena_errors.
expect_ahead <- function(errors_of, estimate, peers, score, worst) {
  peers <- read.csv(file.path("../studies/peers", peers))
  judge <- function(errors) {
    ratios <- arena_ratios(errors, peers)
    require_within(geometric_mean(ratios), below = score)
    require_within(max(ratios), below = worst)
  }
  expect_gate(function(estimate) suppressWarnings(errors_of(estimate)), judge, estimate, list(
    nan = function(errors) with_one(errors, NaN),
    zero = function(errors) with_one(errors, 0),
    absent_cell = function(errors) errors[-2, ],
    absent_peer = function(errors) transform(errors, curve = paste("other", curve)),
    tenfold = function(errors) transform(errors, mae = 10 * mae),
    tenfold_in_the_last_cell = function(errors) transform(errors, mae = c(head(mae, -1), 10 * tail(mae, 1)))
  ))
}

test_that("the default is well ahead of the best peer in both suites", {
  expect_ahead(function(f) arena_errors(suite, f, 1:3), localqr_estimate(), "arena_peers.csv", 0.65, 1.7)
  expect_ahead(function(f) arena_errors(fresh_suite, f, 1:2), localqr_estimate(), "fresh_peers.csv", 0.7, 1.8)
})

test_that("the default is ahead where the whole distribution changes with x", {
  expect_ahead(function(f) law_errors(laws, f), localqr_estimate(), "law_peers.csv", 0.9, 1.3)
})

test_that("the default is ahead of splines on R's own data", {
  pairs <- r_pairs("datasets")
  theirs <- pair_losses(pairs, spline_schwarz)
  judge <- function(ours) {
    result <- pair_summary(ours, theirs)
    require_within(result[["cells"]], above = 11)
    require_within(result[["score"]], below = 1)
    require_within(result[["worst"]], below = 1.5)
  }
  expect_gate(function(f) pair_losses(pairs, f), judge, localqr_estimate(), list(
    nan = function(ours) with_one(ours, NaN),
    tenfold = function(ours) 10 * ours,
    tenfold_in_one_cell = function(ours) with_one(ours, 10 * ours[2])
  ))
})

test_that("additive models are ahead of the better of qgam and splines", {
  tables <- simulated_tables()
  tables <- tables[endsWith(names(tables), " 600")]
  expect_ahead(function(f) table_errors(tables, f), additive_estimate, "table_peers.csv", 0.75, 1.7)
})

test_that("bands cover, and not by being far too wide", {
  judge <- function(by_noise) {
    coverage <- rowMeans(sapply(by_noise, band_coverage))
    require_within(coverage[["pointwise"]], 0.92, 0.98)
    require_within(coverage[["uniform"]], above = 0.899)
    require_within(coverage[["uniform_width"]] / coverage[["pointwise_width"]], 1, 3)
  }
  each <- function(spoil) function(by_noise) lapply(by_noise, spoil)
  widened <- function(types, factor) {
    each(function(bands) {
      factors <- ifelse(bands$type %in% types, factor, 1)
      transform(bands, lower = estimate + factors * (lower - estimate), upper = estimate + factors * (upper - estimate))
    })
  }
  for (method in c("blend", "fixed")) {
    measure <- function(bands) {
      lapply(names(coverage_noises), curve_bands, method = method, curve = "sine", samples = 30, bands = bands)
    }
    expect_gate(measure, judge, localqr::lqr_bands, list(
      nan = each(function(bands) with_one(bands, NaN)),
      tenfold = each(function(bands) transform(bands, truth = estimate + 10 * (truth - estimate))),
      wide = widened(c("pointwise", "uniform"), 10), narrow = widened(c("pointwise", "uniform"), 0.1),
      wide_uniform = widened("uniform", 10), narrow_uniform = widened("uniform", 0.1)
    ))
  }
})

test_that("real data give finite curves with about the right share below", {
  skip_if(Sys.getenv("LOCALQR_DATA") == "", "LOCALQR_DATA is not set")
  for (name in names(real_formulas)) {
    fit <- localqr::lqr_fit(y ~ x, read_real_set(name), tau = c(0.1, 0.5, 0.9))
    expect_true(all(is.finite(fitted(fit))), label = name)
    expect_lt(max(abs(finite(summary(fit)$table$share_below, name, 3) - fit$tau)), 0.06, label = name)
  }
})

test_that("tests keep their level, and contrasts their coverage", {
  cells <- rbind(
    inference_cell("line", "clusters", 300, 40, 1), inference_cell("curve", "skew", 400, 25, 2),
    inference_cell("groups", "fan", 300, 20, 3), inference_cell("terms", "ties", 300, 25, 4)
  )
  expect_equal(nrow(cells), 44)
  for (own in split(cells, paste(cells$design, cells$is_test))) expect_lt(mean(own$wrong), 0.15)
  for (own in split(cells, cells$is_test)) expect_true(mean(own$wrong) > 0 && mean(own$wrong) < 0.08)
  # An interval that always covers would be many times the noise, whose deviation is about 0.5.
  expect_lt(median(cells$width, na.rm = TRUE), 0.8)
})

test_that("censored fits err little more than those that saw every y, and their bands cover", {
  cells <- sapply(c("weibull", "crossing", "sinking", "terms"), censored_cell, samples = 6, seed = 1)
  expect_lt(mean(cells["error", ]), 1.45)
  expect_gt(mean(cells["ignored", ]), 3)
  expect_gt(mean(cells["covered", ]), 0.92)
  expect_lt(mean(cells["width", ]), 1.4)
  expect_equal(names(which(cells["open", ] > 0.2)), "sinking")
})

test_that("on a line, a censored fit agrees with crq within their errors", {
  set.seed(2)
  x <- runif(1000)
  y <- 1 + 2 * x + (0.5 + x / 2) * rnorm(1000)
  limit <- runif(1000, 0, 7)
  seen <- survival::Surv(pmin(y, limit), y <= limit)
  at <- c(0.1, 0.5, 0.9)
  ours <- localqr::lqr_bands(localqr::lqr_fit(x, seen, c(0.25, 0.5)), at)
  theirs <- c(cbind(1, at) %*% coef(quantreg::crq(seen ~ x, method = "Portnoy"), c(0.25, 0.5)))
  expect_true(all(ours$lower < theirs & theirs < ours$upper & ours$upper - ours$lower < 0.6))
})
