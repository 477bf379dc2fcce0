# Checks of arguments that never reach the core.

require_class <- function(value, classes, name) {
  if (!inherits(value, classes)) {
    sources <- c(lqr_fit = "lqr_fit", lqr_calibration = "lqr_calibrate")[classes]
    stop_lqr(name, " must come from ", paste(sources, collapse = " or "), ", but has class ", class(value)[1])
  }
}

reject_dots <- function(...) {
  if (...length() > 0) {
    name <- ...names()[1] %||% ""
    stop_lqr(if (is.na(name) || name == "") "there are too many arguments" else paste0("there is no argument ", name))
  }
}

# As match.arg, with an error that names the argument. A program may pass the shorter list of an earlier release.
one_of <- function(value, choices, name) {
  if (is.null(value) || identical(value, choices[seq_len(max(1, length(value)))])) {
    return(choices[1])
  }
  found <- if (is.character(value) && length(value) == 1) pmatch(value, choices) else NA
  if (is.na(found)) {
    stop_lqr(name, " must be ", paste0("\"", choices, "\"", collapse = " or "), ", but is ", deparse1(value))
  }
  choices[found]
}

as_flag <- function(value, name) {
  if (length(value) != 1 || !(is.logical(value) || is.numeric(value)) || is.na(value)) {
    stop_lqr(name, " must be TRUE or FALSE, but is ", deparse1(value))
  }
  as.logical(value)
}

# The core raises this error, and suggests the nearest names.
stop_no_column <- function(table, wanted, columns) {
  call_java("no_column", list(table = table, wanted = wanted, names = join_labels(as.character(columns))))
}
