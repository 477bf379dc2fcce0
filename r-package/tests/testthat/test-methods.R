test_that("several levels give labelled columns in the order given", {
  fit <- lqr_fit(y ~ x, wave, tau = c(0.9, 0.1))
  curves <- predict(fit, inside)
  expect_identical(colnames(curves), c("tau=0.9", "tau=0.1"))
  expect_true(all(curves[, 1] > curves[, 2]))
  expect_identical(dim(predict(fit, numeric())), c(0L, 2L))
  expect_identical(as.data.frame(fit)$fitted, c(fitted(fit)))
  expect_identical(lqr_bands(fit, inside)$estimate, c(curves))
  expect_equal(summary(fit)$table$share_below, unname(colMeans(residuals(fit) < 0)), tolerance = 0.02)
})

test_that("the selected step of the path is the prediction", {
  for (method in c("pointwise", "smoothed", "fixed")) {
    fit <- lqr_fit(y ~ x, wave, method = method)
    path <- lqr_path(fit, inside)
    expect_named(path, c("x", "tau", "degree", "k", "bandwidth", "estimate", "selected", "statistic", "critical_value",
                         "scale"))
    expect_identical(path$estimate[path$selected], predict(fit, inside))
  }
  path <- lqr_path(lqr_fit(y ~ x, wave), 0.5)
  expect_identical(path$degree[path$selected], 0:3)
})

test_that("warnings come once, with a class", {
  fit <- lqr_fit(y ~ x, wave)
  expect_length(capture_warnings(predict(fit, c(-1, 2, 3))), 1)
  expect_warning(predict(fit, 2), class = "lqr_extrapolation_warning")
  expect_warning(lqr_fit(y ~ x, wave, tau = 0.999), class = "lqr_tail_warning")
})

test_that("the Yu-Jones bandwidth is built on KernSmooth's plug-in", {
  # With tied x, dpill depends on the order of the rows.
  for (data in list(wave, wave[1:60, ], with(MASS::mcycle, list(x = times + 1:133 / 1e6, y = accel)))) {
    fit <- lqr_fit(data$x, data$y, tau = 0.75, bandwidth = "yu-jones", kernel = "gaussian")
    expected <- KernSmooth::dpill(data$x, data$y) * (0.75 * 0.25 / dnorm(qnorm(0.75))^2)^0.2
    expect_equal(fit$bandwidth, expected, tolerance = 1e-5)
  }
})

test_that("broom's verbs give the fit's own numbers", {
  fit <- lqr_fit(y ~ x, wave, tau = c(0.25, 0.75))
  expect_identical(broom::tidy(fit, inside)$estimate, c(predict(fit, inside)))
  expect_identical(broom::tidy(fit, inside, conf.int = TRUE)$conf.low, lqr_bands(fit, inside)$lower)
  expect_identical(broom::glance(fit)$nobs, c(200L, 200L))
  expect_identical(broom::augment(fit, wave)$.resid, c(residuals(fit)))
  expect_identical(broom::augment(fit, newdata = data.frame(x = inside))$.fitted, c(predict(fit, inside)))
})

test_that("geom_smooth draws the curve and its ribbon", {
  plot <- ggplot2::ggplot(wave, ggplot2::aes(x, y)) +
    ggplot2::geom_smooth(method = lqr_fit, formula = y ~ x, method.args = list(tau = 0.9))
  layer <- expect_silent(ggplot2::layer_data(plot))
  bands <- lqr_bands(lqr_fit(y ~ x, wave, tau = 0.9), layer$x)
  expect_equal(layer[c("y", "ymin", "ymax")], bands[3:5], ignore_attr = TRUE)
})

test_that("each plot draws, and leaves the panel in the units of the data", {
  pdf(NULL)
  on.exit(dev.off())
  fit <- lqr_fit(y ~ x, wave, tau = c(0.5, 0.75), method = "pointwise")
  for (which in c("derivative", "check", "curve")) {
    expect_silent(plot(fit, which, xlab = "time"))
    expect_equal(par("usr")[1:2], c(0, 1), tolerance = 0.1)
  }
  expect_silent(lines(fit))
  expect_silent(plot(fit, "critical"))
  expect_true(par("xlog"))
  expect_silent(plot(lqr_fit(1:20, rep(1, 20))))
  expect_error(plot(lqr_fit(y ~ x, wave), "critical"), "no critical values")
})

test_that("the progress bar appears only when asked for", {
  slow <- function(seed, ...) lqr_calibrate(1:500, seed = seed, samples = 3000, ...)
  expect_match(paste(capture.output(invisible(slow(101, progress = TRUE)), type = "message"), collapse = ""), "100%")
  expect_length(capture.output(invisible(slow(102)), type = "message"), 0)
})
