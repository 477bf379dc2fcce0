# Turns R's types into doubles, and dates back again. Dates count in days and times in seconds, since 1970.

`%||%` <- function(value, otherwise) if (is.null(value)) otherwise else value

axis_kind <- function(values) {
  if (inherits(values, "Date")) {
    "date"
  } else if (inherits(values, "POSIXt")) {
    "time"
  } else if (inherits(values, "difftime")) {
    "duration"
  } else {
    "number"
  }
}

only_column <- function(values, name) {
  if (length(dim(values)) < 2) {
    return(values)
  }
  if (!identical(dim(values)[-1], 1L)) {
    stop_lqr(name, " must be one column, but has ", prod(dim(values)[-1]))
  }
  values[, 1, drop = TRUE]
}

# `rows` numbers the rows as the user's data do.
as_column <- function(values, name, rows = seq_along(values)) {
  values <- only_column(values, name)
  kind <- axis_kind(values)
  if (kind == "duration") {
    return(as.double(values, units = "secs"))
  }
  if (kind == "number" && !is.numeric(values) && !is.logical(values)) {
    held <- if (is.factor(values)) "a factor" else if (is.character(values)) "text" else class(values)[1]
    stop_lqr(name, " must hold numbers or dates, but is ", held, first_text(values, rows), cure_for(values, name))
  }
  as.double(values)
}

cure_for <- function(values, name) {
  if (!grepl("^y( |$)", name) || !any(grepl("^\\s*[<>]", values, useBytes = TRUE))) {
    return("; convert it first")
  }
  paste(
    "; give a limit as a number, and mark its row, as in lqr_fit(x, as.numeric(sub(\"[<>]\", \"\", y)),",
    "left_censored = grepl(\"<\", y), right_censored = grepl(\">\", y))"
  )
}

# Shows the first cell that is no number, or else the first cell.
first_text <- function(values, rows) {
  texts <- if (is.factor(values) || is.character(values)) as.character(values)
  known <- which(!is.na(texts))
  row <- c(known[is.na(suppressWarnings(as.double(texts[known])))], known)[1]
  if (!is.na(row)) paste0(": row ", rows[row], " has ", encodeString(texts[row], quote = "\""))
}

# Points or an option, with the kind by which the core converts dates and durations.
with_kind <- function(entry, values, name) {
  kind <- axis_kind(only_column(values, name))
  entries <- stats::setNames(list(as_column(values, name), kind), c(entry, paste0("kind.", entry)))
  entries[c(TRUE, kind != "number")]
}

# The core calls predictors x, x2, x3 and so on.
numbered <- function(first, count) paste0(first, c("", seq_len(count)[-1]))

predictor_roles <- function(fit) numbered("x", sum(grepl("^x[0-9]*$", names(fit$data))))

kind_of <- function(fit, role = "x") fit$data[[paste0(role, "_kind")]] %||% "number"

restore_x <- function(fit, values, role = "x") {
  switch(kind_of(fit, role),
    date = .Date(values),
    time = .POSIXct(values, fit$data[[paste0(role, "_zone")]]),
    category = ,
    text = factor(values, seq_along(category_labels(fit, role)) - 1, category_labels(fit, role)),
    values
  )
}

# The columns of a data frame or a matrix, as a list. Anything else is one column.
split_columns <- function(values) {
  if (is.data.frame(values)) {
    as.list(values)
  } else if (is.matrix(values)) {
    stats::setNames(lapply(seq_len(ncol(values)), function(j) values[, j]), colnames(values))
  } else {
    list(values)
  }
}

described <- function(role, label) if (label == role) role else paste0(role, " (", label, ")")

