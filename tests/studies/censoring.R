# Censored responses: error and coverage, and the level of tests. Run from the top folder, by `make censoring`.
# Usage: censoring.R [bands] [inference]. SAMPLES, SEED and PROCESSES change their defaults.
files <- file.path("tests/studies/cases", c("finite.R", "inference.R", "censoring.R"))
for (file in files) source(file)
options(width = 120)
setting <- function(name, default) as.integer(Sys.getenv(name, default))
parts <- commandArgs(trailingOnly = TRUE)
workers <- parallel::makePSOCKcluster(setting("PROCESSES", parallel::detectCores()))
invisible(parallel::clusterCall(workers, function(files) for (file in files) source(file), files))
side_by_side <- function(...) do.call(rbind, parallel::clusterMap(workers, ..., .scheduling = "dynamic"))

if (length(parts) == 0 || "bands" %in% parts) {
  cat("95% bands. Widths and errors are over those of a fit that saw every y; `ignored` leaves the marks out\n")
  seeds <- setting("SEED", 0) + seq_along(censored_designs)
  print(round(side_by_side(censored_cell, names(censored_designs), setting("SAMPLES", 100), seeds), 3))
}

if (length(parts) == 0 || "inference" %in% parts) {
  cells <- expand.grid(
    design = c("line", "groups", "curve", "terms"), setting = names(censored_settings), stringsAsFactors = FALSE
  )
  seeds <- setting("SEED", 0) + seq_len(nrow(cells))
  found <- side_by_side(
    inference_cell, cells$design, cells$setting, 600, setting("SAMPLES", 400), seeds, censored_settings[cells$setting]
  )
  cat("\nThe share of samples in which a 5% test rejected the truth, or a 95% interval missed it\n")
  shares <- function(own) c(cells = length(own), mean = mean(own), worst = max(own))
  for (by in c(wrong ~ is_test + design + question, wrong ~ is_test)) print(aggregate(by, found, shares), digits = 2)
}
parallel::stopCluster(workers)
