library(localqr)
source("../bench/peers.R")

test_that("the Gaussian kernel reproduces lprq on mcycle", {
  for (tau in c(0.25, 0.5, 0.9)) {
    for (bandwidth in c(1, 2, 4)) {
      theirs <- with(MASS::mcycle, lprq(times, accel, h = bandwidth, tau = tau))
      fit <- lqr_fit(accel ~ times, MASS::mcycle, tau = tau, bandwidth = bandwidth, kernel = "gaussian")
      expect_equal(predict(fit, theirs$xx), theirs$fv, tolerance = 1e-9)
      expect_equal(predict(fit, theirs$xx, deriv = 1), theirs$dv, tolerance = 1e-9)
    }
  }
})

test_that("the selection is the paper's procedure, written plainly with rq", {
  set.seed(1)
  x <- sort(runif(600))
  y <- 2 * sin(8 * x) + 4 * (x > 0.6) + rt(600, 4)
  at <- seq(0.01, 0.99, length.out = 40)
  for (degree in 0:2) {
    calibration <- lqr_calibrate(x, 0.7, degree, bandwidths = 0.03 * 1.4^(0:9), samples = 1000)
    for (scale in c(1, 0.3)) {
      path <- lqr_path(lqr_fit(x, y, calibration = calibration, scale = scale), at)
      plain <- vapply(at, function(point) {
        select_with_rq(x, y, point, calibration$bandwidths, calibration$critical_values, 0.7, degree, scale)
      }, numeric(2))
      expect_equal(path$k[path$selected], plain["k", ])
      expect_equal(path$estimate[path$selected], plain["estimate", ], tolerance = 1e-9)
      expect_gt(length(unique(plain["k", ])), 3)
    }
  }
})

test_that("the estimated noise scale is the true one, despite a jump and a steep slope", {
  set.seed(2)
  x <- runif(4000)
  fit <- lqr_fit(x, 200 * x + 30 * (x > 0.5) + rnorm(4000, sd = 1 + x), tau = 0.75, method = "pointwise")
  truth <- 0.75 * 0.25 / dnorm(qnorm(0.75)) * (1 + fit$state$scale_knots)
  expect_lt(max(abs(log(fit$state$scales / truth))), 0.25)
})

test_that("local fits over several predictors reach rq's loss", {
  set.seed(3)
  for (problem in 1:240) {
    predictors <- 2 + problem %% 3
    degree <- sample(0:2, 1)
    tau <- sample(c(0.05, 0.3, 0.5, 0.9), 1)
    tied <- problem %% 4 == 0
    x <- matrix(if (tied) sample(0:5, 400 * predictors, TRUE) else runif(400 * predictors), 400)
    y <- if (tied) sample(0:3, 400, TRUE) else sin(4 * x[, 1]) * x[, 2] + rt(400, 2)
    at <- x[1, ] / 2 + colMeans(x) / 2
    fit <- lqr_fit(x, y, tau, degree = degree, bandwidth = 2.5)
    offsets <- sweep(x, 2, at)
    weights <- pmax(0, 1 - rowSums(sweep(offsets, 2, 2.5 * fit$units, "/")^2))
    pairs <- which(upper.tri(diag(predictors), diag = TRUE), arr.ind = TRUE)
    low <- cbind(rep(1, 400), if (degree > 0) offsets)
    squares <- if (degree > 1) offsets[, pairs[, 1]] * offsets[, pairs[, 2]]
    least_loss <- function(design, response) {
      residuals <- if (is.null(design)) response else response - design %*% suppressWarnings(
        rq.wfit(design[weights > 0, , drop = FALSE], response[weights > 0], tau, weights[weights > 0])$coefficients
      )
      sum(weights * residuals * (tau - (residuals < 0)))
    }
    # The fit shows its value and gradient; rq completes them with the best second-order terms.
    ours <- c(predict(fit, t(at)), if (degree > 0) predict(fit, t(at), deriv = 1))
    expect_equal(least_loss(squares, c(y - low %*% ours)), least_loss(cbind(low, squares), y), tolerance = 1e-9)
  }
})
