# The table for cluster and time. Run from the top folder, by `make dependence`.
for (file in c("finite.R", "scoring.R", "suite.R", "fresh_suite.R", "coverage.R", "dependence.R")) {
  source(file.path("tests/studies/cases", file))
}
options(warn = -1, width = 120)
for (tau in c(0.5, 0.9)) {
  cat("\ntau =", tau, "\n")
  measured <- t(sapply(dependent_designs, measure_dependence, tau = tau, samples = 50))
  print(round(rbind(measured, mean = colMeans(measured)), 2))
}
cat("\nThe share of independent samples with the note:", false_notes(suite, 1:10), false_notes(fresh_suite, 1:10), "\n")
cat("\nWhat naming them costs on independent rows, in the arena and in the second suite\n")
print(round(rbind(naming_costs(suite, 1:5), naming_costs(fresh_suite, 1:5)), 3))
