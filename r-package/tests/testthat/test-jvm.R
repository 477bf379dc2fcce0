# A JDK whose command "java" is this shell code.
fake_jdk <- function(code) {
  home <- tempfile()
  dir.create(file.path(home, "bin"), recursive = TRUE)
  writeLines(c("#!/bin/sh", code), file.path(home, "bin", "java"))
  Sys.chmod(file.path(home, "bin", "java"))
  home
}

test_that("the JDK is that of the loaded library, as macOS and Windows name it", {
  mac <- "/Library/Java/JavaVirtualMachines/temurin-21.jdk/Contents/Home"
  expect_identical(java_home(c("/usr/lib/stats.so", file.path(mac, "lib/server/libjvm.dylib"))), mac)
  expect_identical(java_home("C:\\Program Files\\jdk-21\\bin\\server\\jvm.dll"), "C:/Program Files/jdk-21")
  expect_true(getLoadedDLLs()[["localqr"]][["path"]] %in% loaded_libraries(mapped = character()))
})

test_that("no archive is named without its JDK, or in a folder that cannot be made", {
  home <- fake_jdk("")
  restore <- set_variable("LOCALQR_CACHE", tempfile())
  on.exit(restore())
  expect_null(archive_paths(jar_path(), home))
  file.create(file.path(home, "release"))
  expect_match(archive_paths(jar_path(), home)$stem, "localqr-[0-9a-f]+$")
  set_variable("LOCALQR_CACHE", paste0(tempfile(), strrep("x", 5000)))
  expect_null(archive_paths(jar_path(), home))
})

test_that("on Windows, Java's flags name no path beyond ASCII", {
  expect_true(is_boot_path("/Users/Jan", "windows"))
  expect_false(is_boot_path("/Users/\u042f\u043d", "windows"))
  expect_true(is_boot_path("/Users/\u042f\u043d", "unix"))
})

test_that("only unusual flags are tried first, and a trial that cannot be made stops nothing", {
  skip_on_os("windows")
  restore <- lapply(c("JAVA_TOOL_OPTIONS", "_JAVA_OPTIONS"), set_variable, NA)
  on.exit(lapply(restore, do.call, list()))
  refusing <- fake_jdk("echo never; exit 1")
  expect_true("-Xrs" %in% working_flags(NULL, refusing, Inf))
  expect_true("-Xmx4g" %in% working_flags("-Xmx4g", refusing, Inf))
  expect_error(working_flags("-Xss4m", refusing, Inf), "It said:\nnever", class = "lqr_java_error")
  expect_true("-Xss4m" %in% working_flags("-Xss4m", tempfile(), Inf))
  expect_identical(run_briefly("sleep", "60", seconds = 1)$status, NA)
})

test_that("on macOS, a forked child is known by the one thread that ps lists", {
  skip_on_os("windows")
  threads_by_ps <- function(code) {
    folder <- file.path(fake_jdk(code), "bin")
    file.rename(file.path(folder, "java"), file.path(folder, "ps"))
    restore <- set_variable("PATH", paste(folder, Sys.getenv("PATH"), sep = ":"))
    on.exit(restore())
    count_threads("Darwin")
  }
  expect_identical(threads_by_ps("echo USER PID; echo jan $3"), 1)
  expect_identical(threads_by_ps("echo USER PID; echo jan $3; echo $3"), 2)
  expect_identical(threads_by_ps("echo no such option; echo usage; exit 1"), 0)
})
