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

ask <- function(fit, operation, at = NULL, by = NULL, ..., y = NULL) {
  require_class(fit, "lqr_fit", "fit")
  if (is.null(at) && !is.null(by)) {
    stop_lqr("by names the group of each point, so it needs at")
  }
  options <- option_entries(threads = fit$control$threads, ...)
  # A blend stores its curves, so its data need not travel for them.
  is_stored <- operation == "predict" && fit$method == "blend" && !is_grouped(fit) &&
    !any(c("option.tau", "option.extrapolate") %in% names(options))
  request <- c(
    contents_of(fit, with_data = !is_stored), options,
    if (!is.null(at)) point_entries(fit, at, by),
    if (!is.null(y)) list(at_y = as_column(y, "y"))
  )
  call_java(operation, request, fit$control$progress)
}

point_entries <- function(fit, at, by) {
  columns <- predictor_columns(fit, at)
  roles <- numbered("x", length(columns))
  points <- do.call(c, unname(Map(column_entries, list(fit), columns, roles)))
  points$at_by <- point_groups(fit, at, by, length(points[["at"]]))
  points
}

# The number of each point's group, if that is known.
point_groups <- function(fit, at, by, count) {
  by <- by %||% if (is.data.frame(at) && is_grouped(fit)) labels_in(fit, at)
  numbers <- if (!is.null(by)) group_numbers(fit, by)
  if (length(numbers) == 1) rep(numbers, count) else numbers
}

predictor_columns <- function(fit, at) {
  if (is.data.frame(at)) {
    return(as.list(if (isTRUE(attr(at, "lqr_own"))) at else predictors_in(fit, at)))
  }
  labels <- predictor_labels(fit)
  is_named <- is.matrix(at) && !anyDuplicated(labels) && all(labels %in% colnames(at))
  columns <- split_columns(if (is_named) at[, labels, drop = FALSE] else at)
  if (length(columns) == 0) {
    stop_lqr("at has no column")
  }
  if (is.matrix(at) && !is_named) {
    warn_if_renamed(colnames(at), labels)
  }
  columns
}

warn_if_renamed <- function(given, labels) {
  is_unnamed <- identical(labels, paste0("x", seq_along(labels)))
  if (length(given) == length(labels) && all(nzchar(given)) && !is_unnamed && any(given != labels)) {
    warn_lqr(paste0(
      "at has the columns ", toString(given), ", but the fit was made on ", toString(labels),
      "; they were paired by position"
    ), "names")
  }
}

predictors_in <- function(fit, newdata) {
  if (!is.null(fit$terms)) {
    terms <- stats::delete.response(fit$terms)
    # Without this, a variable of the same name in the workspace would silently stand in.
    for (variable in as.list(attr(terms, "variables"))[-1]) {
      needed <- all.vars(variable)
      if (!any(needed %in% names(newdata))) stop_no_column("newdata", needed[1], names(newdata))
      for (name in setdiff(needed, names(newdata))) {
        if (name %in% fit$data_columns) stop_no_column("newdata", name, names(newdata))
      }
    }
    frame <- naming_columns(
      stats::model.frame(terms, newdata, na.action = stats::na.pass), list(terms), newdata, environment(terms),
      "newdata"
    )
    return(flat_columns(frame))
  }
  newdata[vapply(predictor_roles(fit), function(role) {
    label <- variable_label(fit, role)
    found <- intersect(c(label, sub(".*\\$", "", label), role), names(newdata))
    if (length(found) == 0) stop_no_column("newdata", label, names(newdata))
    found[1]
  }, character(1))]
}

# The points of the data themselves.
own_points <- function(fit) {
  columns <- Map(function(values, role) {
    if (has_categories(fit, role)) restore_x(fit, values, role) else values
  }, fit$data[predictor_roles(fit)], predictor_roles(fit))
  structure(list2DF(columns), lqr_own = TRUE)
}

own_groups <- function(fit) if (is_grouped(fit)) fit$groups$group[fit$data[["by"]] + 1]
