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

group_entries <- function(by, name) {
  if (!is.atomic(by) || NCOL(by) != 1) {
    stop_lqr("by must be one column of labels; combine several with interaction()")
  }
  labels <- sort(unique(by), method = "radix")
  escaped <- gsub("\n", "\\n", gsub("\\", "\\b", label_texts(labels), fixed = TRUE), fixed = TRUE)
  list(
    by = match(by, labels) - 1, by_labels = paste(sprintf("%s\n", escaped), collapse = ""),
    by_kind = if (is.numeric(by)) "number" else "text", by_name = unname(name)
  )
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
  match(label_texts(by), label_texts(fit$groups$group), nomatch = 0) - 1
}

#' The fit of one group
#'
#' A fit with `by` has one model for each group. `fit$groups` lists them, with the reason for any that could not be
#' fitted. `predict`, `fitted`, `summary`, `plot`, [lqr_bands()], [lqr_path()] and [lqr_save()] work on the whole.
#'
#' @param fit A fit from [lqr_fit()] with `by`.
#' @param label The label of a group.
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
