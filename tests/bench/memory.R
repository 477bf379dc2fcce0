# Prints the time and the peak memory of one default fit. Usage: memory.R ROWS [PREDICTORS]
sizes <- c(as.numeric(commandArgs(trailingOnly = TRUE)), 1)
n <- sizes[1]
x <- list2DF(stats::setNames(replicate(sizes[2], runif(n), simplify = FALSE), paste0("x", seq_len(sizes[2]))))
y <- sin(6 * x$x1) + rnorm(n, sd = 0.3)
elapsed <- system.time(predict(localqr::lqr_fit(x, y), x[1:200, , drop = FALSE]))[["elapsed"]]

pools <- rJava::J("java.lang.management.ManagementFactory")$getMemoryPoolMXBeans()
heap <- sum(vapply(as.list(pools), function(pool) {
  pool <- rJava::.jcast(pool, "java/lang/management/MemoryPoolMXBean")
  usage <- rJava::.jcall(pool, "Ljava/lang/management/MemoryUsage;", "getPeakUsage")
  if (grepl("Eden|Survivor|Tenured|Old", rJava::.jcall(pool, "S", "getName"))) usage$getUsed() else 0
}, numeric(1)))
status <- if (file.exists("/proc/self/status")) grep("^VmHWM", readLines("/proc/self/status"), value = TRUE) else NA
cat(sprintf(
  "n = %8d: %.1f s, peak heap %.0f MiB, peak of the whole process %.0f MiB (R's x and y are %.0f MiB)\n",
  n, elapsed, heap / 2^20, as.numeric(gsub("\\D", "", status)) / 1024, 8 * (1 + sizes[2]) * n / 2^20
))
