# A growth chart from repeated visits. Source this file, and call the function on your own data frame.

# Centiles of the column `measure` by `age`, over the track of each `subject`. Returns the fit.
growth_chart <- function(visits, measure, age, subject, tau = c(0.1, 0.5, 0.9), ...) {
  fit <- localqr::lqr_fit(visits[[age]], visits[[measure]], tau, cluster = visits[[subject]], ...)
  plot(visits[c(age, measure)], type = "n", bty = "l", las = 1)
  for (track in split(visits, visits[[subject]])) {
    lines(track[order(track[[age]]), c(age, measure)], type = "o", pch = 16, cex = 0.3, col = "grey80")
  }
  bands <- localqr::lqr_bands(fit)
  for (level in split(bands, bands$tau)) {
    polygon(c(level$x, rev(level$x)), c(level$lower, rev(level$upper)), col = "#0072B230", border = NA)
    lines(level$x, level$estimate, col = "#0072B2", lwd = 2)
    mtext(100 * level$tau[1], 4, at = tail(level$estimate, 1), las = 1, cex = 0.8)
  }
  invisible(fit)
}
