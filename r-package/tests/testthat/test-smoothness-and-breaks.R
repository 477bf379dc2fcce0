set.seed(27)
stepped <- data.frame(x = runif(400), z = runif(400), kind = sample(c("a", "b"), 400, TRUE))
stepped$y <- sin(6 * stepped$x) + 2 * (stepped$x >= 0.5) + rnorm(400, 0, 0.05)
around <- data.frame(x = 0.5 - c(1e-9, 0), z = 0.5, kind = "a")

test_that("breaks say where a curve or a term jumps", {
  expect_equal(diff(predict(lqr_fit(y ~ x, stepped, breaks = 0.5), around)), 2, tolerance = 0.1, ignore_attr = TRUE)
  expect_lt(abs(diff(predict(lqr_fit(y ~ x, stepped, breaks = "none"), around))), 1e-4)
  terms <- lqr_fit(y ~ x + z + kind, stepped, breaks = list(z = "none", x = 0.5))
  expect_equal(diff(predict(terms, around)), 2, tolerance = 0.1, ignore_attr = TRUE)
  expect_error(lqr_fit(y ~ x + z + kind, stepped, breaks = 0.5), "name of its predictor")
  expect_error(lqr_fit(y ~ x, stepped, breaks = "many"), "\"auto\", \"none\"")
})

test_that("breaks may be dates, or carry the names that quantile() gives", {
  places <- quantile(stepped$x, c(0.3, 0.6))
  plain <- lqr_fit(y ~ x, stepped, breaks = unname(places))
  expect_identical(fitted(lqr_fit(y ~ x, stepped, breaks = places)), fitted(plain))
  day <- as.Date("2020-01-01") + 0:99
  fit <- lqr_fit(day, (day >= as.Date("2020-02-01")) + sin((1:100)^2) / 100, breaks = as.Date("2020-02-01"))
  expect_equal(diff(predict(fit, as.Date(c("2020-01-31", "2020-02-01")))), 1, tolerance = 0.05, ignore_attr = TRUE)
  expect_error(lqr_fit(day, 1:100, breaks = as.Date("2021-01-01")), "from 2021-01-01 on")
})

test_that("smoothness and breaks survive saving", {
  fit <- lqr_fit(y ~ x, stepped, smoothness = 3, breaks = 0.5)
  expect_false(identical(fitted(fit), fitted(lqr_fit(y ~ x, stepped, breaks = 0.5))))
  file <- tempfile()
  lqr_save(fit, file)
  expect_identical(lqr_bands(lqr_load(file), 1:3 / 4), lqr_bands(fit, 1:3 / 4))
})

test_that("breaks that would be misread or left out are refused, or give a warning", {
  expect_error(lqr_fit(y ~ x, stepped, breaks = FALSE), "but is \"FALSE\"")
  expect_error(suppressWarnings(lqr_fit(y ~ z + x + kind, stepped, breaks = c(x = c(0.3, 0.7)))), "names \"x1\"")
  expect_warning(
    lqr_fit(y ~ x, stepped, by = rank(x) <= sum(x < 0.5) + 2, breaks = 0.5), "does not jump there"
  )
  time <- as.POSIXct("2020-01-01", tz = "Asia/Tokyo") + 864000 * stepped$x
  expect_warning(lqr_fit(time, stepped$y, breaks = as.Date("2020-01-06")), "breaks was taken as UTC")
})
