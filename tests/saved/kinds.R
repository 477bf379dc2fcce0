# With "write", saves one fit of each kind into the working folder. Either way, prints what the saved fits predict.
library(localqr)
set.seed(1)
rows <- data.frame(u = runif(60), v = runif(60), w = sample(3, 60, TRUE), site = c("lone", rep_len(c("a", "b\nc"), 59)))
rows$y <- sin(6 * rows$u) + rows$v + rnorm(60, sd = 0.2)
rows$day <- as.Date("2020-01-01") + round(400 * rows$u)
rows$time <- as.POSIXct("2020-01-01", tz = "Europe/Berlin") + 1e6 * rows$u
rows$y[7] <- NA

if (identical(commandArgs(trailingOnly = TRUE), "write")) {
  tau <- c(0.7, 0.3)
  fits <- suppressWarnings(list(
    surface = lqr_fit(y ~ u + v, rows, tau = tau),
    surface_pointwise = lqr_fit(y ~ u + v, rows, method = "pointwise"),
    surface_periodic = lqr_fit(y ~ u + v, rows, bandwidth = 1.5, period = c(1, NA)),
    groups = lqr_fit(y ~ u, rows, by = site, tau = tau),
    period = lqr_fit(y ~ u, rows, period = 0.9, tau = tau),
    dates = lqr_fit(y ~ day, rows),
    times = lqr_fit(y ~ time, rows, bandwidth = "cai-xu"),
    weights = lqr_fit(y ~ u, rows, weights = w),
    weights_smoothed = lqr_fit(y ~ u, rows, weights = w, method = "smoothed"),
    squared = lqr_fit(y ~ u, rows, loss = "squared"),
    scaled_blend = lqr_fit(y ~ u, rows, scale = 0.1)
  ))
  invisible(Map(lqr_save, fits, paste0(names(fits), ".arrow")))
  saveRDS(fits, "all.rds")
}

fits <- readRDS("all.rds")
for (name in names(fits)) {
  at <- rows[2:4, ]
  cat(name, sprintf("%.17g", t(predict(fits[[name]], at))), "\n")
  stopifnot(is.finite(lqr_bands(fits[[name]], at)$upper), nrow(lqr_path(fits[[name]], at)) >= 3)
}
