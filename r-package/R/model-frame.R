#' The rows that were fitted
#'
#' @param formula A fit from [lqr_fit()] with a formula.
#' @param ... As in [stats::model.frame()]. With any, the frame is made anew from the data.
#' @return The response, the predictors and any weights of the complete rows, as they were at the time of the fit.
#'   Rows whose gaps were kept are among them.
#' @examples
#' head(model.frame(lqr_fit(dist ~ log(speed), cars)))
#' @export
model.frame.lqr_fit <- function(formula, ...) {
  fit <- formula
  require_rows(fit)
  unknown <- setdiff(...names(), c("", NA, "weights", names(formals(stats::model.frame.default))))
  if (length(unknown) > 0) {
    stop_lqr("there is no argument ", unknown[1])
  }
  omit <- if (keeps_gaps(fit)) sparing_predictors(stats::na.omit) else stats::na.omit
  # Fits from 0.1.0 lack the names of their rows, and none holds a Surv response as it was written.
  if (...length() > 0 || is.null(fit$row_names) || any(mark_names %in% names(fit$data))) {
    return(if (keeps_gaps(fit) && !"na.action" %in% ...names()) NextMethod(na.action = omit) else NextMethod())
  }
  classes <- attr(fit$terms, "dataClasses")[seq_len(length(attr(fit$terms, "variables")) - 1)]
  widths <- ifelse(startsWith(classes, "nmatrix."), sub("nmatrix.", "", classes, fixed = TRUE), "1")
  columns <- lapply(c("y", predictor_roles(fit)), function(role) restore_x(fit, fit$data[[role]], role))
  variables <- Map(as_data_class, split(columns, rep(seq_along(classes), as.integer(widths))), classes)
  frame <- structure(
    c(stats::setNames(variables, names(classes)), if (!is.null(fit$data$weights)) list("(weights)" = fit$data$weights)),
    class = "data.frame", row.names = fit$row_names, terms = fit$terms
  )
  omit(frame)
}

# An na.action for a model frame, which leaves the gaps in its predictors alone.
sparing_predictors <- function(action) {
  action <- match.fun(action %||% stats::na.pass)
  function(frame) {
    predictors <- 1 + seq_len(length(attr(attr(frame, "terms"), "variables")) - 2)
    others <- action(frame[-predictors])
    omitted <- attr(others, "na.action")
    if (length(omitted) > 0) frame <- frame[-omitted, , drop = FALSE]
    frame[-predictors] <- others
    structure(frame, na.action = omitted)
  }
}

# One variable of a formula, from its columns and its class as stats::.MFclass names it.
as_data_class <- function(columns, class) {
  switch(sub("\\..*", "", class),
    nmatrix = do.call(cbind, columns),
    logical = as.logical(columns[[1]]),
    character = as.character(columns[[1]]),
    ordered = as.ordered(columns[[1]]),
    columns[[1]]
  )
}
