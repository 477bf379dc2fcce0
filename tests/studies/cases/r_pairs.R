# Real data that ship with R. A fixed rule chooses them, so that none is picked for its result.

pair_levels <- c(0.1, 0.5, 0.9)

# Of a table's numeric columns with at least 15 values, the two whose ranks are most related, short of being copies.
related_pair <- function(table) {
  columns <- Filter(function(column) is.numeric(column) && is.null(dim(column)) && length(unique(column)) >= 15, table)
  if (length(columns) < 2) return(NULL)
  strength <- abs(suppressWarnings(cor(columns, method = "spearman", use = "pairwise.complete.obs")))
  strength[is.na(strength) | strength > 0.98 | lower.tri(strength)] <- 0
  best <- arrayInd(which.max(strength), dim(strength))
  pair <- na.omit(data.frame(x = columns[[best[1]]], y = columns[[best[2]]]))
  # Where most rows are copies, a curve would gain by memorising them.
  if (max(strength) > 0.2 && nrow(pair) >= 100 && mean(duplicated(pair)) <= 0.5) pair
}

r_pairs <- function(packages = c("datasets", "MASS", "survival", "nlme", "lattice", "quantreg")) {
  pairs <- list()
  for (package in packages) {
    tables <- new.env()
    items <- utils::data(package = package)$results[, "Item"]
    utils::data(list = unique(sub(".*\\((.*)\\)", "\\1", items)), package = package, envir = tables)
    for (name in sort(ls(tables), method = "radix")) {
      table <- tables[[name]]
      if (is.data.frame(table)) pairs[[paste0(package, "::", name)]] <- related_pair(data.frame(table))
    }
  }
  pairs
}

# The three-fold check loss at each level of `estimate(x, y, tau, at)`, on at most 2,000 rows.
pair_loss <- function(pair, name, estimate) {
  set.seed(1)
  pair <- pair[sample(nrow(pair), min(nrow(pair), 2000)), ]
  folds <- seq_len(nrow(pair)) %% 3
  vapply(pair_levels, function(tau) {
    mean(unlist(lapply(0:2, function(fold) {
      known <- pair[folds != fold, ]
      held <- pair[folds == fold, ]
      found <- estimate(known$x, known$y, tau, pmin(pmax(held$x, min(known$x)), max(known$x)))
      residuals <- held$y - finite(found, paste(name, tau, "fold", fold), nrow(held))
      residuals * (tau - (residuals < 0))
    })))
  }, numeric(1))
}

pair_losses <- function(pairs, estimate) mapply(pair_loss, pairs, names(pairs), MoreArgs = list(estimate))

# In the score, a ratio counts as at most 2 and at least 1/2, so that no single pair decides it.
pair_summary <- function(ours, theirs) {
  ratios <- ifelse(finite(ours, "our losses") == finite(theirs, "the peer's losses"), 1, ours / theirs)
  c(
    cells = length(ratios), score = geometric_mean(pmin(pmax(ratios, 0.5), 2)),
    won_by_10 = sum(ratios < 1 / 1.1), lost_by_10 = sum(ratios > 1.1), worst = max(ratios)
  )
}
