# Curves, noises, designs and sizes that the arena lacks, to check that its gains are general.

bump_centres <- c(0.15, 0.4, 0.46, 0.8)
even <- function(x) rep(1, length(x))

fresh_suite <- list(
  offset = 500000,
  seeds = 1:6,
  curves = list(
    flat = list(spread = 1, f = function(x) 0 * x),
    growth = list(spread = 0.5, f = function(x) exp(2.5 * x)),
    logistic = list(spread = 0.3, f = function(x) 3 * plogis(20 * (x - 0.55))),
    root = list(spread = 0.2, f = function(x) 2 * sqrt(x)),
    cusp = list(spread = 0.25, f = function(x) 3 * sqrt(abs(x - 0.62))),
    waves = list(spread = 0.5, f = function(x) sin(10 * pi * x)),
    chirp = list(spread = 0.3, f = function(x) sin(20 * x^2)),
    bumps = list(spread = 0.3, f = function(x) rowSums(2 * exp(-outer(x, bump_centres, "-")^2 / 0.001))),
    sawtooth = list(spread = 0.3, f = function(x) 2 * ((2.7 * x) %% 1)),
    ramp = list(spread = 0.3, f = function(x) pmin(2, pmax(0, 6 * (x - 0.3)))),
    faint = list(spread = 1, f = function(x) 0.6 * cos(4 * x)),
    damped = list(spread = 0.1, f = function(x) exp(-4 * x) * cos(18 * x))
  ),
  noises = list(
    small = list(tau = 0.5, n = 100, design = runif, width = even, draw = rnorm, quantile = qnorm),
    low_tail = list(
      tau = 0.05, n = 2000, design = function(n) rbeta(n, 1.5, 1.2), width = even,
      draw = function(n) rt(n, 5), quantile = function(p) qt(p, 5)
    ),
    rounded = list(
      tau = 0.8, n = 600, design = function(n) round(runif(n), 2), width = function(x) 1 + 0.6 * sin(6 * x),
      draw = rlogis, quantile = qlogis
    ),
    edge = list(tau = 0.1, n = 500, design = runif, width = function(x) 1.5 - x, draw = rexp, quantile = qexp),
    lognormal = list(
      tau = 0.9, n = 400, design = function(n) runif(n)^1.7, width = even,
      draw = function(n) rlnorm(n, 0, 0.7), quantile = function(p) qlnorm(p, 0, 0.7)
    ),
    outliers = list(
      tau = 0.5, n = 250, design = runif, width = even,
      draw = function(n) rnorm(n) * ifelse(runif(n) < 0.1, 8, 1), quantile = function(p) 0
    )
  )
)
