# Draws on a device that records, and returns the arguments of each call to one of R's graphics routines.
drawn <- function(code) {
  pdf(NULL)
  on.exit(dev.off())
  dev.control("enable")
  force(code)
  calls <- lapply(recordPlot()[[1]], function(step) as.list(step[[2]]))
  names <- vapply(calls, function(call) if (is.list(call[[1]])) call[[1]]$name else "", "")
  c(split(lapply(calls, `[`, -1), names), list(usr = par("usr")))
}
texts_in <- function(calls) {
  texts <- Filter(function(part) is.character(part) || is.expression(part), unlist(calls, recursive = FALSE))
  unlist(lapply(texts, as.character))
}
fit <- lqr_fit(y ~ x, wave, tau = c(0.1, 0.9))

test_that("logarithmic axes hold the data", {
  positive <- lqr_fit(exp(y) ~ x, wave)
  expect_equal(10^drawn(plot(positive, log = "x"))$usr[2], 1, tolerance = 0.4)
  for (log in c("x", "y", "xy")) {
    clip <- unlist(drawn(expect_silent(plot(positive, log = log)))$C_clip[[1]])
    expect_true(clip[1] < min(wave$x) && clip[2] > max(wave$x) && clip[4] > max(exp(wave$y)))
  }
  refuses(drawn(plot(fit, log = "y")), "needs positive values")
})

test_that("the panel holds the bands and every x, but not a far outlier", {
  wild <- data.frame(x = c(1:30000, 40000), y = c(1e6, sin(1:30000)))[c(2:9, 1, 30001, 10:30000), ]
  fit <- lqr_fit(y ~ x, wild, tau = 0.99)
  clip <- unlist(drawn(plot(fit))$C_clip[[1]])
  expect_true(clip[2] > 40000 && clip[4] > max(lqr_bands(fit)$upper) && clip[4] < 10)
})

test_that("many levels get distinct colours, and the check has a legend", {
  expect_length(unique(level_colours(1:9 / 10)), 9)
  expect_true("tau == 0.9" %in% texts_in(drawn(plot(fit, "check"))$C_text))
})

test_that("a surface shows its rows, and is blank far from them", {
  band <- transform(wave, z = x + sin(1:200) / 10)
  calls <- drawn(plot(lqr_fit(y ~ x + z, band)))
  z <- calls$C_filledcontour[[1]][[3]]
  expect_identical(is.na(z[nrow(z) / 2, c(1, ncol(z) / 2)]), c(TRUE, FALSE))
  expect_true(any(vapply(calls$C_plotXY, function(call) identical(call[[1]]$y, band$z), TRUE)))
  expect_length(calls$C_rect, 2)
  refuses(plot(lqr_fit(y ~ x + z, band), "derivative"), "is for one predictor, but the fit has 2")
})

test_that("groups that are left out are counted, and the layout is restored", {
  fits <- lqr_fit(y ~ x, wave, by = rep(1:40, 5), bandwidth = 2)
  calls <- drawn({
    plot(fits, level = NULL, main = "Sites")
    expect_identical(par("mfrow"), c(1L, 1L))
  })
  expect_length(calls$C_plot_new, 25)
  expect_true(all(c("Showing 25 of 40 groups.", "Sites") %in% texts_in(calls$C_mtext)))
})

test_that("a bandwidth on times has a unit, and level is refused where there is no band", {
  hours <- lqr_fit(as.POSIXct("2020-01-01", tz = "UTC") + 3600 * (1:200), wave$y, bandwidth = 20 * 3600)
  expect_true("bandwidth\n(hours)" %in% texts_in(drawn(plot(hours))$C_mtext))
  refuses(plot(fit, "check", level = 0.5), "this plot has none")
})
