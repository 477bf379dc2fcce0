ozone <- lqr_fit(Ozone ~ Temp, airquality, na.action = na.exclude)
holes <- is.na(airquality$Ozone)

test_that("with na.exclude, every result lines up with the data", {
  bands <- lqr_bands(ozone, airquality$Temp[!holes])
  limits <- predict(ozone, interval = "confidence", se.fit = TRUE)
  expect_identical(limits$fit[!holes, "upr"], bands$upper)
  expect_identical(is.na(limits$se.fit), holes, ignore_attr = TRUE)
  expect_identical(predict(ozone, se.fit = TRUE)$fit, fitted(ozone))
  rows <- broom::augment(ozone, airquality, se_fit = TRUE, interval = "confidence")
  expect_identical(rows$.lower[!holes], bands$lower)
  expect_identical(rows$.se.fit, limits$se.fit, ignore_attr = TRUE)
})

test_that("limits follow their rows through groups and levels", {
  data <- transform(wave, site = c("tiny", "tiny", rep(c("b", "a"), 99)))
  expect_warning(fits <- lqr_fit(y ~ x | site, data, tau = c(0.7, 0.3)), class = "lqr_groups_warning")
  new <- data.frame(x = c(0.2, 0.4, 0.6, 0.8), site = c("b", "tiny", "a", "b"))
  rows <- suppressWarnings(broom::augment(fits, newdata = new, interval = "confidence", conf.level = 0.8))
  upper <- function(site, x) lqr_bands(lqr_group(fits, site), x, 0.8)$upper
  expect_identical(rows$.upper, c(rbind(upper("b", 0.2), NA, upper("a", 0.6), upper("b", 0.8))))
})

test_that("predict takes type and na.action", {
  new <- data.frame(Temp = c(70, NA, 80))
  expect_warning(plain <- predict(ozone, newdata = new), "missing result: in Temp")
  expect_identical(predict(ozone, newdata = new, type = "response", na.action = na.pass), plain)
  expect_identical(predict(ozone, newdata = new, na.action = na.exclude), plain)
  expect_identical(predict(ozone, newdata = new, na.action = na.omit), plain[-2])
  expect_identical(predict(ozone, newdata = new, na.action = "na.omit", interval = "conf")[, "fit"], plain[-2])
  expect_error(predict(ozone, newdata = new, na.action = na.fail), "missing values")
  refuses(predict(ozone, type = "terms"), "type must be \"response\"")
  refuses(predict(ozone, interval = "tolerance"), "interval must be")
  refuses(predict(ozone, 70, by = "a", se.fit = TRUE), "no groups")
  refuses(residuals(ozone, type = "pearson"), "type must be")
})

test_that("no method ignores an argument", {
  pdf(NULL)
  on.exit(dev.off())
  objects <- list(
    lqr_fit = ozone, summary.lqr_fit = summary(ozone), lqr_calibration = lqr_calibrate(1:50, samples = 50)
  )
  methods <- getNamespaceInfo("localqr", "S3methods")
  expect_gt(nrow(methods), 15)
  # coef is always an error, and update hands its arguments to lqr_fit.
  for (i in which(methods[, 2] %in% names(objects) & !methods[, 1] %in% c("coef", "update"))) {
    refuses(get(methods[[i, 3]])(objects[[methods[[i, 2]]]], unheard_of = 1), "no argument unheard_of")
  }
  refuses(update(ozone, unheard_of = 1), "no argument unheard_of")
})

test_that("print and as.data.frame honour their arguments", {
  fit <- lqr_fit(y ~ x, wave, by = c("a", "b")[w], bandwidth = 0.123456)
  expect_output(print(lqr_group(fit, "a"), digits = 2), "bandwidth 0.12,")
  expect_output(print(summary(fit), digits = 6), "0.123456")
  table <- as.data.frame(fit, row.names = paste0("r", 1:200), stringsAsFactors = TRUE)
  expect_identical(list(row.names(table)[2], levels(table$group)), list("r2", c("a", "b")))
  expect_identical(data.frame(fit), as.data.frame(fit))
})

test_that("ggplot2 draws several levels with geom_quantile, to which geom_smooth points", {
  base <- ggplot2::ggplot(wave, ggplot2::aes(x, y))
  for (se in c(TRUE, FALSE)) {
    smooth <- ggplot2::geom_smooth(method = lqr_fit, formula = y ~ x, se = se, method.args = list(tau = c(0.1, 0.9)))
    expect_warning(ggplot2::layer_data(base + smooth), "geom_quantile")
  }
  quantiles <- ggplot2::geom_quantile(method = lqr_fit, formula = y ~ x, quantiles = c(0.1, 0.9))
  layer <- ggplot2::layer_data(base + quantiles)
  upper <- layer[layer$quantile == 0.9, ]
  expect_equal(upper$y, predict(lqr_fit(y ~ x, wave, tau = 0.9), upper$x))
})

test_that("a group that is too small for a query gives missing values and one warning", {
  data <- rbind(cbind(wave, site = "big"), data.frame(x = c(0.5, 0.5), y = 1:2, w = 1, site = "flat"))
  fits <- lqr_fit(y ~ x | site, data, bandwidth = 0.3)
  expect_length(capture_warnings(slopes <- predict(fits, c(0.4, 0.4), 1, by = c("flat", "big"))), 1)
  expect_identical(slopes, c(NA, predict(lqr_group(fits, "big"), 0.4, 1)))
  expect_warning(bands <- lqr_bands(fits, 0.5), "\"flat\": at least 3", class = "lqr_groups_warning")
  expect_identical(bands$lower, c(lqr_bands(lqr_group(fits, "big"), 0.5)$lower, NA))
  refuses(predict(fits, 0.5, 2, by = "flat"), "deriv must be")
})

test_that("geom_smooth gives each group and panel its own clusters", {
  set.seed(2)
  rows <- data.frame(x = runif(480), id = 1:96, g = c("a", "b"), panel = c("r", "l", "l"))
  rows$y <- rows$x + rnorm(96)[rows$id] + rnorm(480, 0, 0.2)
  rows$y[6] <- NA
  own <- rows[rows$g == "b" & rows$panel == "l", ]
  smooth <- ggplot2::geom_smooth(method = lqr_fit, formula = y ~ x, method.args = list(cluster = rows$id), na.rm = TRUE)
  plot <- ggplot2::ggplot(rows, ggplot2::aes(x, y, colour = g)) + smooth + ggplot2::facet_wrap(~panel)
  drawn <- subset(suppressWarnings(ggplot2::layer_data(plot), "lqr_clusters_warning"), PANEL == 1 & group == 2)
  expect_equal(drawn$ymax, lqr_bands(lqr_fit(y ~ x, own, cluster = id), drawn$x)$upper)
})

test_that("se.fit is the core's standard error, whatever the level", {
  at <- c(0.2, 0.5)
  fit <- lqr_fit(y ~ x, wave)
  errors <- predict(fit, at, se.fit = TRUE)$se.fit
  expect_equal(lqr_bands(fit, at, 0.9)$upper, predict(fit, at) + qnorm(0.95) * errors)
  # Here the band allows for a bias, so its width is no multiple of a normal score.
  wide <- lqr_fit(y ~ x, wave, bandwidth = 0.4)
  errors <- predict(wide, at, se.fit = TRUE)$se.fit
  expect_identical(predict(wide, at, se.fit = TRUE, level = 0.5)$se.fit, errors)
  expect_true(all(predict(wide, at) + qnorm(0.975) * errors > lqr_bands(wide, at)$upper))
})
