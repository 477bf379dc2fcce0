# How far new errors are from the stored ones. `rows` has a peer and a cell in its first three columns, and then
# `stored`, `new` and `seconds`. An error is NA where the peer gave no fit.

peer_agreement <- function(rows) {
  both <- rows[!is.na(rows$stored) & !is.na(rows$new), ]
  ratios <- both$new / both$stored
  over_both <- function(summarise) if (nrow(both) > 0) summarise(ratios) else NA
  data.frame(
    peer = rows$peer[1], cells = nrow(rows),
    lost = sum(is.na(rows$new) & !is.na(rows$stored)), gained = sum(!is.na(rows$new) & is.na(rows$stored)),
    new_over_stored = round(over_both(geometric_mean), 4),
    median_gap = signif(over_both(function(ratios) median(abs(ratios - 1))), 2),
    largest_gap = signif(over_both(function(ratios) max(abs(ratios - 1))), 2),
    seconds = round(sum(rows$seconds), 1)
  )
}

# A score is the geometric mean of our error over the best peer's, so new errors of the peers multiply it by this.
score_factor <- function(rows) {
  best <- function(errors) tapply(errors, paste(rows[[2]], rows[[3]]), min, na.rm = TRUE)
  geometric_mean(best(rows$stored) / best(rows$new))
}

report_agreement <- function(rows) {
  print(do.call(rbind, lapply(split(rows, rows$peer), peer_agreement)), row.names = FALSE)
}
