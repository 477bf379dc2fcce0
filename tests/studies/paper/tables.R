# The tables of the paper's section 3.

critical_values <- function(...) localqr::lqr_calibrate(paper_design, at = 0.5, ...)$critical_values

# Each printed row, for both degrees.
critical_value_table <- function(samples, calibrate = critical_values) {
  rows <- calibration_rows
  unprinted <- transform(rows[rows$table != "noise", ], degree = 1, printed = "")
  rows <- rbind(rows, unprinted)
  rows$values <- t(vapply(seq_len(nrow(rows)), function(i) {
    options <- as.list(rows[i, c("tau", "degree", "alpha", "r", "noise")])
    options$bandwidths <- ladders[[rows$ladder[i]]]
    finite(do.call(calibrate, c(list(samples = samples), options)), paste("the critical values of row", i))
  }, numeric(7)))
  rows[order(match(rows$table, rows$table), rows$degree), ]
}

# The paper's claims about critical values, each as a ratio or a share that shows how far it holds.
critical_value_patterns <- function(rows) {
  finite(rows$values, "the critical values")
  sums <- function(table, degree) rowSums(rows$values[rows$table == table & rows$degree == degree, ])
  spread <- function(table) max(vapply(0:1, function(degree) max(sums(table, degree)) / min(sums(table, degree)), 1))
  falls <- function(order) all(vapply(0:1, function(degree) all(diff(sums("alpha and r", degree)[order]) < 0), TRUE))
  c(
    `share of rows that never rise along the ladder` = mean(apply(rows$values, 1, function(z) all(diff(z) <= 0))),
    `fall as alpha rises (1 = yes)` = falls(1:3), `rise with r (1 = yes)` = falls(c(5, 4, 1)),
    `largest over smallest sum, by tau` = spread("tau"), `the same, by bandwidths` = spread("bandwidths"),
    `the same, by noise` = spread("noise"),
    `local linear over local constant` = mean(sums("noise", 1) / sums("noise", 0))
  )
}

paper_estimate <- function(y, method) predict(fit_sample(y, method, threads = 1), paper_grid)

# Mean absolute errors: one row for each curve, and one column for each method.
error_table <- function(noise, methods, samples, apply = lapply, estimate = paper_estimate) {
  force(estimate)
  one_sample <- function(seed) {
    t(vapply(names(paper_curves), function(curve) {
      y <- draw_sample(curve, noise, seed)
      truth <- true_quantile(curve, noise)
      error <- function(method) {
        mean(abs(finite(estimate(y, method), paste(curve, method, "seed", seed), length(truth)) - truth))
      }
      vapply(methods, error, numeric(1))
    }, numeric(length(methods))))
  }
  Reduce(`+`, apply(seq_len(samples), one_sample)) / samples
}

markdown_table <- function(table, corner = "") {
  cells <- cbind(rownames(table), apply(table, c(1, 2), function(value) format(value, digits = 3, scientific = FALSE)))
  rows <- rbind(c(corner, colnames(table)), "---", cells)
  c(paste("|", apply(rows, 1, paste, collapse = " | "), "|"), "")
}
