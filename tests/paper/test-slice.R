# A quick slice of the paper's study, and the R examples of its applications.
for (file in c("settings.R", "tables.R", "figures.R", Sys.glob("../../examples/t*.R"))) source(file)

test_that("critical values fall with alpha, rise with r, and are larger for the local linear fit", {
  patterns <- critical_value_patterns(critical_value_table(1000))
  expect_equal(unname(patterns[2:3]), c(1, 1))
  expect_gt(patterns[["local linear over local constant"]], 1.5)
})

test_that("the default beats the paper's local linear errors", {
  errors <- error_table("sd 0.03", names(paper_methods), 3)
  expect_true(all(errors[, "default"] < printed_errors[, "linear"]))
  expect_lt(errors["step", "linear"], errors["step", "yu_jones"])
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
  expect_identical(distances["SMI", "DAX"], pair$distance)
})
