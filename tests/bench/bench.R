# The speed and memory tables, each part in a new process. Usage: bench.R [PART...], from the top folder.
parts <- commandArgs(trailingOnly = TRUE)
if (length(parts) == 0) {
  parts <- c("fits", "queries", "serving", "dependence", "additive", "interactions", "inference", "censoring", "memory")
}

run <- function(part, ..., env = character()) {
  stopifnot(system2("Rscript", c(sprintf("tests/bench/%s.R", part), ...), env = env) == 0)
}

for (part in setdiff(parts, "memory")) run(part)
if ("memory" %in% parts) {
  cat("\nThe default fit in a new R process with a heap of 1 GiB\n")
  for (n in c(1e6, 1e7)) run("memory", n, env = "LOCALQR_HEAP=1g")
}
