# Curves that have a shape, fitted with and without it, and by rqss with the same constraint.

shaped_curves <- list(
  ramp = list(shape = "increasing", f = function(x) pmin(1, pmax(0, 4 * x - 1.5))),
  power_curve = list(shape = "increasing", f = function(x) 1.5 * plogis(25 * (x - 0.45))),
  stairs = list(shape = "increasing", f = function(x) plogis(40 * (x - 0.3)) + plogis(40 * (x - 0.7))),
  late_fall = list(shape = "decreasing", f = function(x) -12 * pmax(0, x - 0.6)^2),
  line = list(shape = "increasing", f = identity),
  bowl = list(shape = "convex", f = function(x) 6 * (x - 0.4)^2),
  hinge = list(shape = "convex", f = function(x) 4 * pmax(0, x - 0.6)),
  root = list(shape = "concave", f = function(x) 2 * sqrt(x)),
  saturation = list(shape = c("increasing", "concave"), f = function(x) 2 - 2 * exp(-6 * x))
)

# The penalty is chosen by the Schwarz criterion.
rqss_shaped <- function(x, y, tau, at, shape) {
  letters <- c(convex = "V", concave = "C", increasing = "I", decreasing = "D")
  constraint <- paste(letters[names(letters) %in% shape], collapse = "")
  fits <- lapply(10^seq(-3, 0.5, length.out = 8), function(lambda) {
    formula <- eval(bquote(y ~ qss(x, lambda = .(lambda), constraint = .(constraint))))
    tryCatch(rqss(formula, tau = tau, data = data.frame(x = round(x, 4), y)), error = function(e) NULL)
  })
  fits <- Filter(Negate(is.null), fits)
  best <- fits[[which.min(vapply(fits, AIC, numeric(1), k = -1))]]
  as.vector(predict(best, data.frame(x = pmin(pmax(at, min(round(x, 4))), max(round(x, 4))))))
}

contradicts <- function(code) {
  warned <- FALSE
  withCallingHandlers(code, warning = function(w) warned <<- warned || grepl("contradict", conditionMessage(w)))
  warned
}

# The error with the shape over that without and that of rqss, and how often the shape was doubted.
measure_shape <- function(curve, tau, samples, n = 250, seed = 1, peer = rqss_shaped) {
  set.seed(seed)
  error <- function(values) grid_error(values, curve$f(arena_grid) + 0.3 * qnorm(tau), toString(c(curve$shape, tau)))
  means <- rowMeans(replicate(samples, {
    x <- runif(n)
    y <- curve$f(x) + rnorm(n, sd = 0.3)
    warned <- contradicts(fit <- localqr::lqr_fit(x, y, tau, shape = curve$shape))
    c(
      error(predict(fit, arena_grid)), error(predict(localqr::lqr_fit(x, y, tau), arena_grid)),
      if (is.null(peer)) NA else error(peer(x, y, tau, arena_grid, curve$shape)), warned
    )
  }))
  c(free = means[1] / means[2], rqss = means[1] / means[3], warned = means[4])
}
