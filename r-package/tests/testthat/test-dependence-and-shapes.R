visits <- local({
  set.seed(2)
  id <- rep(1:40, each = 6)
  x <- runif(40)[id] + runif(240, 0, 0.03)
  data.frame(id = sprintf("p%02d", id), x, y = 3 * x + rnorm(40)[id] + rnorm(240, sd = 0.2))
})

test_that("cluster and time are columns of the data, and follow subset and na.action", {
  data <- transform(visits, id = replace(id, 1, NA), day = as.Date("2020-01-01") + seq_along(x))
  fit <- lqr_fit(y ~ x, data, subset = x < 0.9, cluster = id, time = day, na.action = na.omit)
  kept <- na.omit(data[data$x < 0.9, ])
  same <- lqr_fit(kept$x, kept$y, cluster = factor(kept$id, rev(unique(kept$id))), time = kept$day)
  expect_identical(lqr_bands(fit, inside), lqr_bands(same, inside))
  expect_identical(predict(lqr_fit(y ~ ., visits, cluster = id), inside), predict(
    lqr_fit(y ~ x, visits, cluster = list(substr(id, 1, 2), substr(id, 3, 3))), inside
  ))
  width <- function(fit) with(lqr_bands(fit, inside), mean(upper - lower))
  expect_gt(width(lqr_fit(y ~ x, visits, cluster = id)), 1.3 * width(lqr_fit(y ~ x, visits)))
})

test_that("mistakes about dependence are named", {
  refuses(lqr_fit(y ~ x, visits, cluster = "id"), "write cluster = id")
  refuses(lqr_fit(y ~ x + cluster(id), visits), "give the argument cluster")
  refuses(lqr_fit(y ~ x, visits, time = id), "time must hold numbers or dates")
  refuses(lqr_fit(visits$x, visits$y, cluster = 1:3), "cluster")
  refuses(lqr_fit(y ~ x, visits, cluster = id, bandwidth = "cai-xu"), "assumes independent rows")
  expect_warning(lqr_fit(y ~ x, visits[1:60, ], cluster = id), class = "lqr_clusters_warning")
})

test_that("the summary of a correlated series names the cure", {
  set.seed(1)
  y <- as.vector(arima.sim(list(ar = 0.8), 800))
  expect_output(print(summary(lqr_fit(1:800, y))), "Give time")
  expect_null(summary(lqr_fit(1:800, y, time = 1:800))$note)
})

test_that("shapes go by name, and hold in each group and after saving", {
  data <- transform(visits, g = rep(1:2, 120), z = rev(x))
  fits <- lqr_fit(y ~ x | g, data, shape = c("increasing", "concave"), bounds = c(-5, 6), cluster = id)
  at <- seq(-1, 3, 0.1)
  curve <- predict(fits, at, by = 2, extrapolate = "linear")
  expect_true(all(diff(curve) >= 0, diff(diff(curve[curve > -5])) < 1e-9, curve <= 6))
  path <- tempfile()
  lqr_save(fits, path)
  bands <- function(fit) lqr_bands(fit, at, extrapolate = "linear")
  expect_identical(bands(lqr_load(path)), bands(fits))
  expect_identical(predict(lqr_group(fits, 2), at, extrapolate = "linear"), curve)

  surface <- lqr_fit(y ~ z + x, data, shape = c(x = "increasing"))
  expect_gte(min(predict(surface, deriv = 1)[, "x"]), 0)
  refuses(lqr_fit(y ~ z + x, data, shape = list(age = "convex")), "the predictors are z, x")
  refuses(lqr_fit(y ~ z + x, data, shape = "convex"), "by the name")
  refuses(lqr_fit(y ~ x, data, shape = 1), "shape must be text")
  expect_warning(lqr_fit(y ~ x, wave, shape = "increasing"), class = "lqr_shape_warning")
})

test_that("slopes have intervals", {
  fit <- lqr_fit(y ~ x, wave)
  bands <- lqr_bands(fit, inside, deriv = 1)
  expect_identical(bands$estimate, predict(fit, inside, deriv = 1))
  expect_identical(predict(fit, inside, deriv = 1, interval = "confidence")[, "upr"], bands$upper)
  refuses(lqr_bands(fit, inside, deriv = 2), "0 or 1")
  refuses(predict(fit, 2, extrapolate = "cubic"), "linear")
})
