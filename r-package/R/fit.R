#' Fit quantile curves
#'
#' Fits conditional quantile curves of `y` given `x`, choosing their smoothness at every point. An option left
#' as `NULL` takes its default. Results depend neither on the order of the rows nor on R's random seed.
#'
#' @param x The predictor: numbers, dates or times. Or a matrix or data frame of up to four predictors, whose
#'   bandwidths count in robust standard deviations. Or a formula, such as `y ~ x` or `y ~ a + b`.
#' @param y The response.
#' @param tau One or more quantile levels.
#' @param method `"blend"` (the default and the most accurate), `"pointwise"` (the paper's procedure),
#'   `"smoothed"` (its refit at the smoothed bandwidths) or `"fixed"`.
#' @param degree The degree of the local polynomials, 0 to 3. The blend mixes all by default; the others use 1.
#' @param bandwidth A number in the units of `x`, `"yu-jones"` or `"cai-xu"`. Implies `"fixed"`.
#' @param kernel `"epanechnikov"` (the default), `"biweight"`, `"tricube"`, `"triangular"`, `"uniform"`, or
#'   `"gaussian"`, whose bandwidth is its standard deviation.
#' @param calibration From [lqr_calibrate()]. Fixes the level, bandwidths, degree and kernel, and implies
#'   `"pointwise"`.
#' @param scale A constant noise scale in place of the estimated one; 1 gives the literal paper.
#' @param weights Case weights.
#' @param period The length after which `x` repeats, for seasons and angles; with several predictors, one for
#'   each, and `NA` for none.
#' @param noncrossing Whether the curves are sorted at each point so that they never cross; `TRUE` by default.
#' @param seed The seed of every random choice; a constant by default.
#' @param threads The number of threads, which never changes a result; all processors by default.
#' @param progress Whether to show a progress bar; by default, on long work in an interactive session.
#' @param by A label for each row. Each group gets its own model; see [lqr_group()].
#' @param loss `"check"` (the default) for quantiles, or `"squared"` for the mean.
#' @param formula,data,subset As in [stats::lm()]. `weights` and `by` are looked up in `data` too.
#' @param na.action As in [stats::lm()]. By default, rows with a missing value are dropped and counted, and have
#'   `NA` as their fitted value.
#' @param ... For the formula method, any argument of the default method.
#' @return An object of class `lqr_fit`: plain data, which survives [saveRDS()]. Its public parts are `tau`,
#'   `method`, `degree`, `kernel`, `bandwidth` (of a fixed fit), `calibrations` (one for each level, if used), `n`,
#'   `dropped`, `units` (of several predictors), `groups` (each with its `n`, and its `problem` if it could not be
#'   fitted) and `call`.
#' @seealso [predict.lqr_fit()], [plot.lqr_fit()], [lqr_bands()], [lqr_path()], [lqr_save()]
#' @examples
#' fit <- lqr_fit(eruptions ~ waiting, faithful, tau = c(0.1, 0.5, 0.9))
#' summary(fit)
#' predict(fit, c(55, 80))
#' plot(fit)
#' @export
lqr_fit <- function(x, ...) {
  # The formula may be named, and then need not come first.
  named <- match("formula", ...names())
  UseMethod("lqr_fit", if (is.na(named)) x else ...elt(named))
}

#' @rdname lqr_fit
#' @export
lqr_fit.default <- function(x, y, tau = 0.5, method = NULL, degree = NULL, bandwidth = NULL, kernel = NULL,
                            calibration = NULL, scale = NULL, weights = NULL, period = NULL, noncrossing = NULL,
                            seed = NULL, threads = NULL, progress = NULL, by = NULL, loss = NULL, ...) {
  reject_dots(...)
  labels <- attr(x, "lqr_labels") %||%
    c(x = label_of(substitute(x), "x"), y = label_of(substitute(y), "y"), by = label_of(substitute(by), "by"))
  data <- c(data_entries(x, y, weights, labels), if (!is.null(by)) group_entries(by, labels["by"]))
  request <- c(with_prefix("data.", data), option_entries(
    data$x_kind,
    tau = if (!missing(tau)) tau %||% numeric(), method = method, degree = degree, bandwidth = bandwidth,
    kernel = kernel, scale = scale, period = period, noncrossing = noncrossing, loss = loss, seed = seed,
    threads = threads
  ))
  if (!is.null(calibration)) {
    require_class(calibration, "lqr_calibration", "calibration")
    request <- c(request, contents_of(calibration))
  }
  fit <- new_fit(call_java("fit", request, progress), data)
  fit$call <- as_generic_call(match.call())
  fit$control <- list(threads = threads, progress = progress)
  fit
}

#' @rdname lqr_fit
#' @export
lqr_fit.formula <- function(formula, data, subset, weights, na.action, by, ...) { # nolint: object_name_linter.
  call <- match.call()
  framing <- call[c(1, match(c("formula", "data", "subset", "weights", "na.action", "by"), names(call), 0))]
  framing[[1]] <- quote(stats::model.frame)
  framing$formula <- formula
  if (missing(na.action)) {
    framing$na.action <- quote(stats::na.pass)
  }
  frame <- eval(framing, parent.frame())
  terms <- attr(frame, "terms")
  count <- length(attr(terms, "variables")) - 2
  if (attr(terms, "response") != 1 || count < 1 || !is.null(attr(terms, "offset"))) {
    stop_lqr("formula must have a response and predictors, as in y ~ x, but is ", deparse1(formula))
  }
  labels <- c(x = "x", y = names(frame)[1], by = label_of(call$by, "by"))
  x <- structure(flat_columns(frame[1 + seq_len(count)]), lqr_labels = labels)
  fit <- lqr_fit.default(x, frame[[1]], weights = stats::model.weights(frame), by = frame[["(by)"]], ...)
  fit$call <- as_generic_call(call)
  fit$terms <- terms
  fit$na.action <- attr(frame, "na.action")
  fit$dropped <- fit$dropped + length(fit$na.action)
  fit
}

# A term of a formula may itself be a matrix.
flat_columns <- function(frame) {
  parts <- Map(function(values, name) {
    columns <- split_columns(values)
    stats::setNames(columns, if (length(columns) == 1) name else paste0(name, seq_along(columns)))
  }, frame, names(frame))
  list2DF(do.call(c, unname(parts)))
}

as_generic_call <- function(call) {
  call[[1]] <- quote(localqr::lqr_fit)
  call
}

new_fit <- function(state, data) {
  calibrations <- if (!is.null(state[["calibration1.tau"]])) {
    lapply(seq_along(state[["tau"]]), function(i) new_calibration(under_prefix(paste0("calibration", i, "."), state)))
  }
  fit <- structure(
    list(
      tau = state[["tau"]], method = state[["method"]], degree = state[["degree"]], kernel = state[["kernel"]],
      bandwidth = state[["bandwidth"]], calibrations = calibrations, n = as.integer(state[["rows"]]),
      dropped = as.integer(state[["dropped"]]), units = state[["units"]], state = state, data = data
    ),
    class = "lqr_fit", format = format_version
  )
  if (is_grouped(fit)) {
    fit$groups <- group_table(fit)
  }
  fit
}
