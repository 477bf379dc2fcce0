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
  expect_identical(predict(fit, newdata = data.frame(x = inside)), predict(lqr_fit(log(wave$x), wave$y), log(inside)))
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
  expect_warning(expect_identical(is.na(predict(lqr_fit(y ~ x, wave), c(NA, 0.5))), c(TRUE, FALSE)), "missing")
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
  refuses(lqr_fit(size ~ x, data.frame(x = 1:9, size = factor(1:9))), "y (size) must hold numbers")
  refuses(lqr_fit(1:3, c("1,5", "2", "3")), "is text")
  refuses(lqr_fit(cost ~ x, data.frame(x = 1:9, cost = c(NA, 2, Inf, 4:9))), "y (cost) is infinite in row 3")
  refuses(lqr_fit(y ~ x, wave, tau = numeric()), "tau must be")
  refuses(lqr_fit(y ~ x, wave, tau = NA), "but is NaN")
  refuses(lqr_fit(y ~ x, wave, kernel = "cosine"), "kernel must be one of \"epanechnikov\"")
  refuses(lqr_fit(y ~ x, wave, bandwith = 1), "no argument bandwith")
  refuses(lqr_calibrate(~ x + I(2 * x), data = wave), "is collinear with")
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

test_that("text is refused with the first cell that is no number", {
  messy <- data.frame(x = 1:9, y = c("1", NA, "3", "n/a", 5:9))
  refuses(lqr_fit(messy$x, messy$y), "is text: row 4 has \"n/a\"")
  refuses(lqr_fit(factor(y) ~ x, messy, subset = x > 2), "is a factor: row 4 has \"n/a\"")
  refuses(lqr_fit(x ~ y, messy, subset = x > 2), "row 4 (counting from 1) has \"n/a\"")
  refuses(lqr_fit(y ~ x, wave, subset = -1, weights = replace(x, 9, -1)), "row 9 has -1")
  refuses(lqr_fit(replace(y, 9, Inf) ~ x, `row.names<-`(wave, paste0("r", 1:200))), "infinite in row 9 (")
  refuses(lqr_fit(x ~ y, messy[5:9, ]), "row 5 (counting from 1) has \"5\"")
})

test_that("dates, times and durations are converted for each predictor, or refused", {
  dated <- transform(wave, day = as.Date("2020-01-01") + 1:200)
  dated$time <- as.POSIXct("2020-01-01", tz = "UTC") + 86400 * (1:200)
  week <- as.difftime(1, units = "weeks")
  by_day <- lqr_fit(y ~ day, dated)
  expect_identical(predict(by_day, dated$time[9]), predict(by_day, dated$day[9]))
  expect_identical(lqr_fit(y ~ x + day, dated, period = list(NA, week))$state$period, c(0, 7))
  expect_identical(lqr_fit(y ~ time + x, dated, period = list(week, 2))$state$period, c(7 * 86400, 2))
  refuses(predict(by_day, week), "at holds a duration, but x (day) holds dates")
  refuses(predict(lqr_fit(y ~ x, wave), dated$day), "at holds a date, but x holds plain numbers")
  refuses(lqr_fit(y ~ day, dated, bandwidth = dated$day[1]), "bandwidth is a length")
  refuses(lqr_fit(y ~ day + x, dated, bandwidth = week), "robust standard deviations")
  refuses(lqr_fit(y ~ day, dated, scale = week), "scale must hold plain numbers")
  expect_warning(lqr_fit(y ~ time, dated, period = 7), "7 seconds.*as.difftime", class = "lqr_units_warning")
  expect_silent(lqr_fit(y ~ time, dated, period = week))
})

test_that("the bytes of a saved fit load", {
  fit <- lqr_fit(y ~ x, wave)
  lqr_save(fit, path <- tempfile())
  bytes <- readBin(path, "raw", file.size(path))
  expect_identical(predict(lqr_load(bytes), inside), predict(fit, inside))
  refuses(lqr_load(bytes[1:99]), "cannot load these bytes")
})

test_that("a calibration is at the median of x only when it is given bandwidths", {
  values <- function(...) lqr_calibrate(wave$x, samples = 200, ...)$critical_values
  expect_identical(values(bandwidths = 1:4 / 10), values(bandwidths = 1:4 / 10, at = median(wave$x)))
  expect_identical(values(), lqr_calibrate(wave$x^2, samples = 200)$critical_values[seq_along(values())])
})
