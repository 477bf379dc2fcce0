# Temperature risk. Source this file, and call the functions on the result of localqr::lqr_temperature_risk.

volatilities <- c("sigma_median", "sigma_iqr", "sigma_mean", "sigma_fixed")

# The p-values of three tests of normality, for the shocks over each estimate of their volatility.
normality_tests <- function(risk) {
  t(vapply(volatilities, function(sigma) {
    standardised <- stats::na.omit(risk$shock / risk[[sigma]])
    c(
      anderson_darling = nortest::ad.test(standardised)$p.value,
      jarque_bera = tseries::jarque.bera.test(c(standardised))$p.value[[1]],
      kolmogorov_smirnov = stats::ks.test(standardised, "pnorm")$p.value
    )
  }, numeric(3)))
}

# The standardised shocks over the years, the squared shocks by season in the last blocks, and the volatility.
plot_temperature_risk <- function(risk, years_per_block = 4, blocks = 3) {
  old <- par(mar = c(4, 4, 1, 1), bty = "l", las = 1)
  on.exit(par(old))
  layout(matrix(c(1, 2, 1, 3), 2))
  over_years <- localqr::lqr_fit(risk$date, risk$shock / risk$sigma_mean, tau = c(0.05, 0.95))
  plot(over_years, xlab = "", ylab = "standardised shock")

  year <- as.integer(format(risk$date, "%Y"))
  day <- as.integer(format(risk$date, "%j"))
  firsts <- max(year) + 1 - years_per_block * rev(seq_len(blocks))
  firsts <- firsts[firsts >= min(year)]
  curves <- vapply(firsts, function(first) {
    rows <- year >= first & year < first + years_per_block
    predict(localqr::lqr_fit(day[rows], risk$shock[rows]^2, tau = 0.9, period = 365.25), 1:365)
  }, numeric(365))
  seasonal <- function(values, label, names) {
    colours <- c("#0072B2", "#D55E00", "#009E73", "black")
    limits <- c(0, 1.1 * max(values))
    matplot(values, type = "l", lty = 1, lwd = 2, col = colours, ylim = limits, xlab = "day of year", ylab = label)
    legend("bottom", names, col = colours, lwd = 2, bty = "n", ncol = 2)
  }
  seasonal(curves, "0.9 quantile of squared shock", paste(firsts, "to", firsts + years_per_block - 1))
  seasonal(risk[match(1:365, day), volatilities], "volatility", sub("sigma_", "", volatilities))
}
