# The points of a query. The core says which columns of a table they are.

# What a user gave as points: a vector, a matrix or a data frame.
as_points <- function(fit, at) {
  require_class(fit, "lqr_fit", "fit")
  if (is.null(at) || is.data.frame(at)) {
    return(at)
  }
  if (has_named_values(fit, at)) {
    return(as.data.frame(as.list(at), optional = TRUE))
  }
  if (has_formula_variables(fit, at)) {
    return(as.data.frame(at))
  }
  if (is.null(colnames(at))) {
    warn_if_transformed(fit)
  }
  at
}

# A named list, or one row as a named vector.
has_named_values <- function(fit, at) {
  is_row <- is.atomic(at) && is.null(dim(at)) && length(predictor_roles(fit)) > 1
  !is.null(names(at)) && (is_row || identical(class(at), "list"))
}

has_formula_variables <- function(fit, at) {
  is.matrix(at) && !is.null(fit$terms) && all(all.vars(fit$terms[[3]]) %in% colnames(at))
}

# Points without names are values of the predictors themselves, which for log(x) is easy to forget.
warn_if_transformed <- function(fit) {
  labels <- predictor_labels(fit)
  has_calls <- any(vapply(as.list(attr(fit$terms, "variables"))[-(1:2)], is.call, TRUE))
  if (!has_calls && !(is_loaded(fit) && any(labels != make.names(labels)))) {
    return()
  }
  if (is.null(fit$terms)) {
    form <- paste0(toString(paste0("`", labels, "` = ...")), ", check.names = FALSE")
  } else {
    columns <- lapply(if (length(fit$data_columns) > 0) fit$data_columns else all.vars(fit$terms[[3]]), as.name)
    columns <- setdiff(vapply(columns, deparse1, "", backtick = TRUE), all.vars(fit$terms[[2]]))
    form <- toString(paste(columns, "= ..."))
  }
  caution <- matched_columns(fit, NULL)$caution
  if (nzchar(caution)) {
    warn_lqr(paste0(caution, "; give it as data.frame(", form, ")"), "names")
  }
}

is_loaded <- function(fit) is.null(fit$control)

# With is_partial, the table may lack some predictors.
point_entries <- function(fit, at, by, is_partial = FALSE, table = "newdata") {
  entries <- coordinate_entries(fit, at, is_partial, table)
  is_own <- isTRUE(attr(at, "lqr_own"))
  by <- by %||% if (is_grouped(fit) && !is_own && !is.null(colnames(at))) keys_in(fit, split_columns(at))
  c(entries, if (!is.null(by)) group_entries(fit, by), if (is_own) list(own_points = "yes"))
}

coordinate_entries <- function(fit, at, is_partial, table) {
  columns <- predictor_columns(fit, at, is_partial, table)
  roles <- numbered("x", length(columns))
  is_given <- !vapply(columns, is.null, TRUE)
  c(
    do.call(c, unname(Map(column_entries, list(fit), columns[is_given], roles[is_given]))),
    if (!all(is_given)) list(partial = "yes")
  )
}

# The reference of a contrast, which may have only some predictors, only some keys of the groups, or both.
reference_entries <- function(fit, reference) {
  keys <- if (is_grouped(fit) && is.data.frame(reference)) {
    matched_columns(fit, names(reference), list(table = "reference"))$each_key
  }
  is_key <- seq_along(reference) %in% keys & !names(reference) %in% c(all.vars(fit$terms), predictor_labels(fit))
  if (!any(keys > 0)) {
    return(point_entries(fit, reference, NULL, is_partial = TRUE, table = "reference"))
  }
  given <- which(keys > 0)
  c(
    if (!all(is_key)) coordinate_entries(fit, reference[!is_key], is_partial = TRUE, table = "reference"),
    do.call(c, unname(Map(label_entries, numbered("by", length(keys))[given], reference[keys[given]]))),
    if (!all(keys > 0)) list(some_keys = "yes")
  )
}

