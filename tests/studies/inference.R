# The level of tests and the coverage of contrasts. Run from the top folder, by `make inference`.
# Usage: inference.R [DESIGN...]. SAMPLES, SEED and PROCESSES change their defaults. CELLS names a file for all cells.
parts <- file.path("tests/studies/cases", c("finite.R", "inference.R"))
for (file in parts) source(file)
options(width = 120)
setting <- function(name, default) as.integer(Sys.getenv(name, default))
chosen <- commandArgs(trailingOnly = TRUE)
cells <- expand.grid(
  n = c(150, 800, 5000), setting = names(inference_settings), design = names(inference_designs),
  stringsAsFactors = FALSE
)
cells$seed <- setting("SEED", 0) + seq_len(nrow(cells))
# The larger sizes take the settings in turn. Surfaces and remainders are slow, and have fewer.
turn <- (match(cells$setting, names(inference_settings)) + match(cells$design, names(inference_designs))) %% 6
is_slow <- cells$design %in% c("surface", "remainder")
is_kept <- ifelse(cells$n == 800, turn == 3 | turn == 0 & !is_slow, turn == 2 & !is_slow)
cells <- cells[cells$n == 150 | is_kept, ]
cells <- cells[length(chosen) == 0 | cells$design %in% chosen, ]

workers <- parallel::makePSOCKcluster(setting("PROCESSES", parallel::detectCores()))
invisible(parallel::clusterCall(workers, function(files) for (file in files) source(file), parts))
found <- do.call(rbind, parallel::clusterMap(
  workers, inference_cell, cells$design, cells$setting, cells$n, setting("SAMPLES", 400), cells$seed,
  .scheduling = "dynamic"
))
parallel::stopCluster(workers)
if (nzchar(Sys.getenv("CELLS"))) write.csv(found, Sys.getenv("CELLS"), row.names = FALSE)

found$is_over <- found$unwarned > ifelse(found$is_test, 0.075, 0.08)
summarised <- function(by) {
  do.call(rbind, lapply(split(found, found[by], drop = TRUE, lex.order = TRUE), function(own) {
    shares <- with(own, c(mean = mean(wrong), worst = max(wrong), warned = mean(warned), unwarned = max(unwarned)))
    data.frame(own[1, by], cells = nrow(own), t(round(shares, 3)), over = sum(own$is_over))
  }))
}
cat("The share of samples in which a 5% test rejected the truth, or a 95% interval missed it\n")
print(summarised(c("is_test", "design", "question")), row.names = FALSE)
print(summarised(c("is_test", "setting", "n")), row.names = FALSE)
cat("\nCells over 0.075 for a test, or 0.08 for an interval, in the samples without a warning\n")
print(found[found$is_over, setdiff(names(found), c("is_test", "is_over"))], digits = 3, row.names = FALSE)
