# A reference chart, and the z-scores on it. Source this file, and call the function on your own data frame.

# Draws the centiles of the column `measure` by `age`. Returns the rows with their `centile` and `z`.
centile_chart <- function(people, measure, age, centiles = c(0.4, 3, 10, 50, 90, 97, 99.6), ...) {
  fit <- localqr::lqr_fit(people[[age]], people[[measure]], ...)
  people$centile <- 100 * localqr::lqr_cdf(fit)
  people$z <- qnorm(people$centile / 100)

  ages <- quantile(people[[age]], 0:400 / 400, na.rm = TRUE)
  curves <- predict(fit, ages, tau = centiles / 100)
  is_outside <- people$centile < min(centiles) | people$centile > max(centiles)
  plot(people[c(age, measure)], pch = 16, cex = 0.4, col = ifelse(is_outside, "#D55E00", "grey75"), bty = "l", las = 1)
  matlines(ages, curves, lty = 1, lwd = ifelse(centiles == 50, 2.5, 1.2), col = "#0072B2")
  mtext(centiles, 4, at = curves[length(ages), ], las = 1, cex = 0.7)
  invisible(people)
}
