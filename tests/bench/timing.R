# How every benchmark measures.

at <- seq(0.01, 0.99, length.out = 200)
runs <- 9
warm_up_seconds <- 5

draw <- function(n, shape = "clean") {
  x <- runif(n)
  x <- switch(shape, tied = round(x * 66) / 66, sorted = sort(x), reversed = sort(x, decreasing = TRUE), x)
  y <- sin(if (shape == "rough") 6 / (x + 0.1) else 6 * x) + rnorm(n, sd = 0.3)
  list(x = x, y = if (shape == "tied") round(y, 1) else y)
}

seconds <- function(work) {
  start <- Sys.time()
  force(work)
  as.numeric(Sys.time() - start, units = "secs")
}

warm_up <- function(work) {
  end <- Sys.time() + warm_up_seconds
  while (Sys.time() < end) work()
}

# The numbers that a new process prints.
output_of <- function(command, ...) {
  lines <- system2(command, c(...), stdout = TRUE)
  stopifnot(is.null(attr(lines, "status")))
  scan(text = lines, quiet = TRUE)
}

show_table <- function(title, table) {
  cells <- lapply(table, function(column) {
    if (is.numeric(column)) formatC(signif(column, 3), format = "fg", big.mark = ",", width = 1) else column
  })
  lines <- c(paste(names(table), collapse = " | "), do.call(paste, c(unname(cells), sep = " | ")))
  lines <- append(paste("|", lines, "|"), paste0(strrep("|---", length(table)), "|"), after = 1)
  cat("", title, "", lines, sep = "\n")
}
