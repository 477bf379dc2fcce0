# Later queries at one point, from R and then from Python.
source("tests/bench/timing.R")
library(localqr)
set.seed(1)

models <- list(Curve = y ~ x, Table = y ~ x + z + kind, Groups = y ~ x | kind)
point <- data.frame(x = 0.4, z = 0.5, kind = "b", y = 1)
queries <- list(
  Level = function(fit) predict(fit, point),
  Other = function(fit) predict(fit, point, tau = 0.99),
  Centile = function(fit) lqr_cdf(fit, point),
  Shortfall = function(fit) lqr_shortfall(fit, point, 0.9),
  Band = function(fit) lqr_bands(fit, point),
  Interval = function(fit) lqr_bands(fit, point, type = "prediction"),
  Terms = function(fit) lqr_terms(fit, point)
)

rows_of <- function(n) data.frame(draw(n), z = runif(n), kind = sample(letters[1:4], n, TRUE))

# The two fits take turns, so that a busy machine slows both.
compared <- function(query, fits) {
  turn <- function() vapply(fits, function(fit) seconds(query(fit)), 0)
  warm_up(turn)
  ms <- 1000 * apply(replicate(200, turn()), 1, median)
  sprintf("%.2f (%.2f)", ms[2], ms[2] / ms[1])
}

cells <- lapply(models, function(formula) {
  fits <- lapply(c(2000, 1e6), function(n) lqr_fit(formula, rows_of(n), tau = c(0.1, 0.5, 0.9)))
  vapply(names(queries), function(name) {
    if (name == "Terms" && !identical(formula, models$Table)) "" else compared(queries[[name]], fits)
  }, "")
})
show_table("R: ms on a fit of a million rows, and over one of 2,000", data.frame(Query = names(queries), cells))
stopifnot(system2(".venv/bin/python", "tests/bench/serving.py") == 0)
