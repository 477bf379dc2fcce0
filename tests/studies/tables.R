# The tables for additive models. Run from the top folder, by `make tables`.
for (file in c("finite.R", "scoring.R", "tables.R")) source(file.path("tests/studies/cases", file))
options(warn = -1, width = 120)
parts <- commandArgs(trailingOnly = TRUE)
if (!length(parts)) parts <- c("accuracy", "coverage", "width")
suites <- list(Simulated = simulated_tables(), Real = real_tables())
peers <- read.csv("tests/studies/peers/table_peers.csv")

for (name in if ("accuracy" %in% parts) names(suites)) {
  cat("\n", name, " tables, over the better peer\n", sep = "")
  ratios <- arena_ratios(table_errors(suites[[name]], additive_estimate), peers)
  arena_report(ratios)
  cat(sum(ratios > 1.1), "of", length(ratios), "cells are above 1.1\n")
}

designs <- c(table_designs, correlated_designs)
cells <- expand.grid(tau = table_levels, n = c(200, 1500))
seeds_at <- function(n) as.integer(Sys.getenv("SEED", 500)) + seq_len(if (n < 1000) 40 else 20)

if ("coverage" %in% parts) {
  coverage <- t(sapply(names(designs), function(name) {
    of_cell <- function(tau, n) table_coverage(designs[[name]], n, seeds_at(n), tau, term_scales[[name]])
    unlist(Map(of_cell, cells$tau, cells$n))
  }))
  colnames(coverage) <- paste(colnames(coverage), rep(paste(cells$n, cells$tau), each = 3))
  for (kind in c("band", "terms", "interval")) {
    own <- coverage[, startsWith(colnames(coverage), kind)]
    cat("\nCoverage, by rows and level\n")
    print(round(rbind(own, mean = colMeans(own), least = apply(own, 2, min)), 3))
  }
}

if ("width" %in% parts) {
  cat("\nThe width of bands over that of rq on the right basis, by rows and level\n")
  widths <- t(sapply(names(right_bases), function(name) {
    mapply(function(tau, n) table_width(designs[[name]], right_bases[[name]], n, seeds_at(n), tau), cells$tau, cells$n)
  }))
  colnames(widths) <- paste(cells$n, cells$tau)
  print(round(widths, 2))
}
