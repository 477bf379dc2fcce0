# Chooses the JVM's flags. Those that Python uses too are in jvm.options, beside the jar.

# The address space that Java needs beside its heap, with the flags for a limit.
overhead_mib <- 512
least_heap_mib <- 16
heap_size <- "([1-9][0-9]{0,3}[gG]|[1-9][0-9]{1,6}[mM])"

# rJava prints the JVM's standard output through R, which crashes when Java's own threads do so.
# A log that goes to a file or to standard error is still written.
quiet_flags <- c("-Xlog:all=off", "-XX:-PrintGC", "-XX:-PrintGCDetails", "-XX:+DisplayVMOutputToStderr")

# A JVM that rejects its flags hangs R or ends it. So any that we do not know are first tried in another process.
working_flags <- function(users_flags, home, room) {
  inherited <- c(users_flags, Sys.getenv(c("JAVA_TOOL_OPTIONS", "_JAVA_OPTIONS")))
  is_usual <- all(grepl(paste0("^(-Xmx", heap_size, ")?$"), inherited, useBytes = TRUE)) && !is.finite(room)
  for (is_tuned in c(TRUE, FALSE)) {
    flags <- c(own_flags(inherited, home, room, is_tuned), users_flags, heap_flag())
    objection <- if (!is_usual) try_flags(flags, home, room)
    if (is.null(objection)) {
      return(flags)
    }
  }
  stop_not_started(objection)
}

# What Java said if it refused them. NULL if it started, or if the trial itself could not be made.
try_flags <- function(flags, home, room) {
  # Only the command "java" reads this one.
  restore_options <- set_variable("JDK_JAVA_OPTIONS", NA)
  on.exit(restore_options())
  report <- tempfile()
  on.exit(unlink(report), add = TRUE)
  java <- file.path(home, "bin", if (.Platform$OS.type == "windows") "java.exe" else "java")
  # rJava ignores a word that is no flag, but the command would take it for a class.
  words <- c(java, flags[grepl("^-", flags, useBytes = TRUE)], paste0("-XX:ErrorFile=", report), "-version")
  if (is.finite(room)) {
    # Inside R, Java has only what R leaves.
    words <- c("sh", "-c", sprintf('ulimit -S -v %.0f; MALLOC_ARENA_MAX=1 exec "$@"', 1024 * room), "sh", words)
  }
  trial <- if (file.access(java, 1) == 0) run_briefly(words[1], words[-1])
  if (isTRUE(trial$status != 0)) trial$output
}

# Unless `is_tuned`, none of those that only make Java faster.
own_flags <- function(inherited, home, room, is_tuned) {
  jar <- jar_path()
  cache <- if (is_tuned && is_boot_path(jar)) archive_paths(jar, home)
  sections <- c(
    always = TRUE, boot = is_boot_path(jar), limited = is.finite(room), tuned = is_tuned,
    vector = is_tuned && has_vector_module(home), cache = !is.null(cache$stem), archive = !is.null(cache$archive)
  )
  # Half is left for R's own data.
  heap_limit <- sprintf("%.0f", max((room - overhead_mib) / 2, least_heap_mib))
  c(
    # An older JVM must get far enough to be told that it is too old.
    "-XX:+IgnoreUnrecognizedVMOptions",
    # Leaves Ctrl-C to R.
    "-Xrs",
    # CRAN allows a check two processors, which the compiler and the collector must heed too.
    if (!tolower(Sys.getenv("_R_CHECK_LIMIT_CORES_")) %in% c("", "false")) "-XX:ActiveProcessorCount=2",
    shared_flags(names(which(sections)), c(cache, list(jar = jar, heap_limit = heap_limit)), inherited)
  )
}

shared_flags <- function(sections, values, inherited) {
  flags <- character()
  for (line in readLines(file.path(dirname(jar_path()), "jvm.options"))) {
    if (startsWith(line, "[")) {
      header <- strsplit(substring(line, 2), "]( unless )?")[[1]]
      is_taken <- header[1] %in% sections && (is.na(header[2]) || !any(grepl(header[2], inherited, useBytes = TRUE)))
    } else if (startsWith(line, "-") && is_taken) {
      parts <- strsplit(line, "[{}]")[[1]]
      flags <- c(flags, paste(c(parts[1], values[[parts[2]]], parts[-(1:2)]), collapse = ""))
    }
  }
  flags
}

heap_flag <- function() {
  heap <- Sys.getenv("LOCALQR_HEAP")
  if (!nzchar(heap)) {
    return(NULL)
  }
  if (!grepl(paste0("^", heap_size, "$"), heap)) {
    stop_lqr("LOCALQR_HEAP must be a size such as 512m or 8g, but is \"", heap, "\"", kind = "java")
  }
  paste0("-Xmx", heap)
}

# Asking for a module that is missing would end the R session, so the answer must be certain.
has_vector_module <- function(home) {
  any(grepl("jdk.incubator.vector", read_if_there(file.path(home, "release")), fixed = TRUE, useBytes = TRUE))
}

# Java would read a name with the separator of paths as two. On Windows it reads its flags in the ANSI code page.
is_boot_path <- function(path, system = .Platform$OS.type) {
  !grepl(.Platform$path.sep, path, fixed = TRUE, useBytes = TRUE) &&
    (system != "windows" || all(charToRaw(path) < 128))
}
