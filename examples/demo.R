# Fits three quantile curves to the motorcycle crash data, and plots them to the file named first.
library(localqr)

fit <- lqr_fit(accel ~ times, MASS::mcycle, tau = c(0.1, 0.5, 0.9))
print(summary(fit))

path <- commandArgs(trailingOnly = TRUE)[1]
png(path, width = 1400, height = 1000, res = 170)
par(mar = c(4.2, 4.2, 1, 1))
plot(fit, xlab = "time (ms)", ylab = "acceleration (g)")
invisible(dev.off())
cat("\nThe plot is in", path, "\n")
