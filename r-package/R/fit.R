#' Fit quantile curves
#'
#' Fits conditional quantile curves of `y` given `x`, choosing their smoothness at every point. An option left
#' as `NULL` takes its default. Results depend neither on the order of the rows nor on R's random seed.
#'
#' A formula gives the predictors that its terms use, as in [stats::lm()]: `y ~ . - z` leaves `z` out. Up to four
#' numeric ones make a surface, which holds every interaction, so `a + b`, `a * b` and `a:b` are the same. More, or a
#' factor or text among them, make a model of terms, in which `a * b` and `a:b` name its only pairs.
#' `y ~ x | g` means `by = g`. An offset and a removed intercept are errors.
#'
#' @param x The predictor: numbers, dates or times. Or a matrix or data frame of predictors, which may be factors,
#'   text or logicals too. The bandwidths of a surface count in robust standard deviations. Or a formula; see Details.
#' @param y The response: numbers, or a `Surv` object that is censored on the left, the right or both.
#' @param tau One or more quantile levels.
#' @param method `"blend"` (the default and the most accurate), `"pointwise"` (the paper's procedure),
#'   `"smoothed"` (its refit at the smoothed bandwidths) or `"fixed"`.
#' @param degree The degree of the local polynomials, 0 to 3. The blend mixes all by default; the others use 1.
#' @param bandwidth A number in the units of `x`, a `difftime`, `"yu-jones"` or `"cai-xu"`. Implies
#'   `"fixed"`. Dates count in days, and times in seconds.
#' @param kernel `"epanechnikov"` (the default), `"biweight"`, `"tricube"`, `"triangular"`, `"uniform"`, or
#'   `"gaussian"`, whose bandwidth is its standard deviation.
#' @param calibration From [lqr_calibrate()]. Fixes the level, bandwidths, degree and kernel, and implies
#'   `"pointwise"`.
#' @param scale A constant noise scale in place of the estimated one; 1 gives the literal paper.
#' @param weights Case weights.
#' @param period The length after which `x` repeats, for seasons and angles; with several predictors, by name,
#'   as in `c(hour = 24)`, or one for each and `NA` for none. Give a list to mix numbers and `difftime`s.
#' @param noncrossing Whether the curves are sorted at each point so that they never cross; `TRUE` by default.
#' @param seed The seed of every random choice; a constant by default.
#' @param threads The number of threads, which never changes a result; all processors by default.
#' @param progress Whether to show a progress bar; by default, on long work in an interactive session.
#' @param by A label for each row, or a list of several. Each group gets its own model; see [lqr_group()].
#' @param loss `"check"` (the default) for quantiles, or `"squared"` for the mean.
#' @param shape `"increasing"` or `"decreasing"`, `"convex"` or `"concave"`, or one of each. With several
#'   predictors, give it by name, as in `list(age = "increasing")`.
#' @param bounds The lowest and the highest possible `y`, within which curves and bands stay. Either may be infinite.
#'   They may be named `lower` and `upper`, or `min` and `max`.
#' @param cluster A label for each row, or a list of several. Rows with one label may be dependent.
#' @param time A number or date for each row, often `x` itself. Rows close in time may be dependent; with `cluster`,
#'   within a cluster.
#' @param additive Whether the model is a sum of one curve for each numeric predictor and one effect for each
#'   category; see [lqr_terms()]. By default it is with a factor, text, or more than four predictors.
#' @param link The scale on which those terms add up: `"identity"`, `"log"`, on which they multiply `y`, or `"auto"`,
#'   which picks one. It is `"auto"` by default, but `"identity"` with `additive = TRUE`. Results stay in the units of
#'   `y`.
#' @param missing `"drop"` (the default) leaves out a row that lacks a predictor. With `"keep"`, a gap is a value of
#'   its own, in fitting and in queries, and makes the model additive. A row that lacks anything else is still dropped.
#' @param smoothness A factor on the smoothing that the blend chooses, from 0.1 to 10. It is 1 by default, and 2 gives
#'   windows about twice as wide.
#' @param breaks `"auto"` (the default) finds jumps and kinks, and `"none"` allows none. Or the only `x` at which the
#'   curve may jump; each belongs to the piece on its right. For an additive model, give them by name, as in
#'   `list(age = c(18, 65), income = "none")`.
#' @param interactions What a model of terms holds beyond a sum: `"auto"` (pairs, and a remainder of any order, where
#'   the data show them), `"pairs"`, `"none"`, or the only pairs, as in `list(c("hour", "weekday"))` or
#'   `"hour:weekday"`. It is `"auto"` by default, but `"none"` with `additive = TRUE`. Giving it asks for a model of
#'   terms.
#' @param left_censored,right_censored For each row, whether its true `y` lies below, or above, the one given. Censoring
#'   must be independent of `y`, given `x`. Where it hides a level, results warn, and their limits are infinite.
#' @param formula,data,subset As in [stats::lm()]. `weights`, `by`, `cluster`, `time` and the marks of censoring are
#'   looked up in `data` too.
#' @param na.action As in [stats::lm()]. By default, rows with a missing value are dropped and counted, and have
#'   `NA` as their fitted value. With `missing = "keep"`, it does not see the predictors.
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
                            seed = NULL, threads = NULL, progress = NULL, by = NULL, loss = NULL, ...,
                            shape = NULL, bounds = NULL, cluster = NULL, time = NULL, additive = NULL,
                            link = NULL, missing = NULL, smoothness = NULL, breaks = NULL, interactions = NULL,
                            left_censored = NULL, right_censored = NULL) {
  if (missing(y) || "data" %in% ...names() || is.data.frame(tau) || is_misplaced_formula(x, y)) {
    stop_lqr("give x and y as vectors, or name the columns of a table in a formula, as in lqr_fit(y ~ x, data)")
  }
  reject_dots(...)
  labels <- attr(x, "lqr_labels") %||% c(x = label_of(substitute(x), "x"), y = label_of(substitute(y), "y"))
  seen <- censored_response(y, list(left_censored = left_censored, right_censored = right_censored), labels[["y"]])
  written <- attr(x, "lqr_marks") %||% as.list(match.call())[mark_names]
  data <- c(data_entries(x, seen$y, weights, labels), time_entries(time), seen$marks, mark_labels(written))
  keys <- if (!is.null(by)) key_columns(by, if (is.null(attr(x, "lqr_labels"))) substitute(by))
  request <- c(
    with_prefix("data.", data),
    key_entries("by", keys),
    if (!is.null(cluster)) key_entries("cluster", key_columns(cluster, NULL, "cluster")),
    option_entries(
      tau = if (!missing(tau)) tau %||% numeric(), method = method, degree = degree, bandwidth = bandwidth,
      kernel = kernel, scale = scale, noncrossing = noncrossing, loss = loss, seed = seed, threads = threads,
      additive = additive, link = link, missing = missing, smoothness = smoothness
    ),
    bounds_entries(bounds), by_predictor("shape", shape), by_predictor("period", period),
    by_predictor("breaks", breaks), pair_entries("pairs.", interactions),
    pair_entries("formula_pairs.", attr(x, "lqr_pairs"))
  )
  request$row_numbers <- attr(x, "lqr_rows")
  response <- call_java("fit", c(request, calibration_entries(calibration), wants_digest = "yes"), progress)
  # c() copies. data.table changes columns in place, which must not change the fit.
  data <- lapply(data, c)
  # The core sends back what it changed of the data, such as the number of each row's group.
  changed <- under_prefix("data.", response)
  data[names(changed)] <- changed
  fit <- new_fit(response[!startsWith(names(response), "data.") & names(response) != "digest"], data, response$digest)
  fit$groups <- encoded_as_given(fit$groups, keys)
  fit$call <- as_generic_call(match.call())
  fit$control <- list(threads = threads, progress = progress)
  fit
}

