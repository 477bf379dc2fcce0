# Gives up on a fit that takes too long. The seconds are the processor's, so that a busy machine loses no fit.
# The fit runs in a child process, since a peer's own tryCatch() would swallow the error of setTimeLimit().

with_time_limit <- function(estimate, seconds) {
  function(...) {
    job <- parallel::mcparallel(estimate(...), mc.set.seed = FALSE)
    child <- ps::ps_handle(job$pid)
    repeat {
      answer <- parallel::mccollect(job, wait = FALSE, timeout = 0.2)
      if (!is.null(answer)) break
      if (sum(ps::ps_cpu_times(child)[c("user", "system")]) > seconds) {
        ps::ps_kill(child)
        suppressWarnings(parallel::mccollect(job))
        stop("over the limit of ", seconds, " seconds")
      }
    }
    if (inherits(answer[[1]], "try-error")) stop(attr(answer[[1]], "condition"))
    answer[[1]]
  }
}
