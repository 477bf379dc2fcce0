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

test_that("a short legend has the median and the outer levels", {
  for (tau in list(1:19 / 20, 14:1 / 20)) {
    listed <- texts_in(drawn(plot(lqr_fit(y ~ x, wave, tau = tau, bandwidth = 0.3), level = NULL))$C_text)
    expect_true(all(paste("tau ==", c(range(tau), 0.5)) %in% listed))
    expect_lte(sum(startsWith(listed, "tau")), 12)
  }
})

test_that("terms are drawn where lqr_terms puts them", {
  sum <- lqr_fit(I(y + w) ~ x + factor(w), wave, tau = c(0.9, 0.1, 0.5))
  calls <- drawn(plot(sum))
  terms <- lqr_terms(sum)
  curves <- lapply(Filter(function(call) identical(call[[2]], "l"), calls$C_plotXY), function(call) call[[1]]$y)
  expect_setequal(curves, unname(split(terms$estimate[terms$term == "x"], terms$tau[terms$term == "x"])))
  expect_setequal(calls$C_segments[[1]][[2]], terms$estimate[terms$term != "x"])
  expect_setequal(calls$C_rect[[1]][[2]], terms$lower[terms$term != "x"])
})

test_that("long names are all drawn, apart and distinct", {
  # R leaves out of an axis the labels that would touch, so this reads what reached the page.
  on_page <- function(fit) {
    path <- tempfile()
    pdf(path, compress = FALSE, useKerning = FALSE)
    expect_silent(plot(fit, level = NULL))
    dev.off()
    sub(".*\\((.*)\\) Tj$", "\\1", grep(" Tj$", readLines(path), value = TRUE, useBytes = TRUE))
  }
  for (names in list(
    paste("Department of", c("Qoral", "Qnuclear", "Qsports", "Qtropical"), "Medicine and Surgery"),
    paste0("a long common start, Q", 1:20, " and a long common end"),
    paste0(c("Qa", "Qa", "Qb", "Qb"), strrep("x", 60), c("c", "d"), strrep("x", 60))
  )) {
    kind <- rep_len(names, 200)
    for (named in list(lqr_fit(y ~ x + kind, wave), lqr_fit(y ~ x, wave, by = kind, bandwidth = 2))) {
      texts <- unique(grep("Q", on_page(named), value = TRUE))
      expect_length(texts, length(names))
      expect_lt(max(nchar(texts)), 60)
    }
  }
  kind <- rep(c("a\001", "b\033"), 100)
  expect_true("a\\\\x01" %in% on_page(lqr_fit(y ~ x + kind, wave)))
  expect_true("a\\\\x01" %in% on_page(lqr_fit(y ~ x, wave, by = kind, bandwidth = 2)))
})

test_that("a shortened name keeps the words that set it apart", {
  kinds <- c("Oral", "Nuclear", "Nursing")
  drawn({
    plot.new()
    expect_identical(shortened(paste("Department of", kinds, "Medicine"), 1.2), paste0("...", kinds, "..."))
    expect_identical(shortened(kinds, 1.2), kinds)
  })
})

test_that("a level near 1 is not labelled 1", {
  extreme <- suppressWarnings(lqr_fit(y ~ x, wave, tau = 1 - 1e-8, bandwidth = 0.3))
  expect_true('tau == "0.99999999"' %in% texts_in(drawn(plot(extreme, level = NULL))$C_text))
})

test_that("a surface draws a shared bandwidth once", {
  plane <- transform(wave, z = sin(1:200))
  count <- function(fit) sum(texts_in(drawn(plot(fit))$C_title) == "bandwidth (robust SDs)")
  expect_identical(count(lqr_fit(y ~ x + z, plane, tau = c(0.1, 0.25, 0.5, 0.75, 0.9))), 1L)
  expect_identical(count(lqr_fit(y ~ x + z, plane, tau = c(0.2, 0.5), method = "pointwise")), 2L)
})

test_that("the axis of the bandwidth has several ticks, whose labels are true", {
  strip <- function(fit) {
    calls <- drawn(plot(fit, level = NULL))
    axis <- utils::tail(calls$C_axis, 1)[[1]]
    line <- Filter(function(call) length(call[[1]]$x) > 100 && identical(call[[2]], "l"), calls$C_plotXY)
    line <- utils::tail(line, 1)[[1]][[1]]
    labels <- as.double(axis[[3]])
    expect_gte(length(unique(labels)), 2)
    expect_identical(axis$las, 1L)
    # What a reader would take from the axis for each point of the line.
    read <- exp(predict(lm(log(labels) ~ at, list(at = axis[[2]])), list(at = line$y)))
    expect_equal(unname(read), ask(fit, "bandwidths", line$x)$bandwidth)
    labels
  }
  for (width in c(205, 0.0205, 999, 123450)) {
    expect_true(width %in% strip(lqr_fit(wave$x * 4 * width, wave$y, bandwidth = width)))
  }
  strip(lqr_fit(y ~ x, wave))
  strip(lqr_fit(x ~ y, wave))
})

test_that("an additive model is checked along its median and each term", {
  table <- transform(wave, day = .Date(seq_along(x) %% 50), kind = c(rep(c("p", "q"), 98), "r", "s", "t", "u"))
  additive <- lqr_fit(y ~ x + day + kind, table, tau = c(0.1, 0.9))
  for (which in c("check", "centiles")) {
    calls <- drawn(plot(additive, which))
    expect_length(calls$C_plot_new, 4)
    expect_true(all(c("fitted median", "x", "day", "kind") %in% texts_in(calls$C_title)))
    expect_true(all(c("p", "q", "(others)") %in% texts_in(calls$C_axis)))
  }
  refuses(drawn(plot(additive, "check", log = "x")), "take no log")
})
