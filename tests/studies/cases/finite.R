# Every answer passes here before it is scored. A mean, a median, a cap or a comparison could hide one that is missing
# or infinite, so it stops the study instead.
finite <- function(values, what, count = NULL) {
  numbers <- unlist(values, use.names = FALSE)
  if (length(numbers) == 0 || (!is.null(count) && length(numbers) != count)) {
    stop(what, ": ", length(numbers), " values, where ", if (is.null(count)) "some" else count, " are expected")
  }
  is_bad <- !is.finite(numbers)
  if (any(is_bad)) {
    stop(what, ": ", sum(is_bad), " of ", length(numbers), " values are not finite, first ", numbers[is_bad][1])
  }
  values
}

# A single zero would make the whole mean zero.
geometric_mean <- function(ratios) exp(mean(finite(log(ratios), "the logarithms of the ratios")))
