days <- local({
  set.seed(3)
  d <- expand.grid(hour = 0:23, day = 1:56)
  d$kind <- ifelse(d$day %% 7 > 4, "weekend", "workday")
  d$heat <- runif(nrow(d))
  d$truth <- ifelse(d$kind == "weekend", 2, 8) * exp(-((d$hour - 13) / 4)^2) + d$heat
  d$y <- d$truth + rnorm(nrow(d), 0, 0.4)
  d
})

test_that("a pair is found, listed and drawn", {
  fit <- lqr_fit(y ~ kind + hour + heat, days)
  expect_lt(mean(abs(fitted(fit) - days$truth)), 0.1)
  expect_true("hour:kind" %in% summary(fit)$terms$term)
  terms <- lqr_terms(fit, data.frame(hour = 13, kind = c("weekend", "workday")))
  expect_named(terms, c("term", "x", "category", "tau", "estimate", "lower", "upper", "x2", "category2"))
  pair <- terms[terms$term == "hour:kind", ]
  expect_equal(pair$category2, c("weekend", "workday"))
  expect_equal(diff(pair$estimate), 6 * (1 - mean(exp(-((0:23 - 13) / 4)^2))), tolerance = 0.1)
  expect_equal(localqr:::picture_of(fit)$panels[[4]]$line_labels, "weekend\nworkday\n")
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  expect_silent(plot(fit))
})

test_that("a formula names pairs as the argument does, and update keeps them", {
  named <- lqr_fit(y ~ hour + kind + heat, days, interactions = list(c("hour", "kind")))
  starred <- lqr_fit(y ~ hour * kind + heat, days)
  expect_equal(fitted(starred), fitted(named))
  expect_equal(fitted(update(named, interactions = "hour:kind")), fitted(named))
  expect_equal(fitted(update(named, interactions = c("hour", "kind"))), fitted(named))
  expect_setequal(summary(update(starred, . ~ . - heat))$terms$term, c("hour", "kind", "hour:kind"))
  expect_setequal(summary(update(named, interactions = "none"))$terms$term, c("hour", "kind", "heat"))
})

test_that("numeric predictors stay a surface, unless the argument is given", {
  expect_equal(fitted(lqr_fit(y ~ hour * heat, days)), fitted(lqr_fit(y ~ hour + heat, days)))
  expect_true("hour:heat" %in% lqr_terms(lqr_fit(y ~ hour + heat, days, interactions = "hour:heat"))$term)
})

test_that("interactions that cannot be honoured are refused", {
  expect_error(lqr_fit(y ~ hour * kind * heat, days), "hour:kind:heat.*any order")
  expect_error(lqr_fit(y ~ hour * kind, days, interactions = "none"), "formula names the interaction hour:kind")
  expect_error(lqr_fit(y ~ hour + kind, days, interactions = list(1:2)), "interactions must be text")
  expect_error(lqr_fit(y ~ hour + heat, days, interactions = "auto", additive = FALSE), "interactions are given")
})
