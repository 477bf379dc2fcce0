# Tail dependence of return series. Source this file, and call the functions on your own data frame,
# whose rows are in the order of time.

# The tau-quantile of one column given another, against the normal line: as measured, and on the normal scale.
plot_tail_dependence <- function(returns, x, y, tau = 0.9) {
  old <- par(mar = c(4, 4, 1.5, 1), bty = "l", las = 1)
  on.exit(par(old))
  layout(matrix(1:4, 2), heights = c(1.3, 3))
  for (margins in c("standard", "normal")) {
    found <- localqr::lqr_tail_dependence(returns[[x]], returns[[y]], tau, margins, time = seq_len(nrow(returns)))
    curves <- found$curves
    title <- if (margins == "normal") "normal scores" else "standardised returns"
    plot(bandwidth ~ x, curves, type = "l", xlab = "", main = title, ylim = c(0, max(curves$bandwidth)))
    plot(found$points, xlim = range(curves$x), ylim = c(-4, 5), xlab = x, ylab = y, pch = 16, cex = 0.4, col = "grey75")
    polygon(c(curves$x, rev(curves$x)), c(curves$lower, rev(curves$upper)), col = "#D55E0030", border = NA)
    colours <- c("#0072B2", "#D55E00", "black")
    matlines(curves$x, curves[c("adaptive", "fixed", "normal")], col = colours, lty = c(1, 1, 2), lwd = 2)
    labels <- c("adaptive", "fixed, with uniform band", "bivariate normal")
    legend("topleft", labels, col = colours, lty = c(1, 1, 2), lwd = 2, bty = "n")
  }
}

# The L1 distance from normality for every pair of numeric columns. Rows are the responses.
normality_distances <- function(returns, tau = 0.9) {
  columns <- names(Filter(is.numeric, returns))
  days <- seq_len(nrow(returns))
  distance <- function(y, x) {
    if (x == y) NA else localqr::lqr_tail_dependence(returns[[x]], returns[[y]], tau, time = days)$distance
  }
  outer(setNames(columns, columns), setNames(columns, columns), Vectorize(distance))
}
