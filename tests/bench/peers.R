# What a user of quantreg would run for the same results. The data are sorted once, as part of the work.

suppressPackageStartupMessages(library(quantreg))

# The kernel-weighted rows of one window, for a local polynomial.
window_of <- function(x, y, point, bandwidth, degree = 1) {
  rows <- seq.int(findInterval(point - bandwidth, x) + 1, findInterval(point + bandwidth, x, left.open = TRUE))
  distance <- x[rows] - point
  weights <- 1 - (distance / bandwidth)^2
  list(design = weights * outer(distance, 0:degree, "^"), response = weights * y[rows])
}

rq_solvers <- list(br = rq.fit.br, fnb = rq.fit.fnb, pfn = rq.fit.pfn)

# Seconds that a solver spends on the windows. Building them is left out, in the peer's favour.
time_windows <- function(solver, windows, tau) {
  system.time(suppressWarnings(for (window in windows) solver(window$design, window$response, tau)))[["elapsed"]]
}

# The fastest solver, picked on every tenth window and then timed on all.
time_fastest_rq <- function(x, y, at, bandwidth, tau) {
  order <- order(x)
  windows <- lapply(at, window_of, x = x[order], y = y[order], bandwidth = bandwidth)
  trial <- vapply(rq_solvers, time_windows, numeric(1), windows[seq(5, length(at), by = 10)], tau)
  stats::setNames(time_windows(rq_solvers[[which.min(trial)]], windows, tau), names(which.min(trial)))
}

# The paper's procedure at one point. Returns the selected step and its estimate.
select_with_rq <- function(x, y, point, bandwidths, critical_values, tau, degree = 1, scale = 1) {
  loss <- function(window, coefficients) {
    residuals <- window$response - window$design %*% coefficients
    sum(residuals * (tau - (residuals < 0)))
  }
  windows <- list()
  losses <- numeric()
  for (k in seq_along(bandwidths)) {
    window <- windows[[k]] <- window_of(x, y, point, bandwidths[k], degree)
    solver <- if (nrow(window$design) > 3000) "fn" else "br"
    fit <- suppressWarnings(rq.fit(window$design, window$response, tau, method = solver))$coefficients
    losses[k] <- loss(window, fit)
    for (l in seq_len(k - 1)) {
      if (loss(windows[[l]], fit) - losses[l] > critical_values[l] * scale + 1e-9) {
        return(accepted)
      }
    }
    accepted <- c(k = k, estimate = fit[[1]])
  }
  accepted
}