#' @rdname lqr_fit
#' @export
lqr_fit.formula <- function(formula, data, subset, weights, na.action, by, ..., # nolint: object_name_linter.
                            cluster, time, missing = NULL, left_censored, right_censored) {
  call <- match.call()
  data <- if (!missing(data)) as_data(data)
  call <- seen_through_dots(call, environment(), names(data))
  written <- lapply(stats::setNames(nm = c("subset", "weights", "cluster", "time", mark_names)), function(n) call[[n]])
  read <- read_formula(formula, call[["by"]], data, unlist(lapply(written[c("cluster", mark_names)], all.vars)))
  env <- environment(formula) %||% parent.frame()
  rows <- row_arguments(c(written, list(by = read$by)), data, env)
  rows[c("cluster", "time")] <- list(at_rows_of_layer(rows$cluster, data), at_rows_of_layer(rows$time, data))
  keys <- list(
    by = if (!is.null(rows$by)) key_columns(rows$by, read$by),
    cluster = if (!is.null(rows$cluster)) key_columns(rows$cluster, NULL, "cluster")
  )
  # Each key goes through the model frame as a column of its own, so that it loses the same rows.
  slots <- Map(function(own, role) sprintf("%s_%d", role, seq_along(own)), keys, names(keys))
  action <- if (missing(na.action)) stats::na.pass else na.action
  framing <- c(
    list(
      read$formula,
      data = data, subset = rows$subset, weights = rows$weights,
      time = if (!is.null(rows$time)) as_column(rows$time, "time"),
      na.action = if (identical(unname(missing), "keep")) sparing_predictors(action) else action
    ),
    rows[intersect(mark_names, names(rows))],
    stats::setNames(c(list(), keys$by, keys$cluster), unlist(slots))
  )
  frame <- naming_columns(do.call(stats::model.frame, framing), list(read$formula), data, env)
  framed <- function(role) {
    if (!is.null(keys[[role]])) stats::setNames(as.list(frame)[sprintf("(%s)", slots[[role]])], names(keys[[role]]))
  }
  x <- flat_columns(frame[1 + seq_len(length(attr(attr(frame, "terms"), "variables")) - 2)])
  as_column(limits_or_values(frame[[1]]), described("y", names(frame)[1]), row.names(frame))
  attr(x, "lqr_marks") <- written[mark_names]
  attr(x, "lqr_labels") <- c(x = "x", y = names(frame)[1])
  attr(x, "lqr_rows") <- row_numbers(frame)
  attr(x, "lqr_pairs") <- if (length(read$pairs) > 0) lapply(read$pairs, function(pair) names(frame)[1 + pair])
  fit <- lqr_fit.default(
    x, frame[[1]],
    weights = stats::model.weights(frame), by = framed("by"), cluster = framed("cluster"), time = frame[["(time)"]],
    missing = missing, left_censored = frame[["(left_censored)"]], right_censored = frame[["(right_censored)"]], ...
  )
  # update() then works on a plain formula.
  if (!identical(read$by, call[["by"]])) {
    call[c("formula", "by")] <- list(read$whole, read$by)
    fit$bar <- without_parentheses(formula[[3]])[[3]]
  }
  fit$call <- as_generic_call(call)
  fit$terms <- attr(frame, "terms")
  fit$whole_formula <- if (length(read$pairs) > 0) read$whole
  fit$row_names <- .row_names_info(frame, 0L)
  fit$data_columns <- intersect(all.vars(read$formula), names(data))
  fit$by_call <- if (is.call(read$by)) read$by
  fit$mark_calls <- mark_calls(written[mark_names])
  fit$na.action <- attr(frame, "na.action")
  fit$dropped <- fit$dropped + length(fit$na.action)
  fit
}

