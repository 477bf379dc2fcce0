# Lints all R code, and checks that the help pages are those that the comments give.
folders <- c("r-package/R", "r-package/tests", "examples", "scripts", "tests")
files <- list.files(folders, "\\.R$", recursive = TRUE, full.names = TRUE)
linters <- lintr::linters_with_defaults(line_length_linter = lintr::line_length_linter(120))
library(localqr)
lints <- unlist(lapply(files, function(file) {
  # Outside the package, scripts share names through source(), which this linter cannot follow.
  lintr::lint(file, if (startsWith(file, "r-package/R")) linters else linters[names(linters) != "object_usage_linter"])
}), recursive = FALSE)
invisible(lapply(lints, print))

copy <- tempfile()
dir.create(copy)
invisible(file.copy(file.path("r-package", c("R", "DESCRIPTION")), copy, recursive = TRUE))
invisible(capture.output(suppressMessages(roxygen2::roxygenise(copy, load_code = "installed"))))
generated <- c("NAMESPACE", file.path("man", list.files(file.path(copy, "man"))))
same <- tools::md5sum(file.path(copy, generated)) == tools::md5sum(file.path("r-package", generated))
stale <- generated[!same %in% TRUE]
if (length(stale)) message("Out of date; run `make format`: ", toString(stale))
quit(status = length(lints) + length(stale) > 0)
