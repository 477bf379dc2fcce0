# The labels of groups travel as one text, and rows refer to them by number, counting from 0.

is_grouped <- function(fit) !is.null(fit$data[["by"]])

# Equal numbers get equal texts, whatever their type.
label_texts <- function(labels) {
  if (!is.numeric(labels)) {
    return(as_utf8(as.character(labels)))
  }
  short <- sprintf("%.15g", as.double(labels))
  texts <- ifelse(suppressWarnings(as.double(short)) == labels, short, sprintf("%.17g", as.double(labels)))
  as.character(texts)
}

# The columns that `by` holds, named as they were written.
key_columns <- function(by, expression, name = "by") {
  if (inherits(by, "formula")) {
    stop_lqr(name, " takes a column, not a formula; write ", name, " = ", deparse1(by[[length(by)]]))
  }
  is_several <- is.list(by) && !inherits(by, "POSIXlt")
  keys <- if (is_several) as.list(by) else list(if (is.list(by)) as.POSIXct(by) else by)
  is_column <- function(key) is.atomic(key) && NCOL(key) == 1
  if (length(keys) == 0 || !all(vapply(keys, is_column, TRUE)) || length(unique(lengths(keys))) > 1) {
    stop_lqr(name, " must be one column of labels, or a list of columns of one length")
  }
  parts <- if (is_several && is_call_to(expression, "list")) as.list(expression)[-1] else list(expression)
  written <- rep_len(vapply(parts, label_of, "", "by"), length(keys))
  stats::setNames(keys, ifelse(nzchar(names(keys) %||% character(length(keys))), names(keys), written))
}

# Several parts are joined as in CSV.
joined_texts <- function(parts) {
  quoted <- lapply(parts, function(text) {
    ifelse(grepl("[,\"]", text), paste0("\"", gsub("\"", "\"\"", text, fixed = TRUE), "\""), text)
  })
  do.call(paste, c(unname(quoted), sep = ", "))
}

combined_name <- function(keys) if (length(keys) > 1) joined_texts(as.list(names(keys))) else names(keys) %||% "by"

combined_labels <- function(keys) {
  if (length(keys) == 1) {
    return(keys[[1]])
  }
  texts <- replace(joined_texts(lapply(keys, label_texts)), Reduce(`|`, lapply(keys, is.na)), NA)
  factor(texts, unique(texts[do.call(order, c(unname(keys), method = "radix"))]))
}

cluster_labels <- function(cluster) if (!is.null(cluster)) combined_labels(key_columns(cluster, NULL, "cluster"))

group_entries <- function(keys, name) {
  by <- combined_labels(keys)
  is_several <- length(keys) > 1 || isTRUE(attr(by, "lqr_several"))
  labels <- sort(unique(by), method = "radix")
  list(
    by = match(by, labels) - 1, by_labels = join_labels(label_texts(labels)),
    by_kind = if (is_several) "several" else if (is.numeric(by)) "number" else "text", by_name = name
  )
}

# The labels in new data, or NULL if a column for them is lacking.
labels_in <- function(fit, newdata) {
  name <- variable_label(fit, "by")
  if (identical(fit$data[["by_kind"]], "several")) {
    name <- scan(text = name, what = "", sep = ",", quote = "\"", strip.white = TRUE, quiet = TRUE)
  }
  columns <- sub(".*\\$", "", name)
  if (all(columns %in% names(newdata))) {
    newdata[columns]
  } else if (!is.null(fit$by_call) && all(all.vars(fit$by_call) %in% names(newdata))) {
    eval(fit$by_call, newdata, environment(fit$terms))
  }
}

join_labels <- function(texts) {
  paste(sprintf("%s\n", gsub("\n", "\\n", gsub("\\", "\\b", texts, fixed = TRUE), fixed = TRUE)), collapse = "")
}

split_labels <- function(text) {
  gsub("\\b", "\\", gsub("\\n", "\n", strsplit(text, "\n", fixed = TRUE)[[1]], fixed = TRUE), fixed = TRUE)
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

group_numbers <- function(fit, by) {
  if (!is_grouped(fit)) {
    stop_lqr("the fit has no groups")
  }
  match(label_texts(combined_labels(key_columns(by, NULL))), label_texts(fit$groups$group), nomatch = 0) - 1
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
  number <- group_numbers(fit, label)
  if (length(number) != 1 || number < 0) {
    stop_lqr("there is no group ", deparse1(label))
  }
  contents <- ask(fit, "group", group = number)
  one <- new_fit(under_prefix("fit.", contents), under_prefix("data.", contents))
  one$terms <- fit$terms
  one$control <- fit$control
  one
}
