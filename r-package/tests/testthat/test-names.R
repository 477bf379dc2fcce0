set.seed(1)
rows <- data.frame(x = runif(240, 1, 9), hour = runif(240, 0, 24), a = c("p", "q"), b = rep(c("p", "q"), each = 120))
rows$y <- with(rows, log(x) + sin(hour * pi / 12) + 10 * (a == "q") + 100 * (b == "q") + rnorm(240, 0, 0.1))
summed <- lqr_fit(y ~ log(x) + hour + a + b, rows)

test_that("the keys of groups go by name", {
  fit <- lqr_fit(y ~ x | a + b, rows, bandwidth = 9)
  expected <- predict(fit, 5, by = list("q", "p"))
  expect_equal(expected, 11.5, tolerance = 0.1)
  for (by in list(list(b = "p", a = "q"), data.frame(b = "p", a = "q"), c(b = "p", a = "q"), "q, p")) {
    expect_identical(predict(fit, 5, by = by), expected)
  }
  expect_identical(predict(lqr_group(fit, list(b = "p", a = "q")), 5), expected)
  expect_error(predict(fit, 5, by = list(c = "p", a = "q")), "by has no column b")
  expect_named(lqr_bands(fit, numeric(), by = character()), names(lqr_bands(fit, 5)))
})

test_that("periods go by name", {
  with_period <- function(period) fitted(lqr_fit(y ~ x + hour, rows, period = period, bandwidth = 2))
  expected <- with_period(c(NA, 24))
  for (period in list(c(hour = 24, x = NA), c(hour = 24), list(hour = 24, x = NULL), c(NA, hour = 24))) {
    expect_identical(with_period(period), expected)
  }
  expect_error(with_period(c(hours = 24)), "period names \"hours\", but the predictors are hour, x")
  expect_error(with_period(c(hour = 24, NA)), "name the predictor of each")
  expect_warning(expect_identical(with_period(c(NA, day = 24)), expected), "paired by position")
})

test_that("a named row, list or matrix gives its points by name", {
  fit <- lqr_fit(rows[c("x", "hour")], rows$y, bandwidth = 2)
  for (at in list(c(hour = 3, x = 5), list(hour = 3, x = 5), cbind(hour = 3, x = 5))) {
    expect_identical(predict(fit, at), predict(fit, cbind(5, 3)))
  }
  expect_error(predict(fit, cbind(hour = 3, z = 5)), "no column x")
})

test_that("x is never taken for log(x) without a word", {
  fit <- lqr_fit(y ~ log(x), rows)
  expected <- predict(fit, data.frame(x = 5))
  expect_identical(predict(fit, cbind(x = 5)), expected)
  expect_warning(expect_identical(predict(fit, log(5)), expected), "give it as data.frame(x = ...)", fixed = TRUE)
  loaded <- lqr_load(lqr_save(fit, tempfile()))
  expect_error(predict(loaded, data.frame(x = 5)), "no column log(x)", fixed = TRUE)
  expect_identical(predict(loaded, data.frame(`log(x)` = log(5), check.names = FALSE)), expected)
  expect_warning(lqr_bands(loaded, log(5)), "data.frame(`log(x)` = ...", fixed = TRUE)
  expect_warning(predict(with(rows, lqr_fit(log(x), y)), data.frame(x = 1)), "paired by position")
})

test_that("terms need only their own predictors", {
  whole <- lqr_terms(summed, rows[1:3, ])
  expect_equal(lqr_terms(summed, rows[1:3, c("b", "x")]), whole[whole$term %in% c("log(x)", "b"), ], ignore_attr = TRUE)
  expect_error(lqr_terms(summed, data.frame(z = 1)), "no column x")
})

test_that("bands and tidy end with the user's names", {
  expect_identical(tail(names(lqr_bands(summed, rows[1, ])), 5), c("upper", "log(x)", "hour", "a", "b"))
  tidied <- broom::tidy(summed, rows[1:2, ], conf.int = TRUE)
  expect_identical(tail(names(tidied), 6), c("conf.low", "conf.high", "log(x)", "hour", "a", "b"))
  expect_identical(broom::tidy(summed, rows[1:2, ])$hour, rows$hour[1:2])
})

test_that("a missing point warns once, unless na.action says what to do", {
  gap <- transform(rows[1:2, ], hour = c(NA, 3))
  expect_length(capture_warnings(predict(summed, gap, interval = "prediction")), 1)
  expect_warning(predict(summed, gap), "1 of the 2 points .* in hour \\(1\\)", class = "lqr_missing_warning")
  expect_length(expect_silent(predict(summed, gap, na.action = na.omit)), 1)
})

test_that("a calibration takes a formula", {
  expected <- lqr_calibrate(log(rows$x[rows$a == "p"]), tau = 0.7, samples = 50)
  expect_identical(lqr_calibrate(y ~ log(x), rows, tau = 0.7, samples = 50, subset = a == "p"), expected)
  expect_identical(lqr_calibrate(~ log(x), data = rows[rows$a == "p", ], tau = 0.7, samples = 50), expected)
  expect_error(lqr_calibrate(y ~ x | a, rows), "has groups")
  expect_error(lqr_calibrate(rows$x, data = rows), "need a formula")
})

test_that("a number finds the level of a factor that spells it otherwise", {
  rows$size <- factor(ifelse(rows$b == "q", 1e5, 1 / 3))
  fit <- lqr_fit(y ~ x + a + size, rows)
  expect_identical(predict(fit, transform(rows, size = ifelse(b == "q", 1e5, 1 / 3))), fitted(fit))
})

