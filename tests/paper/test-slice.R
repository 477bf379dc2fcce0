# A quick slice of the paper's study, and the R examples of its applications.
source("../accuracy/gates.R")
for (file in c("cases/finite.R", "paper/settings.R", "paper/tables.R", "paper/figures.R")) {
  source(file.path("../studies", file))
}
for (file in Sys.glob("../../examples/t*.R")) source(file)

test_that("critical values fall with alpha, rise with r, and are larger for the local linear fit", {
  judge <- function(rows) {
    patterns <- critical_value_patterns(rows)
    require_within(patterns[2:3], above = 0)
    require_within(patterns[["local linear over local constant"]], above = 1.5)
    # The patterns hold at any scale. In docs/paper.md, the first values are from about 1.5 to 6.
    require_within(rows$values[, 1], 1, 8)
  }
  changed <- function(change) function(rows) `[[<-`(rows, "values", value = change(rows$values))
  expect_gate(function(calibrate) critical_value_table(1000, calibrate), judge, critical_values, list(
    nan = changed(function(values) with_one(values, NaN)),
    tenfold = changed(function(values) 10 * values), tenth = changed(function(values) values / 10)
  ))
})

test_that("the default beats the paper's local linear errors", {
  judge <- function(errors) {
    finite(errors, "the errors")
    require_within(errors[, "default"], below = printed_errors[, "linear"])
    require_within(errors["step", "linear"], below = errors["step", "yu_jones"])
  }
  expect_gate(function(f) error_table("sd 0.03", names(paper_methods), 3, estimate = f), judge, paper_estimate, list(
    nan = function(errors) with_one(errors, NaN), tenfold = function(errors) 10 * errors
  ))
})

test_that("the figures and examples draw", {
  folder <- tempfile()
  dir.create(folder)
  write_png(folder, "slope", draw_study_figure("broken_sine", "variance 0.03", 1, deriv = 1))
  returns <- as.data.frame(diff(log(EuStockMarkets)))
  write_png(folder, "tails", plot_tail_dependence(returns, "DAX", "CAC"))
  expect_true(all(file.size(list.files(folder, full.names = TRUE)) > 20000))
  distances <- normality_distances(returns[1:2])
  pair <- localqr::lqr_tail_dependence(returns$DAX, returns$SMI, 0.9, time = seq_len(nrow(returns)))
  expect_identical(distances["SMI", "DAX"], finite(pair$distance, "the distance", 1))
})
