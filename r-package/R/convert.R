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
    stop_lqr(name, " must hold numbers or dates, but is ", held, first_text(values, rows), "; convert it first")
  }
  as.double(values)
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
  parts <- if (name == "period" && is.list(values)) lapply(values, `%||%`, NA) else list(values)
  kinds <- vapply(parts, function(part) axis_kind(only_column(part, name)), "")
  entries <- list(if (length(parts) == 1) as_column(parts[[1]], name) else unlist(lapply(parts, as_column, name)))
  names(entries) <- entry
  if (any(kinds != "number")) {
    entries[[paste0("kind.", entry)]] <- paste(kinds, collapse = ",")
  }
  entries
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
  labels <- names(columns) %||% if (length(columns) == 1) label else paste0("x", seq_along(columns))
  entries <- Map(function(values, role, name) {
    values <- only_column(values, described(role, name))
    entry <- if (is_categorical(values)) {
      c(category_entries(values), "_kind" = if (is.factor(values)) "category" else "text")
    } else {
      list(as_column(values, described(role, name)), "_kind" = axis_kind(values))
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

link_entries <- function(cluster, time) {
  labels <- cluster_labels(cluster)
  c(
    if (!is.null(cluster)) list(cluster = as.double(match(labels, sort(unique(labels), method = "radix")))),
    if (!is.null(time)) list(time = as_column(time, "time"))
  )
}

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

# Words for the one predictor, or for each by its name.
shape_entries <- function(shape) {
  words <- unlist(shape, use.names = FALSE)
  if (length(words) > 0 && (!is.character(words) || anyNA(words))) {
    stop_lqr("shape must be text, such as \"increasing\", but is ", deparse1(shape, nlines = 1))
  }
  if (is.null(names(shape)) || length(words) == 0) {
    return(option_entries(shape = words))
  }
  if (!all(nzchar(names(shape)))) {
    stop_lqr("shape must name the predictor of each of its parts, or of none")
  }
  with_prefix("option.shape.", lapply(split(words, rep(names(shape), lengths(shape))), toString))
}

# How an argument was written, if that makes a short label.
label_of <- function(expression, role) {
  label <- if (is.language(expression)) deparse1(expression) else role
  if (nchar(label) > 40) role else label
}
