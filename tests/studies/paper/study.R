# Writes the tables and figures of the paper's simulation study. Usage: study.R FOLDER [SAMPLES]
arguments <- commandArgs(trailingOnly = TRUE)
folder <- arguments[1]
samples <- if (length(arguments) > 1) as.integer(arguments[2]) else 1000
parts <- file.path("tests/studies", c("cases/finite.R", "paper/settings.R", "paper/tables.R", "paper/figures.R"))
for (file in parts) source(file)
dir.create(folder, showWarnings = FALSE, recursive = TRUE)

rows <- critical_value_table(10000)
critical <- as.matrix(cbind(
  format(rows[c("degree", "tau", "alpha", "r", "noise", "ladder")], drop0trailing = TRUE),
  ours = apply(rows$values, 1, function(z) paste(sprintf("%.2f", z), collapse = " ")), paper = rows$printed
))
rownames(critical) <- rows$table
write_study_figures(folder)

cluster <- parallel::makePSOCKcluster(parallel::detectCores())
invisible(parallel::clusterCall(cluster, function(files) for (file in files) source(file), parts))
errors <- function(noise, methods) {
  message("Errors under ", noise, " noise")
  error_table(noise, methods, samples, function(seeds, work) parallel::parLapply(cluster, seeds, work))
}
misspecified <- lapply(c("N(0, 1)", "t(3)"), function(noise) {
  table <- errors(noise, c("constant", "linear"))
  `colnames<-`(table, paste(colnames(table), noise))
})
writeLines(c(
  markdown_table(critical, "varied"), markdown_table(cbind(measured = critical_value_patterns(rows)), "pattern"),
  markdown_table(errors("sd 0.03", names(paper_methods)), "sd 0.03"),
  markdown_table(errors("variance 0.03", names(paper_methods)), "variance 0.03"),
  markdown_table(printed_errors, "paper"),
  markdown_table(do.call(cbind, misspecified), "misspecified"), markdown_table(printed_misspecified, "paper")
), file.path(folder, "tables.md"))
parallel::stopCluster(cluster)
writeLines(readLines(file.path(folder, "tables.md")))
