# The tables for additive models. Run from the top folder, by `make tables`. With "peers", it records the peers anew,
# which needs qgam.
for (file in c("finite.R", "scoring.R", "tables.R")) source(file.path("tests/studies/cases", file))
setwd("tests/studies/peers")
options(warn = -1, width = 120)
suites <- list(Simulated = simulated_tables(), Real = real_tables())

if ("peers" %in% commandArgs(trailingOnly = TRUE)) {
  all <- do.call(c, unname(suites))
  rows <- rbind(
    cbind(peer = "spline", table_errors(all, spline_estimate)), cbind(peer = "qgam", table_errors(all, qgam_estimate))
  )
  write.csv(transform(rows, mae = signif(mae, 6)), "table_peers.csv", row.names = FALSE, quote = FALSE)
}

for (name in names(suites)) {
  cat("\n", name, " tables, over the better peer\n", sep = "")
  ratios <- arena_ratios(table_errors(suites[[name]], additive_estimate), read.csv("table_peers.csv"))
  arena_report(ratios)
  cat(sum(ratios > 1.1), "of", length(ratios), "cells are above 1.1\n")
}

for (n in c(200, 1500)) {
  cat("\nCoverage at", n, "rows\n")
  print(round(sapply(table_designs, table_coverage, n, 1:8), 2))
}
