# The default fit on real tables, beside tree ensembles. Run from the top folder, by `make real-tables`.
# LOCALQR_TABLES names a folder with index.csv, the peers' check losses in peers.csv, and NAME.csv.xz for each table.
library(localqr)
options(warn = -1, width = 120)
folder <- Sys.getenv("LOCALQR_TABLES")
if (!nzchar(folder)) stop("LOCALQR_TABLES must name the folder of the tables")
names <- read.csv(file.path(folder, "index.csv"))$name
levels <- c(0.1, 0.5, 0.9)

check_loss <- function(residuals, tau) mean(residuals * (tau - (residuals < 0)))

measured <- function(name) {
  d <- read.csv(file.path(folder, paste0(name, ".csv.xz")), na.strings = "", stringsAsFactors = TRUE)
  fold <- seq_len(nrow(d)) %% 3
  predicted <- matrix(0, nrow(d), 8)
  bytes <- 0
  for (k in 0:2) {
    fit <- lqr_fit(y ~ ., d[fold != k, ], tau = levels, missing = "keep")
    compact <- lqr_compact(fit)
    new <- d[fold == k, ]
    limits <- lqr_bands(fit, new, level = 0.9, type = "prediction")
    predicted[fold == k, ] <- cbind(predict(fit, new), predict(compact, new), limits$lower, limits$upper)
    bytes <- max(bytes, 8 * sum(lengths(compact$state[grep("remainder\\.", names(compact$state))])))
  }
  losses <- mapply(check_loss, as.data.frame(d$y - predicted), c(levels, levels, 0.05, 0.95))
  data.frame(
    name = name, tau = levels, whole = losses[1:3], compact = losses[4:6], interval = sum(losses[7:8]) / 0.05,
    covered = mean(predicted[, 7] <= d$y & d$y <= predicted[, 8]), bytes = bytes
  )
}

# A ratio counts as at most 3 and at least 1/3, or a table with an exact relation would decide the mean.
ratio <- function(ours, theirs) ifelse(ours == theirs, 1, pmin(pmax(ours / theirs, 1 / 3), 3))
scored <- function(ratios) {
  shares <- c(won = mean(ratios < 1), over_1.1 = mean(ratios > 1.1), over_1.5 = mean(ratios > 1.5))
  c(score = exp(mean(log(ratios))), shares)
}

ours <- do.call(rbind, lapply(names, measured))
peers <- read.csv(file.path(folder, "peers.csv"))
cells <- merge(ours, aggregate(loss ~ name + tau, peers, min))
is_tuned_on <- match(cells$name, names) %% 2 == 1
cat("Check loss over that of the best peer in each cell\n")
print(round(rbind(
  all = scored(ratio(cells$whole, cells$loss)),
  `tuned on` = scored(ratio(cells$whole, cells$loss)[is_tuned_on]),
  others = scored(ratio(cells$whole, cells$loss)[!is_tuned_on]),
  compact = scored(ratio(cells$compact, cells$loss)),
  t(sapply(split(merge(ours, peers), ~peer), function(own) scored(ratio(own$whole, own$loss))))
), 3))
cat(sprintf("The largest compact remainder has %.1f MB\n", max(ours$bytes) / 1e6))

tables <- ours[ours$tau == 0.5, ]
cat("\nThe coverage of 90% prediction intervals\n")
print(summary(tables$covered), digits = 3)
cat("Their interval score over that of each peer's levels 0.05 and 0.95\n")
intervals <- merge(tables, read.csv("tests/studies/peers/real_table_peers.csv"))
print(round(t(sapply(split(intervals, ~peer), function(own) scored(ratio(own$interval, own$score)))), 3))
