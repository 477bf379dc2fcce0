# The speed and memory tables, each part in a new process. Usage: bench.R [PART...], from the top folder.
parts <- commandArgs(trailingOnly = TRUE)
if (length(parts) == 0) {
  parts <- c(
    "fits", "queries", "serving", "dependence", "additive", "interactions", "inference", "censoring", "reading",
    "large", "memory"
  )
}

run <- function(part, ..., env = character()) {
  script <- sprintf("tests/bench/%s.%s", part, c("R", "py"))
  command <- if (file.exists(script[1])) c("Rscript", script[1]) else c(".venv/bin/python", script[2])
  stopifnot(system2(command[1], c(command[2], ...), env = env) == 0)
}

for (part in setdiff(parts, "memory")) run(part)
if ("memory" %in% parts) {
  cat("\nThe default fit in a new R process with a heap of 1 GiB\n")
  for (n in c(1e6, 1e7)) run("memory", n, env = "LOCALQR_HEAP=1g")
}
