# Measures the peers again, and compares their errors with the stored ones, which it leaves alone.
# Run from the top folder, by `make peers`. Usage: record.R FOLDER [PART...]
cases <- c("finite", "scoring", "suite", "fresh_suite", "laws", "held_out", "real_sets", "tables")
peers <- c("quantreg", "curves", "additive", "time_limit", "stored_tables", "parts", "agreement")
for (file in c(file.path("cases", cases), file.path("peers", peers))) source(paste0("tests/studies/", file, ".R"))
options(warn = -1, width = 120)

processor_seconds <- function() sum(proc.time()[c("user.self", "sys.self", "user.child", "sys.child")])

# A peer's failure costs one cell, and not the hours before it.
measure_row <- function(row, table) {
  start <- processor_seconds()
  row$new <- tryCatch(
    {
      utils::capture.output(cell <- table$measure(table$peers[[row$peer]], row[2:3]))
      signif(cell[[ncol(cell)]], 6)
    },
    error = function(error) {
      message(rownames(row), " has no fit: ", conditionMessage(error))
      NA_real_
    }
  )
  row$seconds <- processor_seconds() - start
  cat(sprintf("%-45s stored %-11.6g new %-11.6g %6.1f s\n", rownames(row), row$stored, row$new, row$seconds))
  row
}

# Writes the new errors in the columns of the stored table. Gives the cells of peers that should not have failed.
record_table <- function(name, chosen, folder) {
  table <- stored_tables[[name]]
  stored <- read.csv(file.path("tests/studies/peers", table$file))
  error_column <- names(stored)[4]
  rows <- table_rows(table, name)
  rows$stored <- stored[[error_column]][match(rownames(rows), row_paths(stored[names(rows)], name))]
  is_chosen <- rownames(rows) %in% chosen
  rows <- do.call(rbind, lapply(which(is_chosen), function(i) measure_row(rows[i, ], table)))

  # A slice has another name, so that it cannot be taken for the table.
  file <- file.path(folder, paste0(if (!all(is_chosen)) "slice_of_", table$file))
  fitted <- rows[!is.na(rows$new), ]
  fitted[[error_column]] <- fitted$new
  write.csv(fitted[names(stored)], file, row.names = FALSE, quote = FALSE)
  cat("\n", nrow(rows), " of the ", length(is_chosen), " cells of ", name, ", in ", file, "\n", sep = "")
  report_agreement(rows)
  failed <- rownames(rows)[is.na(rows$new) & !rows$peer %in% table$may_fail]
  if (all(is_chosen) && length(failed) == 0 && !all(is.na(rows$stored))) {
    cat(sprintf("A score against the best peer in all cells changes by the factor %.4f\n", score_factor(rows)))
  }
  cat("\n")
  failed
}

arguments <- commandArgs(trailingOnly = TRUE)
folder <- arguments[1]
parts <- arguments[-1]
has_data <- nzchar(Sys.getenv("LOCALQR_DATA"))
if (length(parts) == 0) {
  parts <- setdiff(names(stored_tables), if (!has_data) "real")
  if (!has_data) message("SKIPPED: real data, as LOCALQR_DATA is not set")
}
chosen <- chosen_paths(parts, unlist(lapply(Map(table_rows, stored_tables, names(stored_tables)), rownames)))
chosen_tables <- unique(sub("/.*", "", chosen))
if ("real" %in% chosen_tables && !has_data) stop("The table real needs the folder of its data in LOCALQR_DATA")

# Loaded here, so that no fit pays for it out of its time limit.
packages <- c("quantreg", "cobs", "qgam", "mgcv", "ranger")
cat(R.version.string, "with", toString(paste(packages, vapply(packages, getNamespaceVersion, ""))), "\n\n")
dir.create(folder, showWarnings = FALSE, recursive = TRUE)
failed <- unlist(lapply(chosen_tables, record_table, chosen, folder))
if (length(failed) > 0) stop("No fit in ", toString(failed))
