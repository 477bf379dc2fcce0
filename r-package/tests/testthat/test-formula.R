cars3 <- transform(mtcars[c("mpg", "wt", "hp", "am")], vs = mtcars$vs)
fitted_by <- function(formula, data = cars3) fitted(lqr_fit(formula, data, bandwidth = 3))

test_that("the predictors are those of the terms that lm would use", {
  one <- fitted_by(mpg ~ wt)
  for (formula in c(mpg ~ . - hp - am - vs, mpg ~ wt + hp - hp, mpg ~ wt^2, mpg ~ (wt), mpg ~ wt + 1, mpg ~ wt + wt)) {
    expect_identical(fitted_by(formula), one)
  }
  two <- fitted_by(mpg ~ wt + hp)
  for (formula in c(mpg ~ wt * hp, mpg ~ wt:hp, mpg ~ wt / hp, mpg ~ (wt + hp)^2, mpg ~ wt + hp %in% wt)) {
    expect_identical(fitted_by(formula), two)
  }
  fit <- lqr_fit(mpg ~ . - hp, transform(cars3[1:3], hp = "unused"), bandwidth = 3)
  expect_identical(predict(fit, newdata = cars3["wt"]), one)
})

test_that("a bar names the groups", {
  grouped <- lqr_fit(mpg ~ wt, cars3, by = am, bandwidth = 3)
  expect_identical(fitted_by(mpg ~ wt | am), fitted(grouped))
  expect_identical(fitted_by(mpg ~ . | am, cars3[c("mpg", "wt", "am")]), fitted(grouped))
  both <- fitted(lqr_fit(mpg ~ wt, cars3, by = interaction(am, vs), bandwidth = 3))
  for (formula in c(mpg ~ wt | am + vs, mpg ~ wt | am:vs, mpg ~ wt | am / vs, mpg ~ wt | paste(am, vs))) {
    fit <- lqr_fit(formula, cars3, bandwidth = 3)
    expect_identical(predict(fit, newdata = cars3), both)
    expect_identical(fitted(update(fit, . ~ .)), both)
  }
  fit <- lqr_fit(cars3$wt, cars3$mpg, by = cars3[c("am", "vs")], bandwidth = 3)
  expect_identical(fit$groups$group, c("0, 0", "0, 1", "1, 0", "1, 1"))
  expect_identical(lqr_group(fit, list(1, 0))$n, 6L)
})

test_that("what cannot be honoured is refused by name", {
  refuses(fitted_by(mpg ~ wt + offset(hp)), "offset")
  refuses(fitted_by(mpg ~ wt + stats::offset(hp)), "offset")
  refuses(fitted_by(mpg ~ wt - 1), "intercept")
  refuses(fitted_by(mpg ~ 0 + wt), "intercept")
  refuses(fitted_by(mpg ~ wt + (1 | am)), "the only use of |")
  refuses(fitted_by(mpg ~ wt || am), "the only use of |")
  refuses(fitted_by(mpg ~ wt | am | vs), "the only use of |")
  refuses(fitted_by(mpg | hp ~ wt), "the only use of |")
  refuses(fitted_by(mpg ~ wt | 1), "must name the groups")
  refuses(fitted_by(mpg ~ s(wt)), "s()")
  refuses(fitted_by(mpg ~ wt + mpg), "its response")
  refuses(fitted_by(mpg ~ wt - wt), "must have a response and predictors")
  refuses(fitted_by(~wt), "must have a response and predictors")
  refuses(fitted_by(cbind(mpg, hp) ~ wt), "must be one column")
  refuses(lqr_fit(mpg ~ wt | am, cars3, by = vs), "not both")
})

test_that("likely slips are told their cure", {
  refuses(lqr_fit(mpg ~ wt, cars3, 0.9), "write tau = 0.9")
  refuses(lqr_fit(mpg ~ wt, cars3, c(0.1, 0.9)), "write tau = c(0.1, 0.9)")
  refuses(lqr_fit(mpg ~ wt, cars3, by = "am"), "write by = am")
  refuses(lqr_fit(mpg ~ wt, cars3, by = ~am), "write by = am")
  refuses(lqr_fit(mpg ~ wt, cars3, by = c("am", "vs")), "write by = list(am, vs)")
  refuses(lqr_fit(mpg ~ wt, cars3, weights = "hp"), "write weights = hp")
  refuses(lqr_fit("wt", "mpg", data = cars3), "in a formula")
  refuses(lqr_fit(cars3, mpg ~ wt), "in a formula")
  refuses(lqr_fit(mpg ~ HP, cars3), "data has no column HP; its columns are hp,")
  refuses(lqr_fit(mpg ~ wt, cars3, by = Vs), "data has no column Vs; its columns are vs,")
  refuses(lqr_fit(mpg ~ time, cars3), "data has no column time")
})

test_that("new data are matched by name, and never completed from the workspace", {
  hp <- 100
  refuses(predict(lqr_fit(mpg ~ I(wt / hp), cars3), newdata = data.frame(wt = 3, Hp = 90)), "its columns are Hp, wt")
  surface <- lqr_fit(mpg ~ wt + hp, cars3)
  expect_identical(predict(surface, cbind(hp, wt = 3)), predict(surface, cbind(3, hp)))
})

test_that("columns are found through the dots of a wrapper", {
  wrapper <- function(...) fitted(lqr_fit(mpg ~ wt, cars3, ...))
  expected <- fitted(lqr_fit(mpg ~ wt, cars3, weights = hp, by = am))
  expect_identical(wrapper(weights = hp, by = am), expected)
  other <- list(hp = cars3$hp)
  expect_identical(wrapper(weights = other$hp, by = am, subset = NULL), expected)
})