calibration_entries <- function(calibration) {
  if (!is.null(calibration)) {
    require_class(calibration, "lqr_calibration", "calibration")
    contents_of(calibration)
  }
}

# Through a wrapper's dots, match.call sees only ..1, which hides the name of a column.
seen_through_dots <- function(call, frame, columns) {
  for (name in intersect(c("subset", "weights", "by", "cluster", "time", mark_names), names(call))) {
    if (is.name(call[[name]]) && grepl("^\\.\\.[0-9]+$", call[[name]])) {
      written <- do.call(substitute, list(as.name(name), frame))
      is_lookup <- any(all.vars(written) %in% columns) && !any(c("$", "[[") %in% all.names(written))
      call[name] <- list(if (is_lookup) written else frame[[name]])
    }
  }
  call
}

is_misplaced_formula <- function(x, y) inherits(y, "formula") || (is.character(x) && length(x) == 1 && is.list(y))

as_data <- function(data) {
  if (is.list(data) || is.environment(data) || is.null(data)) {
    return(data)
  }
  if (length(dim(data)) != 2) {
    stop_lqr("data must be a data frame, but has class ", class(data)[1])
  }
  as.data.frame(data)
}

# The core counts the rows that it is given, and users count those of their data, whatever subset left out. So its
# messages need the users' numbers, unless they are 1, 2 and so on. A row whose name is no number gets NA.
row_numbers <- function(frame) {
  if (.row_names_info(frame) > 0) {
    names <- attr(frame, "row.names")
    if (is.character(names)) strtoi(names, 10L) else names
  }
}

as_generic_call <- function(call) {
  call[[1]] <- quote(localqr::lqr_fit)
  call
}

new_fit <- function(state, data, digest) {
  calibrations <- if (!is.null(state[["calibration1.tau"]])) {
    lapply(seq_along(state[["tau"]]), function(i) new_calibration(under_prefix(paste0("calibration", i, "."), state)))
  }
  fit <- structure(
    list(
      tau = state[["tau"]], method = state[["method"]], degree = state[["degree"]], kernel = state[["kernel"]],
      bandwidth = state[["bandwidth"]], calibrations = calibrations, n = as.integer(state[["rows"]]),
      dropped = as.integer(state[["dropped"]]), units = state[["units"]], state = state, data = data
    ),
    class = "lqr_fit", format = format_version, digest = digest,
    # Reading a reference to a namespace loads it. So the methods are found in a worker, or after readRDS.
    namespace = topenv()
  )
  if (is_grouped(fit)) {
    fit$groups <- group_table(fit)
  }
  fit
}
