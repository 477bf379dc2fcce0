# The figures of the paper's section 3.

method_colours <- c(adaptive = "#0072B2", smoothed = "#CC79A7", fixed = "#D55E00", truth = "black")

# The bandwidth sequence, the curves (or their slopes), and the errors by block for one sample.
draw_study_figure <- function(curve, noise, degree, deriv = 0) {
  y <- draw_sample(curve, noise, 1)
  fits <- list(
    adaptive = localqr::lqr_fit(paper_design, y, paper_tau, "pointwise", degree),
    smoothed = localqr::lqr_fit(paper_design, y, paper_tau, "smoothed", degree),
    fixed = localqr::lqr_fit(paper_design, y, paper_tau, "fixed", degree)
  )
  truth <- function(shift) true_quantile(curve, noise, paper_grid + shift)
  curves <- cbind(
    vapply(fits, predict, paper_grid, at = paper_grid, deriv = deriv),
    truth = if (deriv == 0) truth(0) else (truth(1e-7) - truth(-1e-7)) / 2e-7
  )
  bandwidths <- vapply(fits, function(fit) subset(localqr::lqr_path(fit, paper_grid), selected)$bandwidth, paper_grid)
  finite(cbind(curves, bandwidths), paste("the figure of", curve))
  par(mar = c(2.5, 4.5, 1.5, 1), bty = "l", las = 1)
  layout(matrix(c(1, 2, 2, 2, 3, 3, 4, 4), 4), widths = c(3, 2))
  heading <- sprintf("%s, %s noise, degree %d", curve, noise, degree)
  matplot(paper_grid, bandwidths, type = "l", lty = 1, col = method_colours, log = "y", ylab = "bandwidth")
  title(heading)
  limits <- if (deriv == 0) quantile(y, c(0.01, 0.99)) else grDevices::extendrange(curves[, "truth"], f = 0.3)
  plot(paper_design, y, type = "n", ylim = limits, ylab = c("y", "slope")[deriv + 1])
  if (deriv == 0) points(paper_design, y, cex = 0.4, col = "grey70")
  matlines(paper_grid, curves, lty = c(1, 1, 1, 2), lwd = 1.5, col = method_colours)
  legend("topright", names(method_colours), col = method_colours, lty = c(1, 1, 1, 2), lwd = 2, bty = "n")
  errors <- curves[, c("fixed", "adaptive")] - curves[, "truth"]
  for (name in colnames(errors)) {
    block <- ceiling(10 * paper_grid)
    boxplot(errors[, name] ~ block, ylim = range(errors), ylab = "error", main = paste(name, "by block"))
  }
}

write_png <- function(folder, name, draw, width = 1500, height = 900) {
  png(file.path(folder, paste0(name, ".png")), width, height, res = 150)
  on.exit(dev.off())
  force(draw)
}

write_study_figures <- function(folder) {
  for (noise in c("variance 0.03", "ALD", "t(3)")) {
    write_png(folder, paste0("constant-", gsub("\\W", "", noise)), draw_study_figure("step", noise, 0))
  }
  for (curve in c("quadratic", "broken_sine")) {
    write_png(folder, paste0("linear-", curve), draw_study_figure(curve, "variance 0.03", 1))
    write_png(folder, paste0("slope-", curve), draw_study_figure(curve, "variance 0.03", 1, deriv = 1))
  }
}
