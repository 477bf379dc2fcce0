gappy <- local({
  set.seed(3)
  d <- data.frame(a = runif(400), b = runif(400), kind = sample(c("p", "q"), 400, TRUE))
  d$a[seq(5, 400, 5)] <- NA
  d$kind[seq(7, 400, 7)] <- NA
  d$y <- ifelse(is.na(d$a), 3, d$a) + d$b + 2 * is.na(d$kind) + rnorm(400, sd = 0.1)
  d$y[c(2, 10)] <- NA
  d
})
kept <- lqr_fit(y ~ a + b + kind, gappy, missing = "keep")

test_that("the link reaches the core, is printed, and is chosen again by update", {
  fit <- lqr_fit(exp(y) ~ a + b + kind, gappy, link = "log", missing = "keep")
  expect_output(print(fit), "kernel, log link")
  expect_output(print(summary(fit)), "kernel, log link")
  expect_output(print(update(fit, by = b > 0.5)), "kernel, log link")
  chosen <- update(fit, link = NULL)
  expect_output(print(chosen), "kernel, log link")
  expect_no_match(capture.output(print(update(chosen, I(y - 9) ~ .))), "link")
  refuses(lqr_fit(wave$x, exp(wave$y), link = "log"), "additive = TRUE gives a model of terms")
  refuses(lqr_fit(y ~ x, wave, link = "logit"), 'link must be one of "auto", "identity", "log"')
  negative <- transform(gappy, y = replace(abs(y), 31, -1))
  refuses(lqr_fit(y ~ b + kind, negative, subset = -(1:9), link = "log"), "y is -1 in row 31 ")
})

test_that("gaps are fitted and predicted, and a missing response is not", {
  expect_identical(c(nobs(kept), kept$dropped), c(398L, 2L))
  expect_identical(which(is.na(fitted(kept))), c(2L, 10L))
  expect_lt(max(abs(residuals(kept)), na.rm = TRUE), 0.5)
  expect_identical(fitted(lqr_fit(gappy[1:3], gappy$y, missing = "keep")), fitted(kept))
  at <- data.frame(a = NA, b = 0.5, kind = NA)
  expect_equal(expect_silent(predict(kept, at)), 5.5, tolerance = 0.05)
  expect_identical(predict(kept, at, na.action = na.omit), predict(kept, at))
  expect_false(anyNA(predict(kept, at, interval = "confidence")))
  expect_identical(predict(kept)[-c(2, 10)], fitted(kept)[-c(2, 10)])
  file <- tempfile()
  lqr_save(kept, file)
  expect_identical(predict(lqr_load(file), at), predict(kept, at))
  refuses(update(kept, missing = "impute"), 'missing must be one of "drop", "keep"')
})

test_that("na.action and model.frame spare the predictors", {
  expect_identical(fitted(update(kept, na.action = na.exclude)), fitted(kept))
  omitted <- update(kept, na.action = "na.omit")
  expect_identical(fitted(omitted), fitted(kept)[-c(2, 10)])
  expect_identical(omitted$dropped, 2L)
  refuses(update(kept, na.action = na.fail), "missing values")
  expect_identical(nobs(update(kept, subset = !is.na(y), na.action = na.fail)), 398L)
  for (frame in list(model.frame(kept), model.frame(omitted), model.frame(kept, data = gappy))) {
    expect_equal(frame, gappy[-c(2, 10), c(4, 1:3)], ignore_attr = c("terms", "na.action"))
  }
})

test_that("augment has limits at gaps, and none for dropped rows", {
  skip_if_not_installed("broom")
  rows <- broom::augment(kept, interval = "confidence", se_fit = TRUE)
  for (name in c(".fitted", ".lower", ".se.fit", ".resid")) {
    expect_identical(which(is.na(rows[[name]])), c(2L, 10L))
  }
})

test_that("a gap has a row among the terms, which take a type and a derivative", {
  terms <- lqr_terms(kept)
  expect_identical(terms$term[is.na(terms$x) & is.na(terms$category)], c("a", "kind"))
  expect_gt(lqr_terms(kept, type = "uniform")$upper[50], terms$upper[50])
  slopes <- lqr_terms(kept, data.frame(a = 0.5, b = 0.5, kind = "p"), deriv = 1)
  expect_identical(slopes$term, c("a", "b"))
  expect_equal(slopes$estimate, c(1, 1), tolerance = 0.3)
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  expect_silent(plot(kept))
})

test_that("a group's problem names the row of the user's data", {
  bad <- transform(wave, y = replace(y, 42, Inf))
  expect_warning(lqr_fit(y ~ x | w, bad, subset = -(1:9)), "y is infinite in row 42 ")
})
