# Curves and laws that no constant of the blend was tuned on. They have the noises and sizes of suite.R and laws.R, and
# seeds of their own. Whoever tunes on them must replace them.

held_out_suite <- list(
  offset = 7300000,
  seeds = 1:4,
  curves = list(
    saturation = list(spread = 0.25, f = function(x) 3 * x / (0.08 + x)),
    gompertz = list(spread = 0.3, f = function(x) 4 * exp(-12 * exp(-7 * x))),
    dose = list(spread = 0.3, f = function(x) 6 * (exp(-3 * x) - exp(-22 * x))),
    harmonics = list(spread = 0.45, f = function(x) cos(4 * pi * x) + 0.5 * cos(12 * pi * x + 1)),
    blip = list(spread = 0.3, f = function(x) 2 * x + 2 * exp(-100 * (x - 0.3)^2) - 2 * (x > 0.8)),
    angles = list(spread = 0.3, f = function(x) approx(c(0, 0.15, 0.3, 0.55, 0.85, 1), c(1, 2, 0, 1.5, 0, 1), x)$y),
    warped_sine = list(spread = 0.35, f = function(x) sin(3 * pi * (0.5 - 0.5 * cos(pi * x))^2 + 2 * x)),
    resonances = list(spread = 0.3, f = function(x) 3 / (1 + 2500 * (x - 0.7)^2) + 1.5 / (1 + 150 * (x - 0.25)^2)),
    tariff = list(spread = 0.4, f = function(x) 1.5 * x + 0.9 * (x > 0.27) + 4 * pmax(0, x - 0.68)),
    cubic = list(spread = 0.6, f = function(x) 20 * (x - 0.15) * (x - 0.5) * (x - 0.9))
  ),
  noises = suite$noises
)

held_out_laws <- list(
  offset = 7400000,
  seeds = 1:4,
  n = laws$n,
  levels = laws$levels,
  q = list(
    lifetimes = function(p, x) qweibull(p, 0.8 + 3 * x, 2 + sin(5 * x)),
    tails_thicken = function(p, x) cos(3 * x) + 0.3 * qt(p, 2 + 20 * (1 - x)^3),
    claims = function(p, x) with_zeros(p, 0.75 - 0.7 * x, function(u) qlnorm(u, 1 + x, 0.9)),
    overdispersed = function(p, x) qnbinom(p, 2.5, mu = 3 + 25 * x^2),
    ratings = function(p, x) 1 + qbinom(p, 6, plogis(3 * sin(4 * x - 1))),
    power_curve = function(p, x) pmin(1, pmax(0, plogis(11 * (x - 0.5)) * 1.15 - 0.06 + 0.07 * qlogis(p))),
    side_group = function(p, x) mixture_quantile(p, 1 - 0.3 * x, 2 * x, 0.3, 2 + 3 * x, 0.6),
    hourglass = function(p, x) x + (0.08 + 2 * (x - 0.45)^2) * qnorm(p),
    frontier = function(p, x) 3 * sqrt(x) - qexp(1 - p, 4 - 3 * x),
    regimes = function(p, x) ifelse(x < 0.58, 1 + 0.5 * qnorm(p), qgamma(p, 1.5))
  )
)
