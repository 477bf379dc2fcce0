# Pairs and the remainder, on simulated tables. Run from the top folder, by `make interactions`.
# Usage: interactions.R [sums] [bands] [pairs] [zeros]. SEED moves every seed.
library(localqr)
options(warn = -1, width = 120)
parts <- commandArgs(trailingOnly = TRUE)
is_wanted <- function(part) length(parts) == 0 || part %in% parts
offset <- as.numeric(Sys.getenv("SEED", "0"))
levels <- c(0.1, 0.5, 0.9)

predictors <- function(n, p, correlation = 0) {
  z <- sqrt(1 - correlation) * matrix(rnorm(n * p), n) + sqrt(correlation) * rnorm(n)
  data.frame(x = pnorm(z), g = factor(sample(letters[1:4], n, TRUE)))
}

plain_sum <- function(d) sin(5 * d$x.1) + 2 * d$x.2^2 + d$x.3 + c(0, 0.5, 1, -0.5)[d$g]

# A design gives the quantile function of its rows, and perhaps noise that they share.
design <- function(n, q, p = 6, correlation = 0, shared = NULL, ...) {
  list(n = n, q = q, p = p, correlation = correlation, shared = shared, options = list(...))
}
normal <- function(centre, spread = 0.5) function(tau, d) centre(d) + spread * qnorm(tau)

sample_of <- function(case) {
  d <- predictors(case$n, case$p, case$correlation)
  options <- case$options
  u <- runif(case$n)
  if (identical(case$shared, "cluster")) {
    options$cluster <- rep(seq_len(case$n / 10), each = 10)
    d[c("x.1", "x.2", "x.4")] <- d[10 * options$cluster, c("x.1", "x.2", "x.4")]
    u <- pnorm(sqrt(0.5) * (rnorm(case$n / 10)[options$cluster] + rnorm(case$n)))
  } else if (identical(case$shared, "time")) {
    options$time <- seq_len(case$n)
    series <- function(phi) pnorm(as.vector(arima.sim(list(ar = phi), case$n)) * sqrt(1 - phi^2))
    d[c("x.1", "x.2")] <- list(series(0.95), series(0.95))
    u <- series(0.8)
  } else if (identical(case$shared, "weights")) {
    options$weights <- rexp(case$n)^2
  }
  list(x = d, y = case$q(u, d), options = options, new = predictors(300, case$p, case$correlation))
}

fit_of <- function(drawn, ...) do.call(lqr_fit, c(list(drawn$x, drawn$y, tau = levels, ...), drawn$options))
truth_of <- function(case, drawn) sapply(levels, case$q, d = drawn$new)
over_seeds <- function(cases, count, measure) {
  t(sapply(names(cases), function(name) {
    rowMeans(sapply(seq_len(count), function(seed) {
      set.seed(offset + 100 * seed + match(name, names(cases)))
      measure(cases[[name]], sample_of(cases[[name]]))
    }))
  }))
}

sums <- list(
  small = design(200, normal(plain_sum)),
  normal = design(2000, normal(plain_sum)),
  large = design(10000, normal(plain_sum)),
  quiet = design(2000, normal(plain_sum, 0.05)),
  wide = design(1000, normal(plain_sum), p = 25),
  correlated = design(2000, normal(plain_sum), correlation = 0.8),
  heavy = design(2000, function(tau, d) plain_sum(d) + 0.4 * qt(tau, 2.5)),
  fan = design(2000, function(tau, d) plain_sum(d) + (0.2 + d$x.4) * qgamma(tau, 2)),
  product = design(2000, function(tau, d) exp(plain_sum(d) / 2 + 0.3 * qnorm(tau))),
  floor = design(2000, function(tau, d) pmax(1, plain_sum(d) + 0.5 * qnorm(tau))),
  weights = design(2000, normal(plain_sum), shared = "weights"),
  clusters = design(2000, normal(plain_sum), shared = "cluster"),
  series = design(2000, normal(plain_sum), shared = "time")
)

if (is_wanted("sums")) {
  cat("Where the truth is a sum: the share of fits with a pair or a remainder, and error and time over a plain sum\n")
  found <- over_seeds(sums, 20, function(case, drawn) {
    fit_of(drawn)
    seconds <- system.time(fit <- fit_of(drawn), FALSE)[["elapsed"]]
    plain_seconds <- system.time(plain <- fit_of(drawn, interactions = "none"), FALSE)[["elapsed"]]
    terms <- summary(fit)$terms$term
    error <- function(own) mean(abs(predict(own, drawn$new) - truth_of(case, drawn)))
    c(
      pair = any(grepl(":", terms)), remainder = "(remainder)" %in% terms, either = length(terms) > ncol(drawn$x),
      error = error(fit) / error(plain), seconds = seconds, plain = plain_seconds
    )
  })
  found <- cbind(found[, 1:4], time = found[, "seconds"] / found[, "plain"])
  print(round(rbind(found, mean = colMeans(found)), 3))
}

