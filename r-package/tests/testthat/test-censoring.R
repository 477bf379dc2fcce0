lives <- local({
  set.seed(4)
  age <- runif(600, 40, 80)
  life <- exp(4 - age / 25) * rweibull(600, 2)
  end <- runif(600, 0, 20)
  data.frame(age, arm = c("a", "b"), years = pmin(life, end), is_alive = life > end)
})
ages <- data.frame(age = c(50, 70), arm = "a")

test_that("a Surv response, a column of marks and a vector of them are the same", {
  fit <- lqr_fit(survival::Surv(years, !is_alive) ~ age, lives)
  expect_equal(predict(fit, ages), exp(4 - ages$age / 25) * sqrt(log(2)), tolerance = 0.15)
  same <- list(
    lqr_fit(years ~ . - arm, lives, right_censored = is_alive),
    lqr_fit(years ~ age, lives, right_censored = is_alive == 1),
    with(lives, lqr_fit(age, years, right_censored = is_alive))
  )
  for (other in same) {
    expect_identical(lqr_bands(other, ages$age), lqr_bands(fit, ages$age))
    expect_identical(lqr_score(other, lives[1:300, ]), lqr_score(fit, lives[1:300, ]))
  }
  expect_identical(lqr_cdf(fit, lives[1:3, ]), lqr_cdf(fit, lives$age[1:3], lives$years[1:3]))
  expect_output(print(fit), paste("Censored:", sum(lives$is_alive), "on the right"))
  expect_s3_class(model.frame(fit)[[1]], "Surv")
  file <- tempfile()
  lqr_save(fit, file)
  expect_identical(lqr_bands(lqr_load(file), ages$age), lqr_bands(fit, ages$age))
})

test_that("a Surv response may be censored on the left, or on both sides", {
  y <- pmax(lives$years, 1)
  low <- lives$years < 1 & !lives$is_alive
  left <- lqr_fit(lives$age, survival::Surv(y, !low, type = "left"))
  expect_identical(predict(left, 60), predict(lqr_fit(lives$age, y, left_censored = low), 60))
  both <- survival::Surv(ifelse(low, NA, y), ifelse(lives$is_alive, NA, y), type = "interval2")
  marked <- lqr_fit(lives$age, y, left_censored = low, right_censored = lives$is_alive)
  expect_identical(predict(lqr_fit(lives$age, both), 60), predict(marked, 60))
})

test_that("a single x has the quantiles of survfit, also with ties and weights", {
  lung <- transform(survival::lung, one = 1, months = ceiling(time / 30), w = sex + 0.5)
  tau <- 1:8 / 10
  for (times in lung[c("time", "months")]) {
    theirs <- quantile(survival::survfit(survival::Surv(times, status) ~ 1, lung, weights = w), tau)$quantile
    ours <- lqr_fit(survival::Surv(times, status) ~ one, lung, weights = w, tau = tau)
    expect_equal(c(predict(ours, 1)), unname(theirs))
  }
})

test_that("a missing mark drops its row, and groups count their censored rows", {
  gappy <- transform(lives, is_alive = replace(is_alive, 1:7, NA))
  fit <- lqr_fit(years ~ age | arm, gappy, right_censored = is_alive)
  expect_equal(c(fit$n, fit$dropped), c(593, 7))
  expect_equal(which(is.na(fitted(fit))), 1:7, ignore_attr = TRUE)
  expect_identical(predict(fit, ages), predict(update(fit, data = lives[-(1:7), ]), ages))
  expect_output(print(fit), paste("Censored:", sum(gappy$is_alive, na.rm = TRUE), "on the right"))
})

test_that("a hidden level warns once, and is drawn", {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  short <- transform(lives, years = pmin(years, 4), is_alive = is_alive | years > 4)
  for (formula in c(years ~ age, years ~ age + arm)) {
    expect_warning(fit <- lqr_fit(formula, short, right_censored = is_alive), class = "lqr_censored_warning")
    expect_length(capture_warnings(bands <- lqr_bands(fit, ages)), 1)
    expect_equal(is.finite(bands$upper), c(FALSE, TRUE))
    expect_warning(picture <- picture_of(fit), "beyond the follow-up")
    expect_equal(picture$panels[[1]]$rows$censored, as.double(short$is_alive))
    expect_true(all(is.finite(picture$panels[[1]]$curves$upper)))
    expect_equal(with(picture$panels[[1]]$curves, unseen[c(1, length(x))]), c(1, 0))
    expect_warning(plot(fit), "beyond the follow-up")
    expect_warning(plot(lqr_contrast(fit, ages, data.frame(age = 75))), "beyond the follow-up")
  }
})

test_that("what cannot be censored so is named", {
  with_y <- function(y, ...) lqr_fit(lives$age, y, ...)
  refuses(with_y(survival::Surv(lives$years, lives$years + 1, lives$is_alive)), "type \"counting\"")
  refuses(with_y(survival::Surv(lives$years, lives$years + 1, type = "interval2")), "row 1 lies in an interval")
  refuses(with_y(survival::Surv(lives$years, factor(lives$arm))), "several states")
  refuses(with_y(survival::Surv(lives$years), right_censored = lives$is_alive), "leave right_censored out")
  refuses(lqr_fit(years ~ age, lives, right_censored = age), "right_censored (age) must be true or false")
  refuses(lqr_fit(1:3, c("1", "<0.25", "2")), "left_censored = grepl(\"<\", y)")
  refuses(lqr_fit(years ~ age, lives, right_censored = arm), "right_censored must hold numbers")
})