# For categories, numbers and logicals stand for their labels.
column_entries <- function(fit, values, role) {
  entry <- sub("x", "at", role, fixed = TRUE)
  label <- variable_label(fit, role)
  name <- if (label == "x") "at" else described("at", label)
  is_spelled_logical <- is_categorical(values) && length(category_labels(fit, role)) > 0
  if (has_categories(fit, role) || is_spelled_logical) {
    return(label_entries(entry, only_column(values, name)))
  }
  # A time is an instant, whatever zone it is shown in. A date has no zone.
  zone <- if (inherits(values, "Date")) stats::setNames(list(""), paste0(entry, "_zone"))
  c(with_kind(entry, values, name), stats::setNames(list(kind_of(fit, role)), paste0("kind.", role)), zone)
}

# A column for each predictor, or NULL for one that a partial table lacks.
predictor_columns <- function(fit, at, is_partial = FALSE, table = "newdata") {
  columns <- split_columns(at)
  if (length(columns) == 0) {
    stop_lqr("at has no column")
  }
  if (isTRUE(attr(at, "lqr_own")) || is.null(colnames(at))) {
    return(columns)
  }
  if (is.data.frame(at) && !is.null(fit$terms)) {
    return(formula_columns(fit, at, is_partial, table))
  }
  found <- matched_columns(fit, names(columns), list(
    fallback = if (is.matrix(at)) "position" else if (is_loaded(fit)) "role" else "quiet-role",
    table = if (is.matrix(at)) "at" else table, partial = if (is_partial) "yes"
  ))
  if (nzchar(found$caution)) warn_lqr(found$caution, "names")
  columns[replace(found$predictors, found$predictors == 0, NA)]
}

# The positions of the predictors and of the keys among some names, and 0 for one that is not there.
matched_columns <- function(fit, names, options = NULL) {
  described <- lapply(fit$data, function(entry) if (is.character(entry)) entry else numeric())
  found <- call_java("match", c(
    with_prefix("data.", described[!endsWith(names(described), "_labels")]),
    names = if (!is.null(names)) join_labels(names), Filter(Negate(is.null), options)
  ))
  c(lapply(found[c("predictors", "keys", "each_key")], `+`, 1), found[endsWith(names(found), "caution")])
}

formula_columns <- function(fit, newdata, is_partial, table) {
  terms <- stats::delete.response(fit$terms)
  # Without this, a variable of the same name in the workspace would silently stand in.
  lacking <- lapply(as.list(attr(terms, "variables"))[-1], function(variable) {
    needed <- all.vars(variable)
    absent <- setdiff(needed, names(newdata))
    if (length(absent) == length(needed)) absent else intersect(absent, fit$data_columns)
  })
  is_known <- lengths(lacking) == 0
  if (!all(is_known) && !(is_partial && any(is_known))) {
    stop_no_column(table, unlist(lacking)[1], names(newdata))
  }
  if (!all(is_known)) {
    wanted <- intersect(all.vars(fit$terms), c(names(newdata), unlist(lacking)))
    call_java("check_spelling", list(wanted = join_labels(wanted), names = join_labels(names(newdata))))
  }
  if (!all(is_known) && table == "reference") {
    unused <- setdiff(names(newdata), all.vars(fit$terms))
    call_java("check_unused", list(wanted = join_labels(all.vars(terms)), names = join_labels(unused)))
  }
  repeated <- intersect(all.vars(terms), names(newdata)[duplicated(names(newdata))])
  if (length(repeated) > 0) {
    stop_lqr(table, " has several columns named ", repeated[1], "; rename or drop one")
  }
  evaluated <- function(code) naming_columns(code, list(terms), newdata, environment(terms), table)
  if (all(is_known)) {
    return(as.list(flat_columns(evaluated(stats::model.frame(terms, newdata, na.action = stats::na.pass)))))
  }
  values <- evaluated(lapply(as.list(attr(terms, "predvars"))[-1][is_known], eval, newdata, environment(terms)))
  names(values) <- names(attr(fit$terms, "dataClasses"))[1 + which(is_known)]
  columns <- as.list(flat_columns(values))
  columns[match(predictor_labels(fit), names(columns))]
}

# The points of the data themselves.
own_points <- function(fit) {
  require_rows(fit)
  columns <- Map(function(values, role) {
    if (has_categories(fit, role)) restore_x(fit, values, role) else values
  }, fit$data[predictor_roles(fit)], predictor_roles(fit))
  structure(list2DF(columns), lqr_own = TRUE)
}

own_groups <- function(fit) if (is_grouped(fit)) fit$groups$group[fit$data[["by"]] + 1]
