children <- function(rows) {
  set.seed(1)
  data <- data.frame(age = stats::runif(rows, 0, 18), sex = sample(c("f", "m"), rows, TRUE))
  data$height <- 50 + 30 * sqrt(data$age) + 3 * (data$sex == "m") + stats::rnorm(rows, sd = 2 + data$age / 4)
  data
}
new <- data.frame(age = c(1, 9.5, 17), sex = c("m", "f", "m"), height = c(85, 130, 190))
bytes <- function(object) length(serialize(object, NULL))

test_that("a compact fit answers as its fit does, and says what needs the rows", {
  for (formula in c(height ~ sqrt(age), height ~ age | sex, height ~ age + sex)) {
    fit <- lqr_fit(formula, children(1000), tau = 0.9)
    compact <- unserialize(serialize(lqr_compact(fit), NULL))
    expect_identical(predict(compact, new, tau = c(0.003, 0.9)), predict(fit, new, tau = c(0.003, 0.9)))
    expect_identical(lqr_cdf(compact, new), lqr_cdf(fit, new))
    expect_identical(predict(compact, new, interval = "prediction"), predict(fit, new, interval = "prediction"))
    expect_equal(predict(compact, new, se.fit = TRUE)$se.fit, predict(fit, new, se.fit = TRUE)$se.fit, tolerance = 0.01)
    expect_identical(stats::formula(compact)[[3]], formula[[3]])
    expect_output(print(compact), "Rows: 1000\nCompact")
    for (needs_rows in c(predict, fitted, residuals, summary, as.data.frame, model.frame, update, lqr_cdf)) {
      expect_error(needs_rows(compact), "a compact fit does not hold", class = "lqr_input_error")
    }
  }
})

test_that("no row stays in the call or in the formula's environment", {
  fitted_locally <- function(rows) {
    data <- children(rows)
    shift <- 2
    age <- data$age
    root <- function(x, steps = 1) if (steps > 0) root(sqrt(x + shift), steps - 1) else x
    do.call(lqr_fit, list(height ~ root(age) + sex, data[-1], weights = rep(2, rows)))
  }
  fit <- fitted_locally(20000)
  compact <- lqr_compact(fit)
  expect_identical(predict(compact, new), predict(fit, new))
  held <- serialize(compact, NULL, xdr = FALSE)
  for (column in children(20000)[c("age", "height")]) {
    expect_length(grepRaw(writeBin(column[1:2], raw()), held, fixed = TRUE), 0)
  }
  expect_lt(bytes(compact), 300000)
})

test_that("a later query sends only its points, and a changed or older fit is not mistaken for it", {
  fit <- lqr_fit(height ~ age, children(1000))
  expected <- lqr_cdf(fit, new)
  expect_identical(call_java("cdf", c(handle_of(fit), at = 1, at_y = 85))$estimate, expected[1])
  moved <- fit
  moved$state$curves <- moved$state$curves + 1
  expect_equal(predict(moved, new), predict(fit, new) + 1)
  attr(fit, "digest") <- NULL
  expect_identical(lqr_cdf(fit, new), expected)
})

test_that("a fit without a formula can be compact", {
  fit <- lqr_fit(cars$speed, cars$dist)
  for (given in list(fit, lqr_load(lqr_save(fit, tempfile())))) {
    expect_identical(predict(lqr_compact(given), data.frame(speed = 10)), predict(fit, 10))
  }
})

test_that("a formula keeps its small constants, and one that needs rows is refused", {
  data <- children(1000)
  settings <- list(power = 0.5)
  bent <- stats::splinefun(0:3 * 6, c(0, 4, 6, 7))
  for (formula in c(height ~ I(age^settings$power), height ~ bent(age))) {
    fit <- lqr_fit(formula, data)
    expect_identical(predict(unserialize(serialize(lqr_compact(fit), NULL)), new), predict(fit, new))
  }
  ranked <- stats::ecdf(data$age)
  some <- data$height[1:500]
  expect_error(lqr_compact(lqr_fit(height ~ I(age - mean(data$age)), data)), "needs data,", class = "lqr_input_error")
  expect_error(lqr_compact(lqr_fit(height ~ ranked(age), data)), "may hold rows")
  expect_error(lqr_compact(lqr_fit(height ~ I(age / mean(some)), data)), "needs some,")

  years <- data$age
  y <- data$height
  compact <- unserialize(serialize(lqr_compact(lqr_fit(y ~ I(years - mean(y)))), NULL))
  expect_error(predict(compact, data.frame(years = 3)), "needs y,")
  expect_identical(lqr_compact(compact), compact)
})

test_that("a group with a single x is listed as one without curves", {
  data <- children(400)
  data$age[data$sex == "m"] <- 7
  fit <- suppressWarnings(lqr_fit(height ~ age | sex, data))
  expect_warning(compact <- lqr_compact(fit), "more than one value of x")
  expect_identical(compact$groups$group[!is.na(compact$groups$problem)], "m")
  expect_error(lqr_group(lqr_fit(dist ~ speed, cars), "m"), "^the fit has no groups")
})
