# The settings of the paper's section 3, and the figures that it prints.

paper_tau <- 0.75
paper_design <- seq(0, 1, length.out = 1000)
paper_grid <- (1:200 - 0.5) / 200
ladders <- list(
  H1 = c(8, 14, 19, 25, 30, 36, 41, 52) / 1000, H2 = c(8, 16, 25, 36, 49, 63, 79, 99) / 1000,
  H3 = c(5, 8, 14, 19, 27, 36, 46, 58) / 1000
)

# The paper leaves the two frequencies of the third curve open; these are 5 and 15.
paper_curves <- list(
  step = function(x) ifelse(x <= 0.333, 0, ifelse(x <= 0.666, 8, -1)),
  quadratic = function(x) 2 * x * (1 + x),
  broken_sine = function(x) sin(5 * x) + cos(15 * x) * (x > 0.333 & x < 0.666) + sin(15 * x)
)

normal_noise <- function(sd) list(draw = function(n) rnorm(n, sd = sd), quantile = qnorm(paper_tau, sd = sd))
paper_noises <- list(
  `sd 0.03` = normal_noise(0.03), `variance 0.03` = normal_noise(sqrt(0.03)), `N(0, 1)` = normal_noise(1),
  `t(3)` = list(draw = function(n) rt(n, 3), quantile = qt(paper_tau, 3)),
  ALD = list(draw = function(n) rexp(n) / paper_tau - rexp(n) / (1 - paper_tau), quantile = 0)
)

paper_methods <- list(
  yu_jones = list(bandwidth = "yu-jones"), cai_xu = list(bandwidth = "cai-xu"),
  constant = list(method = "pointwise", degree = 0), linear = list(method = "pointwise"),
  smoothed = list(method = "smoothed"), default = list()
)

draw_sample <- function(curve, noise, seed) {
  set.seed(seed)
  paper_curves[[curve]](paper_design) + paper_noises[[noise]]$draw(length(paper_design))
}

true_quantile <- function(curve, noise, x = paper_grid) paper_curves[[curve]](x) + paper_noises[[noise]]$quantile

fit_sample <- function(y, method, ...) {
  do.call(localqr::lqr_fit, c(list(quote(paper_design), quote(y), paper_tau, ...), paper_methods[[method]]))
}

printed_errors <- rbind(
  step = c(yu_jones = 0.654, cai_xu = 0.378, constant = 0.172, linear = 0.169),
  quadratic = c(0.206, 0.245, 0.008, 0.008), broken_sine = c(0.137, 0.123, 0.021, 0.019)
)
printed_misspecified <- rbind(
  step = c(`constant N(0, 1)` = 0.252, `constant t(3)` = 0.220, `linear N(0, 1)` = 0.169),
  quadratic = c(0.070, 0.016, 0.043), broken_sine = c(0.009, 0.021, 0.019)
)

# The paper does not give tau for its last two tables; its fifth prints ALD(0.5).
calibration_rows <- read.csv(strip.white = TRUE, text = "
  table, degree, tau, alpha, r, noise, ladder, printed
  alpha and r, 0, 0.75, 0.25, 0.5, ald, H1, 6.123 2.333 0.987 0 0
  alpha and r, 0, 0.75, 0.5, 0.5, ald, H1, 4.616 1.578 0.357 0 0
  alpha and r, 0, 0.75, 0.6, 0.5, ald, H1, 3.203 0.679 0.025 0.006 0
  alpha and r, 0, 0.75, 0.25, 0.75, ald, H1, 9.127 3.288 1.031 0.126 0
  alpha and r, 0, 0.75, 0.25, 1, ald, H1, 12.75 4.280 1.224 0 0
  tau, 0, 0.05, 0.25, 0.5, normal, H1, 6.464 2.204 0.620 0 0
  tau, 0, 0.5, 0.25, 0.5, normal, H1, 7.997 3.089 0.986 0 0
  tau, 0, 0.75, 0.25, 0.5, normal, H1, 9.203 3.910 1.106 0.123 0
  tau, 0, 0.95, 0.25, 0.5, normal, H1, 8.589 5.452 1.904 0.334 0
  bandwidths, 0, 0.85, 0.25, 0.5, ald, H1, 11.33 1.243 0 0 0
  bandwidths, 0, 0.85, 0.25, 0.5, ald, H2, 18.39 6.479 2.230 0.469 0
  bandwidths, 0, 0.85, 0.25, 0.5, ald, H3, 6.123 2.333 0.987 0 0
  noise, 0, 0.5, 0.25, 0.5, normal, H1, 11.50 4.924 2.514 1.313 0
  noise, 0, 0.5, 0.25, 0.5, ald, H1, 14.05 6.554 3.304 1.443 0
  noise, 0, 0.5, 0.25, 0.5, t3, H1, 15.42 8.707 2.370 0.342 0
  noise, 1, 0.5, 0.25, 0.5, normal, H1, 29.97 58.64 43.21 33.41 19.43 7.40
  noise, 1, 0.5, 0.25, 0.5, ald, H1, 45.28 74.51 66.43 50.42 31.42 13.50
  noise, 1, 0.5, 0.25, 0.5, t3, H1, 51.77 84.94 59.28 44.99 29.07 11.57
")
