# A column of labels travels as one text, to which rows refer by number. The core spells numbers, joins the keys of
# groups, and finds the labels of points in a fit.

is_categorical <- function(values) is.factor(values) || is.character(values)

join_labels <- function(texts) {
  escaped <- gsub("\n", "\\n", gsub("\\", "\\b", as_utf8(texts), fixed = TRUE), fixed = TRUE)
  paste(sprintf("%s\n", escaped), collapse = "")
}

split_labels <- function(text) {
  gsub("\\b", "\\", gsub("\\n", "\n", strsplit(text, "\n", fixed = TRUE)[[1]], fixed = TRUE), fixed = TRUE)
}

# The number of each row's label, and the labels in order. Those of a factor keep theirs.
coded <- function(values) {
  # unique() drops the unit of a duration, and match() may compare times as text.
  distinct <- values[!duplicated(unclass(values))]
  distinct <- distinct[!is.na(distinct) & !is.na(as.character(distinct))]
  # A radix sort does not depend on the locale, but takes only text of a known encoding.
  distinct <- distinct[order(if (is.character(distinct)) as_utf8(distinct) else distinct, method = "radix")]
  entries <- list(match(unclass(values), unclass(distinct)) - 1, "_labels" = join_labels(as.character(distinct)))
  c(entries, "_full_labels" = if (axis_kind(values) %in% c("time", "duration")) join_labels(in_full(distinct)))
}

# R prints a time without its zone or fraction, and a duration without its unit, so their labels cannot be compared.
in_full <- function(values) {
  trimmed <- function(seconds) sub("\\.?0*$", "", sprintf("%.6f", seconds))
  if (axis_kind(values) == "duration") {
    return(sprintf("%s secs", trimmed(as.double(values, units = "secs"))))
  }
  microseconds <- round(as.double(values) * 1e6)
  whole <- .POSIXct(microseconds %/% 1e6, attr(values, "tzone"))
  paste0(format(whole, "%Y-%m-%d %H:%M:%S"), substring(trimmed(microseconds %% 1e6 / 1e6), 2), format(whole, "%z"))
}

# Numbers are their own labels.
label_entries <- function(entry, values) {
  if (is.numeric(values)) {
    return(stats::setNames(list(as.double(values), "yes"), c(entry, paste0("numerals.", entry))))
  }
  with_prefix(entry, coded(values))
}

# In the C locale, text of an unknown encoding does not equal the same text in UTF-8, which the core gives back.
encoded_as_given <- function(groups, keys) {
  if (length(keys) == 1 && is_categorical(keys[[1]])) {
    given <- as.character(unique(keys[[1]]))
    found <- match(groups$group, as_utf8(given))
    groups$group[!is.na(found)] <- given[found[!is.na(found)]]
  }
  groups
}

category_labels <- function(fit, role) split_labels(fit$data[[paste0(role, "_labels")]] %||% "")

has_categories <- function(fit, role) kind_of(fit, role) %in% c("category", "text")

is_additive <- function(fit) !is.null(fit$state[["additive"]])

keeps_gaps <- function(fit) identical(fit$state[["missing"]], "keep")
