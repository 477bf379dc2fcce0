# The peers of additive models, as functions of (train, test, tau) with a column for each level.

# The terms of a formula. `smooth` writes that of a numeric column, from its name and its distinct values.
table_formula <- function(train, smooth) {
  columns <- train[names(train) != "y"]
  distinct <- vapply(columns, function(column) if (is.factor(column)) 0 else length(unique(column)), 1)
  stats::reformulate(ifelse(distinct > 4, smooth(names(columns), distinct), names(columns)), "y")
}

# On natural splines, whose degrees of freedom are chosen by the Schwarz criterion.
spline_estimate <- function(train, test, tau) {
  vapply(tau, function(level) {
    fits <- lapply(c(1, 2, 3, 4, 6, 9), function(df) {
      formula <- table_formula(train, function(name, distinct) sprintf("splines::ns(%s, %d)", name, df))
      tryCatch(quantreg::rq(formula, level, train, method = "fn"), error = function(error) NULL)
    })
    fits <- Filter(function(fit) !is.null(fit) && length(fit$coefficients) < nrow(train) / 2, fits)
    penalty <- log(nrow(train)) / 2 / nrow(train)
    scores <- vapply(fits, function(fit) log(fit$rho) + penalty * length(fit$coefficients), 1)
    predict(fits[[which.min(scores)]], test)
  }, numeric(nrow(test)))
}

qgam_estimate <- function(train, test, tau) {
  formula <- table_formula(train, function(name, distinct) sprintf("s(%s, k = %d)", name, pmin(10, distinct - 1)))
  vapply(tau, function(level) {
    c(predict(qgam::qgam(formula, train, level, control = list(progress = FALSE)), test))
  }, numeric(nrow(test)))
}
