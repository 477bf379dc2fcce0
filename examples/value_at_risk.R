# Value at risk and expected shortfall, with a backtest. Source this file, and call the functions on your own returns.

# What is known on the evening before each day: the log of the recent mean size of the returns.
recent_volatility <- function(returns, memory = 0.94) {
  known <- stats::filter((1 - memory) * abs(returns), memory, "recursive", init = mean(abs(head(returns, 20))))
  log(c(NA, head(known, -1)))
}

# Forecasts for each day after the first `burn_in`, from a fit to earlier days that is renewed `every` so often.
risk_forecasts <- function(returns, tau = 0.01, burn_in = 1000, every = 250) {
  days <- data.frame(day = seq_along(returns), returns, volatility = recent_volatility(returns))
  do.call(rbind, lapply(seq(burn_in, nrow(days) - 1, every), function(last) {
    past <- days[seq_len(last), ]
    fit <- localqr::lqr_fit(returns ~ volatility, past, time = past$day)
    coming <- days[days$day > last & days$day <= last + every, ]
    # A calmer or wilder day than any before is treated as the nearest that was seen.
    suppressWarnings(classes = "lqr_extrapolation_warning", cbind(
      coming, tau,
      value_at_risk = predict(fit, coming, tau = tau), shortfall = localqr::lqr_shortfall(fit, coming, tau)
    ))
  }))
}

# How often the value at risk was passed, and the mean return on those days over the shortfall forecast for them.
backtest <- function(forecasts) {
  passed <- forecasts[forecasts$returns < forecasts$value_at_risk, ]
  c(
    expected = nrow(forecasts) * forecasts$tau[1], passed = nrow(passed),
    p_value = binom.test(nrow(passed), nrow(forecasts), forecasts$tau[1])$p.value,
    loss_over_shortfall = mean(passed$returns) / mean(passed$shortfall)
  )
}

plot_risk <- function(forecasts, when = forecasts$day) {
  limits <- range(forecasts$returns, forecasts$shortfall, finite = TRUE)
  plot(when, forecasts$returns, type = "h", col = "grey75", ylim = limits, xlab = "", ylab = "return", bty = "l")
  matlines(when, forecasts[c("value_at_risk", "shortfall")], lty = 1, col = c("#0072B2", "#009E73"))
  passed <- forecasts$returns < forecasts$value_at_risk
  points(when[passed], forecasts$returns[passed], pch = 16, cex = 0.7, col = "#D55E00")
  legend("topright", c("value at risk", "shortfall"), lty = 1, col = c("#0072B2", "#009E73"), bty = "n")
}
