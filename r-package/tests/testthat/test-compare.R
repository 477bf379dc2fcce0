pay <- local({
  set.seed(2)
  rows <- data.frame(age = runif(600, 20, 60), sex = sample(c("f", "m"), 600, TRUE), year = rep(2020:2021, 300))
  transform(rows, wage = exp(log(age) + (sex == "m") / 2 + rnorm(600, sd = 0.2)))
})
men <- data.frame(age = c(30, 40, 50), sex = "m", year = 2020)

test_that("a contrast is the difference of two predictions, whatever the reference lacks", {
  for (formula in list(log(wage) ~ log(age) + sex, log(wage) ~ age | sex, wage ~ age | sex + year)) {
    fit <- lqr_fit(formula, pay, tau = c(0.25, 0.75))
    expected <- function(...) as.vector(predict(fit, men) - predict(fit, transform(men, ...)))
    expect_equal(lqr_contrast(fit, men, data.frame(sex = "f"))$estimate, expected(sex = "f"))
    expect_equal(lqr_contrast(fit, men, list(age = 25))$estimate, expected(age = 25))
    expect_equal(lqr_contrast(fit, men, data.frame(sex = "f", age = 26:28))$estimate, expected(sex = "f", age = 26:28))
    refuses(lqr_contrast(fit, men, men[1:2, ]), "one for each of the 3 points, but has 2")
  }
  refuses(lqr_contrast(lqr_fit(wage ~ age + sex, pay), men, data.frame(age = 30, sx = "f")), "column \"sx\"")
  expect_named(lqr_contrast(fit, men), c("group", "x", "tau", "estimate", "se", "lower", "upper"))
  expect_equal(lqr_contrast(fit, average = TRUE)$estimate, unname(colMeans(fitted(fit))))
})

test_that("tests are tidy, and join the summary", {
  fit <- lqr_fit(log(wage) ~ log(age) + sex + year, pay, tau = c(0.25, 0.75))
  expect_named(lqr_test(fit), c("term", "hypothesis", "tau", "statistic", "p_value"))
  expect_equal(lqr_test(fit, "parallel", c("sex", "log(age)"))[c("term", "tau")], data.frame(
    term = c("log(age)", "sex"), tau = NA_real_
  ))
  expect_null(summary(fit)$terms$p_value)
  expect_equal(summary(fit, tests = TRUE)$terms$p_value < 1e-6, c(TRUE, TRUE, FALSE))
  expect_output(print(summary(fit, tests = TRUE)), "p_value")
  refuses(lqr_test(fit, term = "sx"), "term names \"sx\"")
  refuses(lqr_test(fit, "curved"), "hypothesis must be")
})

test_that("a score on new data is the check loss of the formula's response", {
  fit <- lqr_fit(log(wage) ~ age | sex, pay[1:400, ], tau = 0.8)
  new <- pay[401:600, ]
  residuals <- log(new$wage) - suppressWarnings(predict(fit, new))
  losses <- tapply(residuals * (0.8 - (residuals < 0)), new$year, mean)
  score <- suppressWarnings(lqr_score(fit, new, "year"))
  expect_equal(score[1:4], data.frame(split = 2020:2021, tau = 0.8, rows = 100L, loss = as.vector(losses)))
  expect_equal(lqr_score(fit, split = "sex")$rows, as.vector(table(pay$sex[1:400])))
  refuses(lqr_score(fit, new, "yaer"), "yaer")
})

test_that("a break keeps its date", {
  set.seed(1)
  series <- data.frame(day = as.Date("2020-01-01") + 0:199, y = rep(0:1, each = 100) + rnorm(200, sd = 0.1))
  found <- lqr_breaks(lqr_fit(y ~ day, series, breaks = series$day[101]))
  expect_equal(found[1:4], data.frame(term = "day", x = series$day[101], kind = c("jump", "kink"), given = TRUE))
  expect_equal(nrow(lqr_breaks(lqr_fit(y ~ day, series, breaks = "none"))), 0)
})

test_that("a contrast is drawn along x, or along the levels", {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  fit <- lqr_fit(log(wage) ~ age + sex, pay, tau = c(0.25, 0.5, 0.75))
  gaps <- lqr_contrast(fit, men, data.frame(sex = "f"))
  plot(gaps)
  expect_equal(graphics::par("usr")[1:2], c(28, 52), tolerance = 0.01)
  plot(gaps, along = "tau")
  expect_equal(graphics::par("usr")[1:2], c(0.2, 0.8), tolerance = 0.02)
  refuses(plot(gaps, along = "size"), "along must be")
  doses <- lqr_contrast(lqr_fit(len ~ supp + factor(dose), ToothGrowth), data.frame(supp = "OJ", dose = c(0.5, 1, 2)))
  plot(doses, along = "dose")
  expect_equal(graphics::par("usr")[1:2], c(1, 3), tolerance = 0.1)
})
