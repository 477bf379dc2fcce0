#' Fit quantile curves
#'
#' Fits conditional quantile curves of `y` given `x`, choosing their smoothness at every point. An option left
#' as `NULL` takes its default. Results depend neither on the order of the rows nor on R's random seed.
#'
#' @param x The predictor: numbers, dates or times. Or a formula, `y ~ x`.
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
#' @param period The length after which `x` repeats, for seasons and angles.
#' @param noncrossing Whether the curves are sorted at each point so that they never cross; `TRUE` by default.
#' @param seed The seed of every random choice; a constant by default.
#' @param threads The number of threads, which never changes a result; all processors by default.
#' @param progress Whether to show a progress bar; by default, on long work in an interactive session.
#' @param loss `"check"` (the default) for quantiles, or `"squared"` for the mean.
#' @param formula,data,subset As in [stats::lm()], with one predictor.
#' @param na.action As in [stats::lm()]. By default, rows with a missing value are dropped and counted, and have
#'   `NA` as their fitted value.
#' @param ... For the formula method, any argument of the default method.
#' @return An object of class `lqr_fit`: plain data, which survives [saveRDS()]. Its public parts are `tau`,
#'   `method`, `degree`, `kernel`, `bandwidth` (of a fixed fit), `calibrations` (one for each level, if used), `n`,
#'   `dropped` and `call`.
#' @seealso [predict.lqr_fit()], [plot.lqr_fit()], [lqr_bands()], [lqr_path()], [lqr_save()]
#' @examples
#' fit <- lqr_fit(eruptions ~ waiting, faithful, tau = c(0.1, 0.5, 0.9))
#' summary(fit)
#' predict(fit, c(55, 80))
#' plot(fit)
#' @export
lqr_fit <- function(x, ...) UseMethod("lqr_fit")

#' @rdname lqr_fit
#' @export
lqr_fit.default <- function(x, y, tau = 0.5, method = NULL, degree = NULL, bandwidth = NULL, kernel = NULL,
                            calibration = NULL, scale = NULL, weights = NULL, period = NULL, noncrossing = NULL,
                            seed = NULL, threads = NULL, progress = NULL, loss = NULL, ...) {
  reject_dots(...)
  labels <- attr(x, "lqr_labels") %||% c(x = label_of(substitute(x), "x"), y = label_of(substitute(y), "y"))
  data <- data_entries(x, y, weights, labels)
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
lqr_fit.formula <- function(formula, data, subset, weights, na.action, ...) { # nolint: object_name_linter.
  call <- match.call()
  framing <- call[c(1, match(c("formula", "data", "subset", "weights", "na.action"), names(call), 0))]
  framing[[1]] <- quote(stats::model.frame)
  framing$formula <- formula
  if (missing(na.action)) {
    framing$na.action <- quote(stats::na.pass)
  }
  frame <- eval(framing, parent.frame())
  terms <- attr(frame, "terms")
  if (attr(terms, "response") != 1 || length(attr(terms, "variables")) != 3 || !is.null(attr(terms, "offset"))) {
    stop_lqr("formula must have one response and one predictor, as in y ~ x, but is ", deparse1(formula))
  }
  x <- structure(frame[[2]], lqr_labels = c(x = names(frame)[2], y = names(frame)[1]))
  fit <- lqr_fit.default(x, frame[[1]], weights = stats::model.weights(frame), ...)
  fit$call <- as_generic_call(call)
  fit$terms <- terms
  fit$na.action <- attr(frame, "na.action")
  fit$dropped <- fit$dropped + length(fit$na.action)
  fit
}

as_generic_call <- function(call) {
  call[[1]] <- quote(localqr::lqr_fit)
  call
}

new_fit <- function(state, data) {
  calibrations <- if (!is.null(state[["calibration1.tau"]])) {
    lapply(seq_along(state[["tau"]]), function(i) new_calibration(under_prefix(paste0("calibration", i, "."), state)))
  }
  structure(
    list(
      tau = state[["tau"]], method = state[["method"]], degree = state[["degree"]], kernel = state[["kernel"]],
      bandwidth = state[["bandwidth"]], calibrations = calibrations, n = as.integer(state[["rows"]]),
      dropped = as.integer(state[["dropped"]]), state = state, data = data
    ),
    class = "lqr_fit", format = format_version
  )
}

# What a saved file holds.
contents_of <- function(object, with_data = TRUE) {
  entries <- if (inherits(object, "lqr_fit")) {
    c(with_prefix("fit.", object$state), if (with_data) with_prefix("data.", object$data))
  } else {
    with_prefix("calibration.", unclass(object))
  }
  c(entries, list(localqr.format = attr(object, "format")))
}

# Asks the core about a fit.
ask <- function(fit, operation, at = NULL, ...) {
  require_class(fit, "lqr_fit", "fit")
  x_kind <- fit$data[["x_kind"]] %||% "number"
  request <- c(
    # A blend stores its curves, so its data need not travel.
    contents_of(fit, with_data = operation != "predict" || fit$method != "blend"),
    option_entries(x_kind, threads = fit$control$threads, ...),
    if (!is.null(at)) list(at = in_units_of(x_kind, if (is.data.frame(at)) predictor_in(fit, at) else at, "at"))
  )
  call_java(operation, request, fit$control$progress)
}

predictor_in <- function(fit, newdata) {
  if (!is.null(fit$terms)) {
    terms <- stats::delete.response(fit$terms)
    # Without this, a variable of the same name in the workspace would silently stand in.
    if (!any(all.vars(terms) %in% names(newdata))) {
      stop_lqr("newdata has no column ", all.vars(terms)[1])
    }
    return(stats::model.frame(terms, newdata, na.action = stats::na.pass)[[1]])
  }
  label <- fit$data[["x_name"]] %||% "x"
  column <- intersect(c(label, sub(".*\\$", "", label), "x"), names(newdata))
  if (length(column) == 0) {
    stop_lqr("newdata has no column ", label)
  }
  newdata[[column[1]]]
}
