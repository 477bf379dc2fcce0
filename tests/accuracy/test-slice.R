# A quick slice of the accuracy and coverage studies.
for (file in c("scoring.R", "suite.R", "fresh_suite.R", "laws.R", "coverage.R", "real_sets.R", "r_pairs.R")) {
  source(file)
}
source("peer_methods.R")
source("tables.R")

slice_score <- function(suite, peers, seeds) {
  errors <- suppressWarnings(arena_errors(suite, localqr_estimate(), seeds))
  exp(mean(log(arena_ratios(errors, read.csv(peers)))))
}

test_that("the default is well ahead of the best peer in both suites", {
  expect_lt(slice_score(suite, "peers.csv", 1:3), 0.65)
  expect_lt(slice_score(fresh_suite, "fresh_peers.csv", 1:2), 0.7)
})

test_that("the default is ahead where the whole distribution changes with x", {
  ratios <- arena_ratios(law_errors(laws, localqr_estimate()), read.csv("law_peers.csv"))
  expect_lt(exp(mean(log(ratios))), 0.9)
  expect_lt(max(ratios), 1.3)
})

test_that("the default is ahead of splines on R's own data", {
  pairs <- r_pairs("datasets")
  result <- pair_summary(pair_losses(pairs, localqr_estimate()), pair_losses(pairs, spline_schwarz))
  expect_gte(result[["cells"]], 12)
  expect_lt(result[["score"]], 1)
  expect_lt(result[["worst"]], 1.5)
})

test_that("additive models are ahead of the better of qgam and splines", {
  tables <- simulated_tables()
  errors <- suppressWarnings(table_errors(tables[endsWith(names(tables), " 600")], additive_estimate))
  expect_lt(exp(mean(log(arena_ratios(errors, read.csv("table_peers.csv"))))), 0.75)
})

test_that("bands cover", {
  for (method in c("blend", "fixed")) {
    noises <- names(coverage_noises)
    coverage <- rowMeans(sapply(noises, measure_coverage, method = method, curve = "sine", samples = 30))
    expect_gt(coverage[["pointwise"]], 0.92)
    expect_lt(coverage[["pointwise"]], 0.98)
    expect_gte(coverage[["uniform"]], 0.9)
  }
})

test_that("real data give finite curves with about the right share below", {
  skip_if(Sys.getenv("LOCALQR_DATA") == "", "LOCALQR_DATA is not set")
  for (name in names(real_formulas)) {
    fit <- localqr::lqr_fit(y ~ x, read_real_set(name), tau = c(0.1, 0.5, 0.9))
    expect_true(all(is.finite(fitted(fit))), label = name)
    expect_lt(max(abs(summary(fit)$table$share_below - fit$tau)), 0.06, label = name)
  }
})
