# The tables for additive models. Run from the top folder, by `make tables`.
for (file in c("finite.R", "scoring.R", "tables.R")) source(file.path("tests/studies/cases", file))
options(warn = -1, width = 120)
suites <- list(Simulated = simulated_tables(), Real = real_tables())
peers <- read.csv("tests/studies/peers/table_peers.csv")

for (name in names(suites)) {
  cat("\n", name, " tables, over the better peer\n", sep = "")
  ratios <- arena_ratios(table_errors(suites[[name]], additive_estimate), peers)
  arena_report(ratios)
  cat(sum(ratios > 1.1), "of", length(ratios), "cells are above 1.1\n")
}

for (n in c(200, 1500)) {
  cat("\nCoverage at", n, "rows\n")
  print(round(sapply(table_designs, table_coverage, n, 1:8), 2))
}
