test_that("the formula and vector forms agree, with subset and weights", {
  kept <- wave[wave$x > 0.1, ]
  from_formula <- lqr_fit(y ~ x, wave, subset = x > 0.1, weights = w, tau = 0.7)
  expect_identical(predict(from_formula, inside), predict(lqr_fit(kept$x, kept$y, 0.7, weights = kept$w), inside))
  expect_identical(nobs(from_formula), nrow(kept))
  expect_identical(update(from_formula, tau = 0.2)$tau, 0.2)
  expect_identical(predict(lqr_fit(data = wave, formula = y ~ x), inside), predict(lqr_fit(wave$x, wave$y), inside))
})

test_that("newdata goes through the formula, and is never replaced by the workspace", {
  fit <- lqr_fit(y ~ log(x), wave)
  expect_identical(predict(fit, newdata = data.frame(x = inside)), predict(fit, log(inside)))
  x <- inside
  expect_error(predict(fit, newdata = data.frame(z = x)), "no column x")
})

test_that("missing rows are counted, and fitted values line up", {
  holed <- wave
  holed$x[2] <- NA
  holed$y[5] <- NaN
  for (fit in list(lqr_fit(holed$x, holed$y), lqr_fit(y ~ x, holed), lqr_fit(y ~ x, holed, na.action = na.exclude))) {
    expect_identical(c(nobs(fit), fit$dropped), c(198L, 2L))
    expect_identical(which(is.na(fitted(fit))), c(2L, 5L))
    expect_identical(residuals(fit)[7], holed$y[7] - predict(fit, holed$x[7]))
    expect_output(print(fit), "2 dropped")
  }
  expect_length(fitted(lqr_fit(y ~ x, holed, na.action = na.omit)), 198)
  expect_error(lqr_fit(y ~ x, holed, na.action = na.fail), "missing values")
  expect_identical(is.na(predict(lqr_fit(y ~ x, wave), c(NA, 0.5))), c(TRUE, FALSE))
})

test_that("integers, dates and times fit like doubles, and dates come back", {
  plain <- predict(lqr_fit(as.double(1:200), wave$y, bandwidth = 30), 50)
  expect_identical(predict(lqr_fit(1:200, wave$y, bandwidth = 30), 50L), plain)
  days <- as.Date("2020-01-01") + 1:200
  by_day <- lqr_fit(days, wave$y, bandwidth = as.difftime(720, units = "hours"))
  expect_equal(predict(by_day, days[50]), plain, tolerance = 1e-12)
  expect_identical(lqr_bands(by_day, days[50])$x, days[50])
  hours <- as.POSIXct("2020-01-01", tz = "Asia/Tokyo") + 3600 * (1:200)
  by_hour <- lqr_fit(hours, wave$y, bandwidth = 30 * 3600)
  expect_equal(predict(by_hour, hours[50]), plain, tolerance = 1e-12)
  expect_identical(lqr_path(by_hour, hours[50])$x, hours[50])
})

test_that("bad input gets an error that names it", {
  refuses <- function(call, message) expect_error(call, message, fixed = TRUE, class = "lqr_input_error")
  refuses(lqr_fit(y ~ size, data.frame(y = 1:9, size = factor(1:9))), "x (size) must hold numbers")
  refuses(lqr_fit(1:3, c("1,5", "2", "3")), "is text")
  refuses(lqr_fit(cost ~ x, data.frame(x = 1:9, cost = c(NA, 2, Inf, 4:9))), "y (cost) is infinite in row 3")
  refuses(lqr_fit(y ~ x, wave, tau = numeric()), "tau must be")
  refuses(lqr_fit(y ~ x, wave, tau = NA), "but is NaN")
  refuses(lqr_fit(y ~ x, wave, kernel = "cosine"), "kernel must be one of \"epanechnikov\"")
  refuses(lqr_fit(y ~ x, wave, bandwith = 1), "no argument bandwith")
  refuses(lqr_fit(y ~ x + I(2 * x), wave), "I(2 * x) is collinear with x")
  refuses(lqr_fit(y ~ x, wave, calibration = 3), "must come from lqr_calibrate")
  refuses(lqr_fit(numeric(), numeric()), "at least 3")
})

test_that("a fit leaves the caller's data and random stream alone", {
  x <- wave$x + 0
  set.seed(2)
  before <- .Random.seed
  lqr_fit(x, wave$y)
  expect_identical(x, wave$x)
  expect_identical(.Random.seed, before)
})
