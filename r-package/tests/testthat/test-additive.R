table <- local({
  set.seed(2)
  d <- data.frame(a = runif(300), region = sample(c("north", "south", "two\nlines"), 300, TRUE), lit = runif(300) < 0.5)
  transform(d, y = sin(6 * a) + (region == "north") + lit / 2 + rnorm(300, sd = 0.2), day = .Date(1:300))
})
fit <- lqr_fit(y ~ ., table, tau = c(0.5, 0.9))

test_that("text, factors and logicals are categories", {
  factors <- transform(table, region = factor(region, c("unused", rev(unique(region)))), lit = factor(lit))
  expect_equal(fitted(update(fit, data = factors)), fitted(fit))
  expect_identical(predict(fit, transform(table, region = factor(region))), fitted(fit))
  terms <- subset(lqr_terms(fit), tau == 0.5 & !is.na(category))
  effects <- setNames(terms$estimate, terms$category)
  expect_equal(effects[["north"]] - effects[["two\nlines"]], 1, tolerance = 0.1)
  expect_equal(effects[["TRUE"]] - effects[["FALSE"]], 0.5, tolerance = 0.2)
  expect_identical(as.character(summary(fit)$terms$term), c("a", "region", "lit", "day"))
})

test_that("unseen categories warn once, and so do missing ones, which give NA", {
  at <- transform(table[1:3, ], region = c("west", "east", NA))
  expect_length(capture_warnings(found <- predict(fit, at)), 2)
  expect_identical(unname(is.na(found[, 1])), c(FALSE, FALSE, TRUE))
})

test_that("a saved fit answers every query alike", {
  path <- tempfile()
  lqr_save(fit, path)
  at <- table[5:8, ]
  answers <- function(one) {
    list(
      predict(one, at, deriv = 1), predict(one, at, tau = 0.3), lqr_cdf(one, at), lqr_shortfall(one, at),
      lqr_bands(one, at), lqr_bands(one, at, type = "prediction"), lqr_terms(one, at)
    )
  }
  expect_identical(answers(lqr_load(path)), answers(fit))
  expect_identical(as.character(lqr_bands(fit, at)$x2), rep(at$region, 2))
})

test_that("groups, transformed predictors and options by name work", {
  groups <- lqr_fit(y ~ log(a) + region + day | lit, table, period = c(NA, NA, 7), shape = list("log(a)" = "concave"))
  alone <- update(groups, by = NULL, subset = lit)
  expect_identical(unname(predict(groups, table)[table$lit]), unname(fitted(alone)))
  expect_identical(subset(lqr_terms(groups), group == "TRUE")$upper, lqr_terms(alone)$upper)
})

test_that("mistakes are named", {
  refuses(lqr_fit(y ~ ., transform(table, a = replace(a, 7, "n/a")), subset = -1), "row 7 (counting from 1) has \"n/a")
  refuses(lqr_fit(y ~ ., table, additive = FALSE), "holds categories")
  refuses(lqr_terms(lqr_fit(y ~ a, table)), "additive")
})

test_that("each term has a panel", {
  pdf(NULL)
  on.exit(dev.off())
  panels <- 0
  setHook("plot.new", function() panels <<- panels + 1)
  on.exit(setHook("plot.new", NULL, "replace"), add = TRUE)
  plot(fit)
  expect_identical(panels, 4)
})
