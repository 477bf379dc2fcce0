# Censored responses with known quantiles. A design has a quantile function of a level and of the predictors x, and
# gives each row a lower or an upper limit. Its curve has the one predictor x$a.

censored_design <- function(n, tau, q, left = NULL, right = NULL, predictors = "a") {
  list(n = n, tau = tau, q = q, left = left, right = right, predictors = predictors)
}
limits_within <- function(low, high) function(x) runif(nrow(x), low, high)

censored_designs <- list(
  weibull = censored_design(
    600, 0.5, function(p, x) exp(cos(4 * x$a) / 2) * qweibull(p, 1.7), NULL, limits_within(0, 4)
  ),
  small = censored_design(120, 0.5, function(p, x) exp(x$a) * qweibull(p, 1.5), NULL, function(x) rexp(nrow(x), 0.3)),
  # Follow-up ends on one date, so late entries have little.
  entry = censored_design(1500, 0.25, function(p, x) qlnorm(p, sin(3 * x$a) / 2, 0.9), NULL, function(x) 4 - 2.8 * x$a),
  heavy = censored_design(2000, 0.1, function(p, x) exp(1 + sin(3 * x$a)) * qexp(p), NULL, limits_within(0, 3)),
  crossing = censored_design(2000, 0.25, function(p, x) 2 * qweibull(p, 0.6 + 3 * x$a), NULL, limits_within(0, 5)),
  # Some never fail.
  cure = censored_design(
    2000, 0.2, function(p, x) qexp(pmin(p / (0.35 + 0.5 * x$a), 1)), NULL, limits_within(0, 6)
  ),
  large = censored_design(
    30000, 0.5, function(p, x) (1.5 + sin(6 * x$a)) * qgamma(p, 1 + 2 * x$a), NULL, limits_within(0, 12)
  ),
  peak = censored_design(2000, 0.5, function(p, x) 3 + 2 * dnorm(x$a, 0.5, 0.03) / 13 + qnorm(p) / 2, NULL,
    limits_within(2, 8)),
  # The laboratory lowers its limit, and nothing else changes.
  new_limit = censored_design(800, 0.75, function(p, x) qlnorm(p + 0 * x$a), function(x) ifelse(x$a < 0.5, 1.2, 0.3)),
  # The median passes under the limit.
  sinking = censored_design(1000, 0.5, function(p, x) qlnorm(p, 1 - 2 * x$a, 0.7), function(x) rep(0.8, nrow(x))),
  two_sides = censored_design(
    1000, 0.5, function(p, x) 2 * x$a + (1 - x$a / 2) * qlogis(p), limits_within(-4, 1), limits_within(1, 6)
  ),
  surface = censored_design(
    1500, 0.5, function(p, x) (1 + x$a + sin(4 * x$a * x$b)) * qweibull(p, 2), NULL, function(x) rexp(nrow(x), 0.3),
    c("a", "b")
  ),
  terms = censored_design(
    2000, 0.25, function(p, x) exp(sin(4 * x$a) / 2 + x$b^2 / 2 + 0.3 * (x$g == "u")) * qweibull(p, 1.5), NULL,
    function(x) runif(nrow(x), 0, 2 + 4 * x$c), c("a", "b", "c", "g")
  ),
  terms_limits = censored_design(
    1000, 0.75, function(p, x) qlnorm(p, x$a - x$b^2 + 0.5 * (x$g == "v"), 0.5 + x$c / 2),
    function(x) ifelse(x$g == "u", 1.5, 0.7), NULL, c("a", "b", "c", "g")
  )
)

censored_points <- function(design, n, low = 0, high = 1) {
  x <- data.frame(a = runif(n, low, high), b = runif(n, low, high), c = runif(n, low, high))
  cbind(x, g = sample(c("u", "v", "w"), n, TRUE))[design$predictors]
}

# Errors are of the points where the level can be seen. `open` is the share of the others.
censored_trial <- function(design) {
  x <- censored_points(design, design$n)
  y <- design$q(runif(design$n), x)
  limit <- function(of, otherwise) if (is.null(of)) otherwise else of(x)
  low <- limit(design$left, -Inf)
  high <- limit(design$right, Inf)
  seen <- pmin(pmax(y, low), high)
  at <- censored_points(design, 50, 0.03, 0.97)
  truth <- design$q(design$tau, at)
  bands <- function(values, ...) {
    suppressWarnings(localqr::lqr_bands(localqr::lqr_fit(x, values, design$tau, threads = 1, ...), at))
  }
  ours <- bands(seen, left_censored = y < low, right_censored = y > high)
  whole <- bands(pmin(y, 1e3))
  is_closed <- is.finite(ours$upper - ours$lower)
  error <- function(band) mean(abs(band$estimate - truth)[is_closed])
  c(
    censored = mean(seen != y), open = mean(!is_closed), covered = mean(ours$lower <= truth & truth <= ours$upper),
    error = error(ours), uncensored = error(whole), ignored = error(bands(seen)),
    width = stats::median(((ours$upper - ours$lower) / (whole$upper - whole$lower))[is_closed])
  )
}

censored_cell <- function(design, samples, seed) {
  set.seed(seed)
  found <- rowMeans(replicate(samples, censored_trial(censored_designs[[design]])), na.rm = TRUE)
  errors <- found[c("error", "ignored")] / found[["uncensored"]]
  c(found[c("censored", "open", "covered", "width")], errors)
}

# Settings for the designs of the study of inference, whose y lies between about -2 and 4.
censored_settings <- list(
  follow_up = list(limits = function(d) cbind(-Inf, runif(nrow(d), -1.5, 8 - 4 * d$u3))),
  detection = list(
    noise = function(z) (exp(0.6 * z) - 1) / 0.6,
    limits = function(d) cbind(ifelse(runif(nrow(d)) < 0.2 + 0.5 * d$u3, 1, -3), Inf)
  ),
  # It hides the lower levels along half of a predictor.
  lowered = list(limits = function(d) cbind(ifelse(d$u1 < 0.5, 1.2, -3), Inf))
)
