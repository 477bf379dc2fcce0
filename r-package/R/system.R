# Asks the operating system. No answer may fail or hang a call.

read_if_there <- function(path) {
  if (file.access(path, 4) == 0) readLines(path, warn = FALSE) else character()
}

# The output and the exit status of a command. The status is NA if it could not be run, or did not end.
run_briefly <- function(command, arguments, seconds = 20) {
  log <- tempfile()
  on.exit(unlink(log))
  status <- tryCatch(
    system2(command, shQuote(arguments), stdout = log, stderr = log, timeout = seconds),
    warning = function(timed_out) NA, error = function(not_run) NA
  )
  list(status = status, output = read_if_there(log))
}

# Sets an environment variable, or with NA unsets it. Returns a function that undoes this.
set_variable <- function(name, value) {
  set <- function(to) if (is.na(to)) Sys.unsetenv(name) else do.call(Sys.setenv, stats::setNames(list(to), name))
  before <- Sys.getenv(name, NA)
  set(value)
  function() set(before)
}

# What this process has left under "ulimit -v" and "ulimit -d". Inf if there is no limit.
free_address_mib <- function() {
  facts <- c(read_if_there("/proc/self/limits"), read_if_there("/proc/self/status"))
  number_after <- function(label) {
    line <- grep(paste0("^", label, "\\s+[0-9]"), facts, value = TRUE, useBytes = TRUE)
    as.numeric(sub("^[^0-9]*([0-9]+).*", "\\1", line))
  }
  bytes <- c(
    number_after("Max address space") - 1024 * number_after("VmSize:"),
    number_after("Max data size") - 1024 * number_after("VmData:")
  )
  min(bytes, Inf) / 2^20
}
