# Questions to the core about a fit.

# What a saved file holds.
contents_of <- function(object, with_data = TRUE) {
  entries <- if (inherits(object, "lqr_fit")) {
    c(with_prefix("fit.", object$state), if (with_data) with_prefix("data.", object$data))
  } else {
    with_prefix("calibration.", unclass(object))
  }
  c(entries, list(localqr.format = attr(object, "format")))
}

ask <- function(fit, operation, at = NULL, by = NULL, ...) {
  require_class(fit, "lqr_fit", "fit")
  if (is.null(at) && !is.null(by)) {
    stop_lqr("by names the group of each point, so it needs at")
  }
  request <- c(
    # A blend stores its curves, so its data need not travel.
    contents_of(fit, with_data = operation != "predict" || fit$method != "blend" || is_grouped(fit)),
    option_entries(kind_of(fit), threads = fit$control$threads, ...),
    if (!is.null(at)) point_entries(fit, at, by)
  )
  call_java(operation, request, fit$control$progress)
}

point_entries <- function(fit, at, by) {
  columns <- split_columns(if (is.data.frame(at)) predictors_in(fit, at) else at)
  convert <- function(values, role) in_units_of(kind_of(fit, role), values, "at")
  points <- stats::setNames(Map(convert, columns, numbered("x", length(columns))), numbered("at", length(columns)))
  if (is.null(by) && is.data.frame(at) && is_grouped(fit)) {
    by <- at[[sub(".*\\$", "", variable_label(fit, "by"))]]
  }
  if (!is.null(by)) {
    numbers <- group_numbers(fit, by)
    points$at_by <- if (length(numbers) == 1) rep(numbers, length(points[["at"]])) else numbers
  }
  points
}

predictors_in <- function(fit, newdata) {
  if (!is.null(fit$terms)) {
    terms <- stats::delete.response(fit$terms)
    # Without this, a variable of the same name in the workspace would silently stand in.
    for (variable in as.list(attr(terms, "variables"))[-1]) {
      if (!any(all.vars(variable) %in% names(newdata))) stop_lqr("newdata has no column ", all.vars(variable)[1])
    }
    return(flat_columns(stats::model.frame(terms, newdata, na.action = stats::na.pass)))
  }
  newdata[vapply(predictor_roles(fit), function(role) {
    label <- variable_label(fit, role)
    found <- intersect(c(label, sub(".*\\$", "", label), role), names(newdata))
    if (length(found) == 0) stop_lqr("newdata has no column ", label)
    found[1]
  }, character(1))]
}

# The points of the data themselves.
own_points <- function(fit) do.call(cbind, unname(fit$data[predictor_roles(fit)]))