predictor_entries <- function(x, label = "x") {
  columns <- split_columns(x)
  if (length(columns) == 0) {
    stop_lqr("x has no column")
  }
  unnamed <- if (length(columns) == 1) label else paste0("x", seq_along(columns))
  labels <- ifelse(nzchar(names(columns) %||% character(length(columns))), names(columns), unnamed)
  entries <- Map(function(values, role, name) {
    values <- only_column(values, described("x", name))
    entry <- if (is_categorical(values)) {
      c(coded(values), "_kind" = if (is.factor(values)) "category" else "text")
    } else {
      list(as_column(values, described("x", name)), "_kind" = axis_kind(values))
    }
    # Only an additive model takes these as categories.
    entry[["_labels"]] <- entry[["_labels"]] %||% if (is.logical(values)) join_labels(c("FALSE", "TRUE"))
    with_prefix(role, c(entry, "_name" = name, "_zone" = attr(values, "tzone")[1] %||% ""))
  }, columns, numbered("x", length(columns)), labels)
  do.call(c, unname(entries))
}

data_entries <- function(x, y, weights, labels) {
  c(
    predictor_entries(x, labels[["x"]]),
    list(y = as_column(y, described("y", labels[["y"]])), y_name = labels[["y"]]),
    if (!is.null(weights)) list(weights = as_column(weights, "weights"))
  )
}

time_entries <- function(time) if (!is.null(time)) list(time = as_column(time, "time"))

# The options that were given. The core checks them, and knows the defaults.
option_entries <- function(...) {
  given <- Filter(Negate(is.null), list(...))
  entries <- Map(function(value, name) {
    entry <- paste0("option.", name)
    is_choice <- is.character(value) || is.factor(value)
    if (is_choice) stats::setNames(list(paste(value, collapse = ", ")), entry) else with_kind(entry, value, name)
  }, given, names(given))
  do.call(c, unname(entries))
}

part_entries <- function(part, entry, name, option) {
  # The core would read FALSE as a break at 0.
  part <- if (option == "breaks" && (isTRUE(part) || isFALSE(part))) format(part) else part
  own <- if (is.character(part)) stats::setNames(list(part), entry) else with_kind(entry, part, option)
  c(own, stats::setNames(list(name), paste0(entry, "_name")))
}

# An option in parts, each with any name. The core puts them in the order of the predictors.
by_predictor <- function(option, value) {
  parts <- lapply(seq_along(value), function(i) if (is.list(value)) value[[i]] %||% NA else value[i])
  names <- names(value) %||% character(length(parts))
  if (option == "shape") {
    names <- rep(names, lengths(as.list(value)))
    parts <- as.list(unlist(value, use.names = FALSE))
    if (!all(vapply(parts, function(word) is.character(word) && !is.na(word), TRUE))) {
      stop_lqr("shape must be text, such as \"increasing\", but is ", deparse1(value, nlines = 1))
    }
  } else if (length(parts) == 0) {
    return(do.call(option_entries, stats::setNames(list(value), option)))
  }
  entries <- Map(part_entries, parts, numbered(paste0("part.", option), length(parts))[seq_along(parts)], names, option)
  # A vector picks up names by the way, as from quantile() or lengths["day"].
  is_loose <- option != "shape" && !is.list(value) && any(length(value) == 1, !nzchar(names), option == "breaks")
  c(do.call(c, unname(entries)), if (is_loose) stats::setNames(list("yes"), paste0("loose.", option)))
}

# Each pair has a line for each of its names. The core finds them among the predictors.
pair_entries <- function(prefix, pairs) {
  if (is.null(pairs)) {
    return(NULL)
  }
  if (!all(vapply(pairs, function(pair) is.character(pair) && !anyNA(pair), TRUE)) || is.array(pairs)) {
    stop_lqr("interactions must be text, such as \"auto\" or list(c(\"a\", \"b\")), but is ", deparse1(pairs))
  }
  entries <- if (length(pairs) == 0) list("") else lapply(pairs, join_labels)
  stats::setNames(entries, numbered(paste0(prefix, "interactions"), length(entries))[seq_along(entries)])
}

# The core puts bounds that have names in order.
bounds_entries <- function(bounds) {
  if (is.null(names(bounds))) option_entries(bounds = bounds) else by_predictor("bounds", bounds)
}

# How an argument was written, if that makes a short label.
label_of <- function(expression, role) {
  label <- if (is.language(expression)) deparse1(expression) else role
  if (nchar(label) > 40) role else label
}
