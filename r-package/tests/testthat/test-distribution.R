fit <- lqr_fit(exp(y) ~ x, wave, tau = c(0.25, 0.75))

test_that("any level can be asked, and centiles invert it", {
  levels <- predict(fit, inside, tau = c(0.9, 0.25))
  expect_identical(colnames(levels), c("tau=0.9", "tau=0.25"))
  expect_identical(levels[, 2], predict(fit, inside)[, 1])
  expect_equal(lqr_cdf(fit, inside, levels[, 1]), rep(0.9, 3))
  expect_equal(lqr_cdf(fit, inside[1], levels[1, ]), c(0.9, 0.25))
  expect_identical(lqr_cdf(fit), lqr_cdf(fit, wave))
  expect_warning(expect_identical(lqr_cdf(fit, c(NA, 0.5), c(1, NA)), c(NA_real_, NA)), "2 of the 2 points")
  expect_true(all(lqr_shortfall(fit, inside, 0.9) > levels[, 1]))
  expect_true(all(lqr_shortfall(fit, inside, 0.9, "lower") < levels[, 1]))
  expect_identical(dim(lqr_shortfall(fit)), c(200L, 2L))
})

test_that("prediction intervals stand beside the one level, or else the median", {
  bands <- lqr_bands(fit, inside, 0.8, "prediction")
  expect_equal(
    predict(fit, inside, interval = "prediction", level = 0.8),
    cbind(fit = predict(fit, inside, tau = 0.5), lwr = bands$lower, upr = bands$upper)
  )
  expect_equal(predict(fit, inside, interval = "prediction", tau = 0.75)[, "fit"], predict(fit, inside)[, 2])
  expect_identical(predict(fit, inside, interval = c("none", "confidence")), predict(fit, inside))
})

test_that("groups answer row by row, and a group that cannot is missing", {
  rows <- rbind(wave, data.frame(x = 1:2, y = 0, w = 3))
  groups <- lqr_fit(y ~ x, rows, by = w, bandwidth = 2)
  one <- lqr_group(groups, 2)
  expect_warning(centiles <- lqr_cdf(groups), "1 of the 3 groups cannot answer")
  expect_identical(centiles[rows$w > 1], c(lqr_cdf(one), NA, NA))
  expect_identical(lqr_cdf(groups, 0.5, c(0, 1), by = 2), lqr_cdf(one, 0.5, c(0, 1)))
  expect_identical(lqr_shortfall(groups, inside, 1:2 / 3, by = 2), lqr_shortfall(one, inside, 1:2 / 3))
  mixed <- predict(groups, inside, by = c(2, 1, 2), interval = "prediction")
  expect_identical(mixed[-2, ], predict(one, inside[-2], interval = "prediction"))
  refuses(lqr_cdf(groups, 0.5, 0), "by must give the group")
})

test_that("mistakes are named", {
  refuses(predict(fit, inside, tau = 0), "tau must be")
  refuses(lqr_cdf(fit, inside, 1:2), "at has 3 values and y has 2")
  refuses(lqr_cdf(fit, inside), "y is missing")
  refuses(lqr_cdf(fit, y = 1), "at is missing")
  refuses(lqr_shortfall(fit, inside, tail = "left"), "tail must be")
  refuses(predict(fit, inside, interval = "confidence", tau = 0.3), "are for fitted levels")
  refuses(predict(fit, inside, interval = "prediction", se.fit = TRUE), "se.fit is for the curve")
})

test_that("the fan and the centiles are drawn", {
  pdf(NULL)
  on.exit(dev.off())
  plot(fit, "fan", log = "y")
  expect_gt(10^par("usr")[4], predict(fit, 0.25, tau = 0.995))
  plot(fit, "centiles", col = "black")
  expect_equal(par("usr")[3:4], c(-0.04, 1.04))
})
