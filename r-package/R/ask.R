# Questions to the core about a fit.

# What a saved file holds.
contents_of <- function(object) {
  entries <- if (inherits(object, "lqr_fit")) {
    c(with_prefix("fit.", object$state), with_prefix("data.", object$data))
  } else {
    with_prefix("calibration.", unclass(object))
  }
  c(entries, list(localqr.format = attr(object, "format")))
}

# The name under which Java may hold a fit. The digest tells fits apart, and the addresses tell a fit from a copy
# that was changed. Calibrations, and the fits of earlier releases, have no digest and travel whole.
handle_of <- function(object) {
  digest <- attr(object, "digest")
  if (!is.null(digest)) list(handle = paste(digest, .Call(C_address, object$state), .Call(C_address, object$data)))
}

# The fit itself travels only if Java does not hold it, or needs its rows.
call_about <- function(object, operation, request) {
  handle <- handle_of(object)
  call_with <- function(entries) call_java(operation, c(entries, handle, request), object$control$progress)
  answer <- if (!is.null(handle)) {
    tryCatch(call_with(list(localqr.format = attr(object, "format"))), lqr_not_held_error = function(miss) NULL)
  }
  answer %||% call_with(contents_of(object))
}

ask <- function(fit, operation, at = NULL, by = NULL, ..., y = NULL, entries = NULL, table = "newdata") {
  require_class(fit, "lqr_fit", "fit")
  if (is.null(at) && !is.null(by)) {
    stop_lqr("by names the group of each point, so it needs at")
  }
  request <- c(
    option_entries(threads = fit$control$threads, ...),
    if (!is.null(at)) point_entries(fit, at, by, is_partial = operation == "terms", table = table),
    if (!is.null(y)) list(at_y = as_column(limits_or_values(y), "y")), entries
  )
  call_about(fit, operation, request)
}

# For an operation that answers with a whole fit.
derived_fit <- function(fit, operation, request = NULL) {
  request <- c(contents_of(fit), request, option_entries(threads = fit$control$threads), wants_digest = "yes")
  derived <- as_fit(call_java(operation, request, fit$control$progress))
  derived$terms <- fit$terms
  derived$control <- fit$control
  derived
}

as_fit <- function(contents) new_fit(under_prefix("fit.", contents), under_prefix("data.", contents), contents$digest)
