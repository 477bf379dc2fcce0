# Censored responses: marks beside y, or a Surv object from the survival package.

mark_names <- c("left_censored", "right_censored")

# y as plain values, and the marks that were given as columns.
censored_response <- function(y, marks, label) {
  marks <- Filter(Negate(is.null), marks)
  if (inherits(y, "Surv")) {
    if (length(marks) > 0) {
      stop_lqr(label, " is a Surv response, which has marks of its own; leave ", names(marks)[1], " out")
    }
    marks <- surv_marks(y, label)
  }
  list(y = limits_or_values(y), marks = Map(as_column, marks, names(marks)))
}

surv_marks <- function(y, label) {
  type <- attr(y, "type")
  status <- unclass(y)[, ncol(y)]
  if (type %in% c("left", "right")) {
    return(stats::setNames(list(status == 0), paste0(type, "_censored")))
  }
  if (type != "interval") {
    held <- if (type == "counting") "start and stop times" else "several states"
    stop_lqr(label, " is a Surv response of the type \"", type, "\", with ", held, "; only left and right ",
             "censoring can be fitted")
  }
  if (any(status == 3, na.rm = TRUE)) {
    stop_lqr(label, " is a Surv response whose row ", which(status == 3)[1], " lies in an interval; only left and ",
             "right censoring can be fitted")
  }
  list(left_censored = status == 2, right_censored = status == 0)
}

limits_or_values <- function(y) if (inherits(y, "Surv")) unname(unclass(y)[, 1]) else y

# The columns that the marks were written as, by which messages name them and lqr_score finds them.
mark_labels <- function(written) {
  columns <- Filter(function(mark) is.name(mark) || is_call_to(mark, "$"), written)
  stats::setNames(lapply(columns, function(mark) sub(".*\\$", "", deparse1(mark))), sprintf("%s_name", names(columns)))
}

mark_calls <- function(written) {
  calls <- Filter(function(mark) is.call(mark) && !is_call_to(mark, c("$", "[[")), written)
  if (length(calls) > 0) calls
}

# The marks of the rows of a table, as far as it holds what the fit's own were made of.
marks_in <- function(fit, data) {
  lapply(stats::setNames(nm = mark_names), function(name) {
    call <- fit$mark_calls[[name]]
    if (!is.null(call) && any(all.vars(call) %in% names(data))) {
      eval(call, data, environment(fit$terms))
    } else {
      data[[fit$data[[paste0(name, "_name")]] %||% name]]
    }
  })
}

censored_line <- function(counts) {
  if (!is.null(counts)) paste("Censored:", toString(sprintf("%.0f on the %s", counts, c("left", "right"))[counts > 0]))
}
