wave <- local({
  set.seed(1)
  x <- runif(200)
  data.frame(x = x, y = sin(6 * x) + rnorm(200, sd = 0.3), w = rep(1:2, 100))
})
inside <- c(0.2, 0.5, 0.8)

refuses <- function(call, message) testthat::expect_error(call, message, fixed = TRUE, class = "lqr_input_error")