test_that("the formula keeps its groups, and so does an update", {
  fit <- lqr_fit(y ~ x | a + b, rows, bandwidth = 9)
  expect_equal(formula(fit), y ~ x | a + b)
  expect_identical(fitted(lqr_fit(formula(fit), rows, bandwidth = 9)), fitted(fit))
  expect_identical(fitted(update(fit, . ~ . + hour)), fitted(lqr_fit(y ~ x + hour | a + b, rows, bandwidth = 9)))
  expect_error(coef(fit), "deriv = 1")
  expect_match(knitr::kable(summary(fit)), "share_below", all = FALSE)
})

test_that("a surface leaves out a constant column, and draws the rest", {
  rows <- cbind(wave, batch = 1)
  expect_warning(fit <- lqr_fit(y ~ batch + x, rows), "batch is constant", class = "lqr_columns_warning")
  expect_identical(predict(fit, rows), predict(lqr_fit(y ~ x, rows), rows))
  expect_identical(names(lqr_bands(fit, rows[1:2, ]))[1:2], c("x1", "x2"))
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  expect_identical(plot(fit, "derivative"), fit)
})

test_that("changing the data in place changes no answer", {
  own <- data.frame(x = rows$x + 0, y = rows$y + 0)
  fit <- lqr_fit(own$x, own$y)
  # lqr_fit must not keep the vectors themselves, which data.table::set would overwrite.
  expect_false(tracemem(fit$data$y) == tracemem(own$y))
  expect_false(tracemem(fit$data$x) == tracemem(own$x))
  untracemem(own$x)
  untracemem(own$y)
})

test_that("groups that are times or durations are found by their value", {
  second <- (rows$b == "q") + 1
  autumn <- as.POSIXct("2020-10-25 00:30:00", tz = "UTC")
  in_zone <- function(times, zone = "Europe/Zurich") structure(times, tzone = zone)
  for (keys in list(in_zone(autumn + c(0, 3600)), autumn + c(0, 0.5), in_zone(autumn + c(5, 14) * 3600))) {
    fit <- lqr_load(lqr_save(lqr_fit(rows$x, rows$y, by = keys[second], bandwidth = 9), tempfile()))
    expected <- predict(lqr_fit(rows$x, rows$y, by = second, bandwidth = 9), c(5, 5), by = 1:2)
    expect_identical(predict(fit, c(5, 5), by = in_zone(keys, "Asia/Tokyo")), expected)
    expect_identical(predict(fit, c(5, 5), by = fit$groups$group), expected)
  }
  expect_identical(fit$groups$group, as.character(keys))
  expect_identical(predict(fit, 5, by = "2020-10-25 05:30:00+00:00"), expected[1])
  expect_warning(predict(fit, 5, by = autumn + 6 * 3600), "there is no group \"2020-10-25 06:30:00\\+0000")
  lag <- as.difftime(c(1, 60), units = "mins")[second]
  fit <- lqr_fit(rows$x, rows$y, by = list(lag = lag, all = rep("a", 240)), bandwidth = 9)
  expect_identical(predict(fit, 5, by = list(all = "a", lag = as.difftime(1, units = "hours"))), expected[2])
  expect_warning(predict(fit, 5, by = list(as.difftime(1, units = "secs"), "a")), "there is no group")
})

test_that("bounds go by name", {
  bounds_of <- function(bounds) lqr_fit(y ~ x, rows, bandwidth = 9, bounds = bounds)$state$bounds
  for (bounds in list(c(upper = 200, lower = -50), list(max = 200, min = -50), c(`0%` = -50, `100%` = 200))) {
    expect_identical(bounds_of(bounds), c(-50, 200))
  }
  expect_error(bounds_of(c(upper = -50, lower = NA)), "outside the bounds")
  expect_error(bounds_of(c(upper = 200, 300)), "named lower and upper")
  expect_warning(bounds_of(c(a = -50, b = 200)), "by position")
})

test_that("a column that was nearly given is not passed over", {
  expect_error(lqr_terms(summed, data.frame(X = 2, hour = 3)), "no column x; its columns are X")
  fit <- lqr_fit(y ~ x | a + b, rows, bandwidth = 9)
  expect_warning(lqr_bands(fit, data.frame(x = 5, a = "p")), "no column b.* names no group")
})

test_that("the model frame holds the rows as they were fitted", {
  own <- transform(rows, hour = replace(hour, 2, NA), flag = hour > 12)
  form <- y ~ log(x) + cbind(hour, cos(hour)) + factor(a) + b + flag
  fit <- lqr_fit(form, own, subset = x > 2 | is.na(hour))
  expected <- model.frame(form, own, subset = x > 2 | is.na(hour))
  own$y <- 0
  expect_equal(model.frame(fit), expected, ignore_attr = c("terms", "dimnames"))
})

test_that("a logical predictor is found by text, and other numbers are named", {
  fit <- lqr_fit(y ~ x + b + flag, transform(rows, flag = a == "q"))
  at <- function(flag) predict(fit, data.frame(x = 5, b = "p", flag = flag))
  expect_identical(at(c("true", "FALSE")), at(c(TRUE, FALSE)))
  expect_warning(at(c(0.5, 2, -1)), "(0.5 in flag, 2 in flag, -1 in flag)", fixed = TRUE)
})

test_that("in the C locale, the labels of groups equal those of the data", {
  locale <- Sys.getlocale("LC_CTYPE")
  on.exit(Sys.setlocale("LC_CTYPE", locale))
  Sys.setlocale("LC_CTYPE", "C")
  rows$city <- c("Bern", rawToChar(charToRaw("Z\u00fcrich")))
  fit <- lqr_fit(y ~ x | city, rows, bandwidth = 9)
  expect_identical(nrow(merge(rows, lqr_bands(fit, 5), by.x = "city", by.y = "group")), 240L)
})
