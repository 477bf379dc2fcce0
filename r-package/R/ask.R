# Questions to the core about a fit.

# What a saved file holds. Without rows, the data are only described.
contents_of <- function(object, with_rows = TRUE) {
  entries <- if (inherits(object, "lqr_fit")) {
    c(with_prefix("fit.", object$state), with_prefix("data.", if (with_rows) object$data else without_rows(object)))
  } else {
    with_prefix("calibration.", unclass(object))
  }
  c(entries, list(localqr.format = attr(object, "format")))
}

without_rows <- function(fit) lapply(fit$data, function(entry) if (is.character(entry)) entry else numeric())

ask <- function(fit, operation, at = NULL, by = NULL, ..., y = NULL) {
  require_class(fit, "lqr_fit", "fit")
  if (is.null(at) && !is.null(by)) {
    stop_lqr("by names the group of each point, so it needs at")
  }
  options <- option_entries(threads = fit$control$threads, ...)
  # A blend stores its curves, so its rows need not travel for them.
  is_stored <- operation == "predict" && fit$method == "blend" && !is_grouped(fit) &&
    !any(c("option.tau", "option.extrapolate") %in% names(options))
  request <- c(
    contents_of(fit, with_rows = !is_stored), options,
    if (!is.null(at)) point_entries(fit, at, by, is_partial = operation == "terms"),
    if (!is.null(y)) list(at_y = as_column(y, "y"))
  )
  call_java(operation, request, fit$control$progress)
}
