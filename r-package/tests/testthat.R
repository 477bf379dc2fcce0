library(testthat)
library(localqr)

test_check("localqr")
