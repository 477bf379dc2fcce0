# Prints the exports and methods of the localqr in the library named. See interface.py.
space <- loadNamespace("localqr", lib.loc = commandArgs(trailingOnly = TRUE))
methods <- getNamespaceInfo(space, "S3methods")
for (name in c(getNamespaceExports(space), paste0(methods[, 1], ".", methods[, 2]))) {
  arguments <- sub("...", "*", names(formals(get(name, space))), fixed = TRUE)
  cat(sprintf("R %s(%s)\n", name, paste(arguments, collapse = ", ")))
}
