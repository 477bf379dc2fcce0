# See test_collections.py, which runs this. Prints the number of answers that were compared.
library(localqr)
set.seed(1)
rows <- data.frame(u = runif(90), v = runif(90), site = c("a", "b", "c"), half = 1:2, subject = rep(1:18, each = 5))
rows$y <- pmax(0, 3 * rows$u^2 + rows$v + (rows$site == "b") + rnorm(90, sd = 0.3) - 0.5)
at <- rows[1:4, ]

kinds <- list(
  curve = function(d) lqr_fit(y ~ u, d, tau = c(0.7, 0.3), weights = half),
  shape = function(d) lqr_fit(y ~ u, d, shape = c("increasing", "convex"), bounds = c(0, 9)),
  pointwise = function(d) lqr_fit(y ~ u, d, method = "pointwise", scale = 0.2),
  smoothed = function(d) lqr_fit(y ~ u, d, method = "smoothed"),
  fixed = function(d) lqr_fit(y ~ u, d, bandwidth = 0.3, period = 1.1, degree = 2),
  dependent = function(d) lqr_fit(y ~ u, d, cluster = subject, time = v),
  surface = function(d) lqr_fit(y ~ u + v, d),
  additive = function(d) lqr_fit(y ~ u + site, d, shape = list(u = "increasing")),
  additive_dependent = function(d) {
    lqr_fit(y ~ u + v + site, d, bounds = c(0, 9), period = c(NA, 1.1, NA), cluster = subject, time = u, seed = 3)
  },
  groups = function(d) lqr_fit(y ~ u, d, by = half),
  additive_groups = function(d) lqr_fit(y ~ u + site, d, by = half, shape = list(u = "convex"))
)

queries <- list(
  predict = function(fit) predict(fit, at),
  slopes = function(fit) predict(fit, at, deriv = 1),
  other_levels = function(fit) predict(fit, at, tau = c(0.9, 0.02)),
  linear = function(fit) predict(fit, transform(at, u = u + 1), extrapolate = "linear"),
  fitted = function(fit) head(fitted(fit), nrow(rows)),
  pointwise = function(fit) lqr_bands(fit, at, 0.9),
  uniform = function(fit) lqr_bands(fit, at, type = "uniform"),
  prediction = function(fit) lqr_bands(fit, at, 0.8, "prediction"),
  slope_bands = function(fit) lqr_bands(fit, at, deriv = 1),
  cdf = function(fit) lqr_cdf(fit, at),
  shortfall = function(fit) lqr_shortfall(fit, at, 0.2),
  terms = function(fit) lqr_terms(fit, at),
  path = function(fit) lqr_path(fit, at),
  summary = function(fit) summary(fit)[c("table", "terms")]
)

exists_for <- function(kind, query) {
  is_additive <- startsWith(kind, "additive")
  switch(query,
    uniform = , slope_bands = !is_additive && kind != "surface", terms = is_additive, path = !is_additive, TRUE
  )
}

# Rows without a y change no answer, but make data that Java has cached nothing for, in either group.
fits_made <- 0
fresh_fit <- function(kind) {
  fits_made <<- fits_made + 1
  kinds[[kind]](rbind(rows, transform(rows[1:2, ], y = NA, u = 1 / (1 + fits_made))))
}

# R reuses its small vectors itself, so these take the place of the freed ones.
collect <- function() {
  gc(full = FALSE)
  invisible(lapply(rep(c(1, 2, 4, 8, 16), 500), rep, x = 0.0275))
}

suppressWarnings(classes = "lqr_warning", {
  calls <- expand.grid(kind = names(kinds), query = names(queries), stringsAsFactors = FALSE)
  calls <- calls[mapply(exists_for, calls$kind, calls$query), ]
  first <- Map(function(kind, query) queries[[query]](fresh_fit(kind)), calls$kind, calls$query)
  stopifnot(lengths(lapply(first, unlist)) >= 3)

  compared <- 0
  order <- sample(nrow(calls))
  for (round in list(order, rev(order))) {
    fits <- sapply(names(kinds), fresh_fit, simplify = FALSE)
    gc()
    rJava::.jcall("java/lang/System", "V", "gc")
    for (i in round) {
      collect()
      # Java reads the fit's own vectors, so only those of a copy are freed after the call.
      found <- queries[[calls$query[i]]](unserialize(serialize(fits[[calls$kind[i]]], NULL)))
      if (!identical(found, first[[i]])) stop(toString(calls[i, ]), " differs: ", all.equal(found, first[[i]]))
      compared <- compared + 1
    }
  }
})
cat(compared)
