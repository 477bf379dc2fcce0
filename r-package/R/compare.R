# Contrasts, tests, the sizes of breaks, and scores.

#' Differences between quantiles
#'
#' Each level at the rows of `at`, minus that at the matching rows of `reference`, with a confidence interval. The
#' estimate is the difference of the predictions. The interval is that of a less shrunk fit, so it need not be
#' symmetric.
#'
#' @inheritParams lqr_bands
#' @param at A data frame with the predictors, and for a fit with groups their column; by default the fitted rows.
#'   Without that column, every group gets all the points.
#' @param reference A data frame with one row, or one for each of `at`. Columns that it lacks are those of `at`. By
#'   default, nothing is subtracted.
#' @param type `"pointwise"` (the default), or `"uniform"` for limits that hold at all rows at once.
#' @param deriv 0 (the default) for the levels, or 1 for their slopes along each numeric predictor.
#' @param average `TRUE` gives the mean over the rows. The fitted rows count by their weights.
#' @param versus A fitted level, whose contrast is subtracted from that of each level.
#' @return A data frame with one row for each point and level: the points as in [lqr_bands()], `tau`, `estimate`,
#'   `se`, `lower` and `upper`. Slopes along several predictors have a column `term` too. `plot` draws it.
#' @examples
#' fit <- lqr_fit(len ~ dose + supp, ToothGrowth)
#' lqr_contrast(fit, data.frame(dose = 1, supp = "OJ"), data.frame(supp = "VC"))
#' lqr_contrast(fit, deriv = 1, average = TRUE)
#' @export
lqr_contrast <- function(fit, at = NULL, reference = NULL, level = NULL, type = NULL, deriv = NULL, average = NULL,
                         versus = NULL) {
  reference <- as_points(fit, reference)
  entries <- if (!is.null(reference)) with_prefix("reference.", reference_entries(fit, reference))
  table <- as_table(fit, ask(
    fit, "contrast", as_points(fit, at),
    level = level, type = type, deriv = deriv, average = average, versus = versus, entries = entries, table = "at"
  ))
  if (any(c("x", "x1") %in% names(table))) {
    table <- with_predictor_names(fit, table)
  }
  structure(
    table,
    class = c("lqr_contrast", "data.frame"), predictors = predictor_labels(fit), response = variable_label(fit, "y"),
    is_slope = isTRUE(deriv == 1)
  )
}

#' Tests of terms and groups
#'
#' Score tests on the signs of the residuals, at each fitted level. They allow for the fit's weights, `cluster` and
#' `time`.
#'
#' @inheritParams lqr_path
#' @param hypothesis `"flat"` (the default: no effect), `"linear"` (a straight line, in the units of y), `"parallel"`
#'   (one effect at all fitted levels), or for a fit with groups `"equal"`.
#' @param term The names of predictors, or of pairs as `"a:b"`; by default every term that can have the hypothesis.
#' @return A data frame with the columns `term`, `hypothesis`, `tau`, `statistic` and `p_value`. A test looks at several
#'   scales of detail. The statistic is that of the strongest, as a chi-squared over its mean, and the p-value allows
#'   for them all. `"parallel"` has one row for each term, without a `tau`.
#' @examples
#' fit <- lqr_fit(eruptions ~ waiting, faithful, tau = c(0.25, 0.75))
#' lqr_test(fit, "linear")
#' @export
lqr_test <- function(fit, hypothesis = NULL, term = NULL) {
  if (!is.null(term) && (!is.character(term) || anyNA(term) || length(term) == 0)) {
    stop_lqr("term must be the names of terms, but is ", deparse1(term))
  }
  entries <- if (!is.null(term)) list(term = join_labels(term))
  term_table(fit, ask(fit, "test", hypothesis = hypothesis, entries = entries))
}

#' The sizes of jumps and kinks
#'
#' By local polynomials on the two sides, corrected for their bias, as in a regression discontinuity design. So a size
#' need not be that of the fitted curve.
#'
#' @inheritParams lqr_bands
#' @return A data frame with the jumps, and then the kinks: `term`, `x`, `kind`, `given`, `tau`, `estimate`, `lower`
#'   and `upper`. The estimate is the change in the level, or in its slope. A break that was given has both rows. The
#'   limits of one that was found allow for the search. With several predictors, dates count in days and times in
#'   seconds.
#' @examples
#' nile <- data.frame(year = 1871:1970, flow = as.numeric(Nile))
#' lqr_breaks(lqr_fit(flow ~ year, nile, breaks = 1899))
#' @export
lqr_breaks <- function(fit, level = NULL) {
  table <- term_table(fit, ask(fit, "breaks", level = level))
  table$given <- table$given == 1
  if (length(predictor_roles(fit)) == 1) table$x <- restore_x(fit, table$x, "x")
  table
}

#' How well a fit predicts
#'
#' The mean check loss of each level, on new data or else by five-fold cross-validation. That fits the model again
#' for each fold, and holds out whole clusters. With `time`, each fold is fitted on earlier rows only.
#'
#' @inheritParams lqr_path
#' @param data A data frame with the response and the predictors. Its rows count alike, where cross-validation counts
#'   the fitted rows by their weights. Marks of censoring are found as the fit's own were.
#' @param split The name of a column of `data`, or without `data` of a predictor or the groups; or a value for each
#'   row. Each value gets rows of its own, in a first column `split`.
#' @return A data frame with the columns `tau`, `rows`, `loss` and `share_below`.
#' @examples
#' fit <- lqr_fit(eruptions ~ waiting, faithful[1:200, ], tau = c(0.1, 0.9))
#' lqr_score(fit, faithful[-(1:200), ])
#' @export
lqr_score <- function(fit, data = NULL, split = NULL) {
  data <- as_points(fit, data)
  is_name <- is.character(split) && length(split) == 1 && !is.na(split)
  if (is_name && is.data.frame(data)) {
    split <- data[[split]] %||% stop_no_column("data", split, names(data))
  }
  entries <- if (is_name && !is.data.frame(data)) {
    list(split_name = split)
  } else if (!is.null(split)) {
    label_entries("split", only_column(split, "split"))
  }
  y <- response_in(fit, data)
  seen <- censored_response(y, if (is.data.frame(data) && !inherits(y, "Surv")) marks_in(fit, data), "y")
  entries <- c(entries, if (length(seen$marks) > 0) with_prefix("at_", seen$marks))
  table <- term_table(fit, ask(fit, "score", data, y = seen$y, entries = entries, table = "data"))
  table$rows <- as.integer(table$rows)
  table
}