friedman <- function(d) 2 * sin(pi * d$x.1 * d$x.2) + 4 * (d$x.3 - 0.5)^2 + 2 * d$x.4 + d$x.5
triple <- function(d) plain_sum(d) + 16 * (d$x.1 - 0.5) * (d$x.2 - 0.5) * (d$x.4 - 0.5)
corner <- function(d) plain_sum(d) + 2 * (d$x.1 > 0.5 & d$x.4 > 0.4 & d$g %in% c("a", "b"))
by_category <- function(d) plain_sum(d) + (d$g == "a") * cos(6 * d$x.4)
interacting <- list(
  by_category = design(1500, normal(by_category)),
  friedman = design(1500, normal(friedman, 0.3)),
  triple = design(3000, normal(triple, 0.3)),
  triple_noisy = design(3000, normal(triple, 0.8)),
  corner = design(2000, normal(corner)),
  radial = design(3000, normal(function(d) 3 * cos(5 * sqrt(rowSums((d[1:4] - 0.5)^2))), 0.3)),
  spread = design(3000, function(tau, d) plain_sum(d) + (0.3 + ((d$x.4 > 0.5) == (d$x.5 > 0.5))) * qnorm(tau)),
  clusters = design(3000, normal(corner), shared = "cluster")
)

if (is_wanted("bands")) {
  cat("\nWhere it is not: 95% bands of levels, and 90% prediction intervals\n")
  print(round(over_seeds(interacting, 6, function(case, drawn) {
    fit <- fit_of(drawn)
    truth <- truth_of(case, drawn)
    bands <- lqr_bands(fit, drawn$new)
    limits <- lqr_bands(fit, drawn$new, level = 0.9, type = "prediction")
    y <- case$q(runif(nrow(drawn$new)), drawn$new)
    error <- function(own) mean(abs(predict(own, drawn$new) - truth))
    c(
      remainder = "(remainder)" %in% summary(fit)$terms$term,
      error = error(fit) / error(fit_of(drawn, interactions = "none")),
      covered = mean(bands$lower <= truth & truth <= bands$upper),
      width_over_rmse = mean(bands$upper - bands$lower) / sqrt(mean((bands$estimate - truth)^2)) / 3.92,
      new_rows = mean(limits$lower <= y & y <= limits$upper)
    )
  }), 3))
}

if (is_wanted("pairs")) {
  cat("\n95% bands of a named pair at the median\n")
  product <- function(names, first, second) {
    centre <- function(d) plain_sum(d) + first(d[[names[1]]]) * second(d[[names[2]]])
    c(design(1000, normal(centre), interactions = list(names)), list(names = names, factors = list(first, second)))
  }
  cases <- list(
    none = product(c("x.4", "g"), function(x) 0 * x, function(g) g == "a"),
    slopes = product(c("x.4", "g"), identity, function(g) g == "a"),
    waves = product(c("x.4", "g"), function(x) sin(2 * pi * x), function(g) g == "a"),
    saddle = product(c("x.4", "x.5"), function(x) 3 * x, identity),
    ripples = product(c("x.4", "x.5"), function(x) sin(2 * pi * x) / 2, function(x) cos(pi * x))
  )
  print(round(over_seeds(cases, 20, function(case, drawn) {
    fit <- fit_of(drawn, link = "identity")
    holds <- function(type) {
      rows <- lqr_terms(fit, type = type)
      rows <- rows[grepl(":", rows$term) & rows$tau == 0.5, ]
      # Each pair is a product, whose factors are 0 on average over the rows.
      centred <- function(k, at) case$factors[[k]](at) - mean(case$factors[[k]](drawn$x[[case$names[k]]]))
      truth <- centred(1, rows$x) * centred(2, if (case$names[2] == "g") rows$category2 else rows$x2)
      rows$lower <= truth & truth <= rows$upper
    }
    c(pointwise = mean(holds("pointwise")), uniform = all(holds("uniform")))
  }), 3))
}

if (is_wanted("zeros")) {
  cat("\nAmounts that are often 0: 95% bands of the levels that are positive somewhere\n")
  amounts <- function(n, chance, positive = function(u) qgamma(u, 2)) {
    design(n, function(tau, d) exp(plain_sum(d) / 3) * positive(pmax(0, tau - chance(d)) / (1 - chance(d))))
  }
  cases <- list(
    third = amounts(2000, function(d) 0.35),
    third_large = amounts(20000, function(d) 0.35),
    most = amounts(10000, function(d) 0.75, qlnorm),
    own_cause = amounts(10000, function(d) 0.15 + 0.2 * d$x.4),
    claims = amounts(10000, function(d) plogis(1.3 - 0.3 * plain_sum(d)), qlnorm),
    edge_small = amounts(1000, function(d) plogis(3 * d$x.4 - 2)),
    edge = amounts(10000, function(d) plogis(3 * d$x.4 - 2))
  )
  print(round(over_seeds(cases, 10, function(case, drawn) {
    fit <- fit_of(drawn)
    truth <- truth_of(case, drawn)
    bands <- lqr_bands(fit, drawn$new)
    holds <- bands$lower <= truth & truth <= bands$upper
    c(
      log = any(grepl("log link", capture.output(fit))), covered = mean(holds[, colSums(truth) > 0]),
      warned = any(grepl("does not fit", summary(fit)$note))
    )
  }), 3))
}
