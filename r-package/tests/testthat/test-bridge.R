test_that("Java reads R's vector at the address where it lies", {
  x <- as.double(sample(1000))
  address <- .Call(localqr:::C_lend, lent <- list(x))
  .Call(localqr:::C_release, lent)
  entries <- localqr:::data_entries(x, x, NULL, c(x = "x", y = "y"))
  seen <- .Call(localqr:::C_lend, lent <- lapply(entries["x"], as.double))
  .Call(localqr:::C_release, lent)
  expect_identical(seen, address)
})

test_that("Java writes results straight into R's vectors, and reads them from there", {
  entry <- localqr:::java_entry()
  fit <- lqr_fit(1:10, 2 * (1:10))
  request <- c(localqr:::contents_of(fit), list(at = c(2, 3) + 0))
  is_text <- vapply(request, is.character, logical(1))
  vectors <- request[!is_text]
  addresses <- .Call(localqr:::C_lend, vectors)
  on.exit(.Call(localqr:::C_release, vectors))
  # Each result overwrites the points, so the second call sees what the first one wrote.
  for (expected in list(c(4, 6), c(8, 12))) {
    texts <- c(rbind(names(request)[is_text], unlist(request[is_text])))
    rJava::.jcall(entry, "V", "start", -1L, "predict", names(vectors), addresses, unname(lengths(vectors)), texts)
    expect_identical(rJava::.jcall(entry, "D", "await", -1L, 60000L), -1)
    rJava::.jcall(entry, "V", "collect", -1L, rJava::.jarray(addresses[names(vectors) == "at"]))
    rJava::.jcall(entry, "V", "release", -1L)
    expect_equal(vectors$at, expected)
  }
})

test_that("a saved fit keeps its predictions, names and dates", {
  path <- tempfile("\u00e9 ")
  days <- as.Date("2020-01-01") + 1:200
  fit <- lqr_fit(y ~ days, data.frame(y = wave$y, days))
  fit$data$y_name <- "co\u00fbt"
  lqr_save(fit, path)
  expect_identical(lqr_bands(lqr_load(path), days[1:3]), lqr_bands(fit, days[1:3]))
  expect_identical(capture.output(lqr_load(path)), capture.output(fit))
  writeLines("x,y", path)
  expect_error(lqr_load(path), "not an Arrow IPC file")
  expect_error(lqr_save(fit, file.path(path, "below")), "cannot write")
})

test_that("an object from a newer release is refused", {
  expect_error(predict(structure(lqr_fit(y ~ x, wave), format = "99"), 0.5), "upgrade localqr")
})
