# Run in a folder of models. Prints what the saved ones answer, as lines of "fit form query values".
# With "write", it first makes the data and R's fits, and prints what those answer before they are saved.
library(localqr)

write_data <- function() {
  set.seed(1)
  # The second accent is a character of its own, as macOS writes it.
  sites <- c("Z\u00fcrich", "Gene\u0300ve", "south, \"far\"")
  rows <- data.frame(
    u = round(runif(144), 3), v = round(runif(144), 3), dose = round(rlnorm(144) + 0.1, 2), w = sample(3, 144, TRUE),
    site = sites, grade = sample(c("low", "mid", "high"), 144, TRUE), flag = rep(c(TRUE, FALSE), each = 3),
    size = sample(c(100000L, 2L, 30L), 144, TRUE), year = rep(2020:2021, each = 72), subject = rep(1:24, each = 6),
    day = as.Date("2020-01-01") + 1:144
  )
  effects <- with(rows, match(site, sites) + (grade == "mid") + 2 * flag + log10(size) / 3 + (year - 2020))
  rows$y <- with(rows, round(4 * u^2 + sin(6 * v) + log(dose) + effects + rnorm(24)[subject] / 2 + rnorm(144) / 3, 3))
  rows$share <- pmin(1, pmax(0, round(1.6 * rows$u - 0.3 + rows$flag / 5 + rnorm(144) / 8, 3)))
  points <- rows[c(1:6, 73:78), setdiff(names(rows), c("y", "share"))]
  points[c("u", "v", "dose")] <- list(1:12 / 16 + 0.1, 12:1 / 16, 1:12 / 4)
  points$grade[2] <- "unseen"
  rows$y[7] <- NA
  write.csv(rows, "rows.csv", row.names = FALSE, na = "", fileEncoding = "UTF-8")
  write.csv(points, "points.csv", row.names = FALSE, fileEncoding = "UTF-8")
}

read_table <- function(file) {
  table <- read.csv(file, encoding = "UTF-8")
  table$day <- as.Date(table$day)
  table$grade <- factor(table$grade, c("low", "mid", "high", "unseen"))
  transform(table, flag_factor = factor(flag), size_factor = factor(as.double(size)))
}

fit_all <- function(rows) {
  tau <- c(0.7, 0.3)
  list(
    additive = lqr_fit(y ~ u + v, rows, additive = TRUE),
    categories = lqr_fit(y ~ u + site + grade, rows, tau = tau, weights = w),
    logical = lqr_fit(y ~ u + site + flag, rows),
    logical_factor = lqr_fit(y ~ u + flag_factor, rows),
    number_factor = lqr_fit(y ~ u + size_factor, rows),
    additive_shape = lqr_fit(y ~ u + v + site, rows, shape = list(u = c("increasing", "convex"))),
    additive_bounds = lqr_fit(share ~ u + site, rows, bounds = c(0, 1)),
    additive_dependent = lqr_fit(y ~ v + day + site, rows, period = c(1, NA, NA), cluster = subject, time = day),
    additive_mean = lqr_fit(y ~ u + site, rows, loss = "squared"),
    shape = lqr_fit(y ~ u, rows, tau = tau, shape = c("increasing", "convex")),
    surface_shape = lqr_fit(y ~ u + v, rows, shape = list(u = "increasing")),
    bounds = lqr_fit(share ~ u, rows, tau = tau, bounds = c(0, 1)),
    fixed_bounds = lqr_fit(share ~ u, rows, bandwidth = 0.3, bounds = c(0, Inf)),
    cluster = lqr_fit(y ~ u, rows, cluster = subject),
    time = lqr_fit(y ~ day, rows, time = day),
    several_keys = lqr_fit(y ~ u, rows, by = list(site, year), tau = tau),
    logical_key = lqr_fit(y ~ u, rows, by = flag),
    logical_among_keys = lqr_fit(y ~ u, rows, by = list(year, flag)),
    grouped_additive = lqr_fit(y ~ u + site, rows, by = year),
    transformed = lqr_fit(y ~ log(dose), rows),
    transformed_additive = lqr_fit(y ~ log(dose) + I(u^2) + site, rows)
  )
}

say <- function(..., values) cat(..., sprintf("%.17g", values), "\n")

answer <- function(name, form, fit, at) {
  say(name, form, "fitted", values = t(as.matrix(fitted(fit))[1:8, ]))
  if (!is.null(at)) say(name, form, "predict", values = t(predict(fit, at)))
}

quietly <- function(work) suppressWarnings(work, classes = "lqr_warning")

if (identical(commandArgs(trailingOnly = TRUE), "write")) {
  write_data()
  fits <- quietly(fit_all(read_table("rows.csv")))
  for (name in names(fits)) {
    quietly(answer(paste0("r/", name), "new", fits[[name]], read_table("points.csv")))
    lqr_save(fits[[name]], file.path("r", paste0(name, ".arrow")))
  }
  saveRDS(fits, "r/all.rds")
  quit()
}

points <- read_table("points.csv")
fits <- readRDS("r/all.rds")
for (name in names(fits)) {
  quietly(answer(paste0("r/", name), "rds", fits[[name]], points))
  bands <- quietly(lqr_bands(fits[[name]], points))
  stopifnot(nrow(bands) >= nrow(points), bands$lower <= bands$estimate, bands$estimate <= bands$upper)
}

# A file keeps the name of a transformed term, and not its formula.
points[c("log(dose)", "I(u^2)")] <- list(log(points$dose), points$u^2)
for (file in Sys.glob("*/*.arrow")) {
  quietly(answer(sub(".arrow", "", file, fixed = TRUE), "file", lqr_load(file), points))
}
