# A part names cells as TABLE/PEER/CASE/SETTING. It may stop early, and `*` stands for any text.

# Each pair of a peer and a cell, named by its path. A path has `_` for a space, so that make keeps it whole.
table_rows <- function(table, name) {
  rows <- do.call(rbind, lapply(names(table$peers), function(peer) cbind(peer, table$cells)))
  `rownames<-`(rows, row_paths(rows, name))
}

row_paths <- function(rows, name) gsub(" ", "_", paste(name, rows[[1]], rows[[2]], rows[[3]], sep = "/"))

is_in_part <- function(part, paths) grepl(utils::glob2rx(paste0(part, "/*")), paste0(paths, "/"))

# The paths that the parts name. A mistyped part is an error, before hours go into the others.
chosen_paths <- function(parts, paths) {
  found <- lapply(parts, function(part) paths[is_in_part(part, paths)])
  if (any(lengths(found) == 0)) {
    known <- unique(sub("^([^/]*/[^/]*)/.*", "\\1", paths))
    stop(
      "No cell matches ", toString(parts[lengths(found) == 0]), ". A part is TABLE/PEER/CASE/SETTING or its start, ",
      "such as ", paths[1], ". The tables and peers are ", toString(known),
      call. = FALSE
    )
  }
  unique(unlist(found))
}
