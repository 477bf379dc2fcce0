# A gate measures localqr and judges the result. Each also proves, on the same measurements, that it can fail.

expect_gate <- function(measure, judge, answer, spoilers) {
  measured <- measure(answer)
  testthat::expect_no_error(judge(measured))

  for (bad in c(NaN, Inf)) {
    testthat::expect_error(measure(spoil_second_call(answer, function(values) with_one(values, bad))), "not finite")
  }
  testthat::expect_error(measure(spoil_second_call(answer, function(values) stop("a planned error"))), "planned")
  for (name in names(spoilers)) {
    testthat::expect_error(judge(spoilers[[name]](measured)), "must be|not finite|no recorded peer", label = name)
  }
}

spoil_second_call <- function(answer, spoil) {
  calls <- 0
  function(...) {
    calls <<- calls + 1
    if (calls == 2) spoil(answer(...)) else answer(...)
  }
}

# Replaces one value of a vector, or of the last column of a table.
with_one <- function(values, bad) {
  if (is.data.frame(values)) values[[ncol(values)]][2] <- bad else values[2] <- bad
  values
}

# Unlike a comparison, this fails on a missing value, and on none.
require_within <- function(values, above = -Inf, below = Inf) {
  what <- deparse1(substitute(values))
  if (!all(finite(values, what) > above & values < below)) {
    stop(what, " must be between ", toString(above), " and ", toString(below), ", but is ", toString(signif(values, 3)))
  }
}
