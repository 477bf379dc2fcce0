# The keys of groups and clusters.

is_grouped <- function(fit) !is.null(fit$data[["by"]])

# The columns that `by` holds, named as they were written. A column that has no name of its own gets "".
key_columns <- function(by, expression, name = "by") {
  if (inherits(by, "formula")) {
    stop_lqr(name, " takes a column, not a formula; write ", name, " = ", deparse1(by[[length(by)]]))
  }
  by <- if (is.matrix(by) && ncol(by) > 1) split_columns(by) else by
  is_several <- is.list(by) && !inherits(by, "POSIXlt")
  keys <- if (is_several) as.list(by) else list(by)
  keys <- lapply(keys, function(key) if (inherits(key, "POSIXlt")) as.POSIXct(key) else key)
  require_keys(keys, name)
  parts <- if (is_several && is_call_to(expression, "list")) as.list(expression)[-1] else list(expression)
  written <- rep_len(vapply(parts, label_of, "", ""), length(keys))
  stats::setNames(keys, ifelse(nzchar(names(keys) %||% character(length(keys))), names(keys), written))
}

require_keys <- function(keys, name) {
  is_column <- function(key) is.atomic(key) && NCOL(key) == 1
  if (length(keys) == 0 || !all(vapply(keys, is_column, TRUE)) || length(unique(lengths(keys))) > 1) {
    stop_lqr(name, " must be one column of labels, or a list of columns of one length")
  }
}

key_entries <- function(role, keys) {
  if (is.null(keys)) {
    return(NULL)
  }
  entries <- Map(function(values, entry, name) {
    # Dates as clusters need no labels, which would also cut them to whole seconds.
    values <- if (role == "cluster" && axis_kind(values) != "number") as.double(values) else values
    c(label_entries(entry, values), if (nzchar(name)) stats::setNames(list(name), paste0(entry, "_name")))
  }, keys, numbered(role, length(keys)), names(keys))
  do.call(c, unname(entries))
}

# The group of each point, or of all, as the user gave it.
group_entries <- function(fit, by) {
  # A named vector, as in c(site = "a", year = "2020"), is one combination.
  is_one <- is.atomic(by) && !is.null(names(by)) && identical(fit$data[["by_kind"]], "several") &&
    length(matched_columns(fit, names(by))$keys) > 0
  key_entries("by", key_columns(if (is_one) as.list(by) else by, NULL))
}

# The keys in new data, or NULL if a column for them is lacking.
keys_in <- function(fit, newdata) {
  found <- matched_columns(fit, as.character(names(newdata)), list(table = "newdata"))
  if (length(found$keys) > 0) {
    unname(as.list(newdata)[found$keys])
  } else if (!is.null(fit$by_call) && all(all.vars(fit$by_call) %in% names(newdata))) {
    keys <- eval(fit$by_call, newdata, environment(fit$terms))
    if (is.list(keys) && !inherits(keys, "POSIXlt")) unname(as.list(keys)) else keys
  } else if (nzchar(found$key_caution)) {
    warn_lqr(found$key_caution, "names")
    NULL
  }
}

group_table <- function(fit) {
  labels <- split_labels(fit$data[["by_labels"]])
  found <- ask(fit, "groups")
  problems <- split_labels(found$problems)
  data.frame(
    group = if (identical(fit$data[["by_kind"]], "number")) as.double(labels) else labels,
    n = as.integer(found$rows), problem = replace(problems, problems == "", NA)
  )
}

#' The fit of one group
#'
#' A fit with `by` has one model for each group. `fit$groups` lists them, with the reason for any that could not be
#' fitted. `predict`, `fitted`, `summary`, `plot`, [lqr_bands()], [lqr_path()] and [lqr_save()] work on the whole.
#'
#' @param fit A fit from [lqr_fit()] with `by`.
#' @param label The label of a group, or a list with the label in each of several columns.
#' @return An ordinary fit.
#' @examples
#' fits <- lqr_fit(weight ~ Time, ChickWeight, by = Diet, tau = 0.75)
#' fits$groups
#' predict(fits, c(10, 20), by = "3")
#' plot(lqr_group(fits, "3"))
#' @export
lqr_group <- function(fit, label) {
  require_class(fit, "lqr_fit", "fit")
  derived_fit(fit, "group", group_entries(fit, label))
}
