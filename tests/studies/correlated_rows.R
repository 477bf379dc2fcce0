# How often the summary of an additive model says that rows are correlated. Run from the top folder, with the number
# of samples for each cell as the argument.
library(localqr)
options(warn = -1)
samples <- as.integer(c(commandArgs(TRUE), 100)[1])
set.seed(as.integer(Sys.getenv("SEED", "1")))

predictors <- function(n, count = 3) as.data.frame(matrix(runif(n * count), n))
centre <- function(d) sin(6 * d$V1) + 2 * d$V2
with_noise <- function(d, noise = rnorm(nrow(d))) cbind(d, y = centre(d) + 0.5 * noise)
series <- function(n, phi) sqrt(1 - phi^2) * as.vector(arima.sim(list(ar = phi), n))
sorted <- function(d, ...) d[do.call(order, d[c(...)]), ]
counts <- function(d) cbind(d, y = rpois(nrow(d), exp(centre(d) / 2 - 0.5)))
along <- function(d, phi) with_noise(d, series(nrow(d), phi)[rank(d$V3)])
subjects <- function(n) sqrt(0.5) * (rep(rnorm(n / 5), each = 5) + rnorm(n))

cases <- list(
  "independent" = function(n) with_noise(predictors(n)),
  "30 predictors" = function(n) with_noise(predictors(n, 30)),
  "sorted by y" = function(n) sorted(with_noise(predictors(n)), "y"),
  "sorted by a predictor" = function(n) sorted(with_noise(predictors(n)), "V1"),
  "ties, sorted by V1 and y" = function(n) sorted(with_noise(round(predictors(n), 1)), "V1", "y"),
  "counts, sorted by y" = function(n) sorted(counts(round(predictors(n), 1)), "y"),
  "floor, sorted by a predictor" = function(n) sorted(transform(with_noise(predictors(n)), y = pmax(y, 1)), "V1"),
  "skewed, changing spread" = function(n) (function(d) with_noise(d, 3 * d$V3 * rexp(n)))(predictors(n)),
  "AR 0.5 in the given order" = function(n) with_noise(predictors(n), series(n, 0.5)),
  "AR 0.8 in the given order" = function(n) with_noise(predictors(n), series(n, 0.8)),
  "AR 0.5 along V3" = function(n) along(predictors(n), 0.5),
  "AR 0.8 along V3" = function(n) along(predictors(n), 0.8),
  "5 rows a subject, correlation 0.5" = function(n) with_noise(predictors(n), subjects(n))
)

for (name in names(cases)) {
  shares <- vapply(c(100, 300, 1000), function(n) {
    notes <- replicate(samples, c(summary(lqr_fit(y ~ ., cases[[name]](n), additive = TRUE))$note, "")[1])
    c(mean(nzchar(notes)), mean(grepl("along V3,", notes)))
  }, numeric(2))
  cat(format(name, width = 35), "noted", sprintf("%.3f", shares[1, ]), " naming V3", sprintf("%.2f", shares[2, ]), "\n")
}
