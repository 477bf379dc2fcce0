# Categories travel as the labels of groups do: as one text, to which rows refer by number.

is_categorical <- function(values) is.factor(values) || is.character(values)

category_entries <- function(values) {
  labels <- if (is.factor(values)) levels(droplevels(values)) else sort(unique(values), method = "radix")
  labels <- labels[!is.na(labels)]
  list(match(values, labels) - 1, "_labels" = join_labels(label_texts(labels)))
}

category_labels <- function(fit, role) split_labels(fit$data[[paste0(role, "_labels")]] %||% "")

has_categories <- function(fit, role) kind_of(fit, role) %in% c("category", "text")

is_additive <- function(fit) !is.null(fit$state[["additive"]])

# One column of points. For categories, numbers and logicals stand for their labels.
column_entries <- function(fit, values, role) {
  entry <- sub("x", "at", role, fixed = TRUE)
  if (has_categories(fit, role)) {
    fitted <- stats::setNames(fit$data[paste0(role, "_labels")], paste0("labels.", role))
    return(c(with_prefix(entry, category_entries(only_column(values, "at"))), fitted))
  }
  c(with_kind(entry, values, "at"), stats::setNames(list(kind_of(fit, role)), paste0("kind.", role)))
}
