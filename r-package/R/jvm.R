# Starts the JVM inside R on first use.

jvm <- new.env(parent = emptyenv())
oldest_java <- 17

# The Java half of the stubs.
java_entry <- function() {
  if (is.null(jvm$entry)) {
    start_jvm()
  }
  jvm$entry
}

start_jvm <- function() {
  load_rjava()
  is_ours <- !rJava::.jniInitialized && is_boot_path(jar_path())
  if (!rJava::.jniInitialized) {
    boot_jvm(as.character(unlist(getOption("java.parameters"))))
  }
  version <- rJava::.jcall("java/lang/System", "S", "getProperty", "java.specification.version")
  if (as.numeric(sub("^1\\.", "", version)) < oldest_java) {
    stop_no_java(paste("R is using Java", version))
  }
  # Unlike the JVM's flags, this can still be set when another package started it.
  rJava::.jcall("java/lang/System", "S", "setProperty", "slf4j.internal.verbosity", "ERROR")
  entry <- rJava::.jnew("org/localqr/arrow/internal/JniEntry", class.loader = if (!is_ours) own_class_loader())
  if (is_ours) {
    rJava::.jcall(entry, "V", "prepareNextStart")
  }
  jvm$calls <- 0L
  jvm$pid <- Sys.getpid()
  jvm$entry <- entry
}

# Whether this process was forked, as by parallel::mclapply, from one whose JVM was running. That cannot run here.
is_forked <- function() {
  if (!is.null(jvm$pid)) {
    return(jvm$pid != Sys.getpid())
  }
  # Another package may have started it. A forked child keeps only one thread.
  is_lost <- !is.null(worker$pid) || (isNamespaceLoaded("rJava") && rJava::.jniInitialized && count_threads() == 1)
  isTRUE(is_lost)
}

# 0 or less if it cannot be known.
count_threads <- function(system = Sys.info()[["sysname"]]) {
  if (system != "Darwin") {
    return(length(list.files("/proc/self/task")))
  }
  # A header, and then a line for each thread.
  listed <- run_briefly("ps", c("-M", "-p", Sys.getpid()))
  if (listed$status %in% 0) length(listed$output) - 1 else 0
}

load_rjava <- function() {
  # Before version 1.0-13, loading rJava puts a small heap into this option, which would pass for the user's choice.
  users_choice <- options("java.parameters")
  on.exit(options(users_choice))
  attempt <- function() tryCatch(loadNamespace("rJava"), error = identity)
  failure <- attempt()
  # R finds the JVM by JAVA_HOME, which may be stale. Once a JVM's library is loaded, rJava uses that.
  if (inherits(failure, "error") && load_jvm_on_path()) {
    failure <- attempt()
  }
  if (inherits(failure, "error")) {
    stop_no_java(paste0("rJava could not load it (", conditionMessage(failure), ")"))
  }
}

load_jvm_on_path <- function() {
  home <- dirname(dirname(normalizePath(Sys.which("java"), mustWork = FALSE)))
  library <- Sys.glob(file.path(home, c("lib/server/libjvm.*", "bin/server/jvm.dll")))
  length(library) > 0 && !inherits(try(dyn.load(library[1], local = FALSE), silent = TRUE), "try-error")
}

stop_no_java <- function(finding) {
  stop_lqr(
    "localqr needs Java ", oldest_java, " or newer, but ", finding, ". It looked where R was configured to, ",
    "in JAVA_HOME (", Sys.getenv("JAVA_HOME", "not set"), ") and on the PATH. ",
    "Install a JDK, run 'R CMD javareconf', and restart R",
    kind = "java"
  )
}

boot_jvm <- function(users_flags) {
  restore_locale <- decode_paths_as_utf8()
  on.exit(restore_locale())
  if (grepl(.Platform$path.sep, folder <- system.file(package = "rJava"), fixed = TRUE, useBytes = TRUE)) {
    stop_lqr(
      "Java cannot load rJava from ", folder, ", since a class path cannot name a folder with \"",
      .Platform$path.sep, "\"; install rJava into another library",
      kind = "java"
    )
  }
  room <- free_address_mib()
  flags <- c(working_flags(users_flags, java_home(), room), quiet_flags)
  # Java reads this variable after the flags, and the last word counts.
  if (nzchar(overriding <- Sys.getenv("_JAVA_OPTIONS"))) {
    restore_options <- set_variable("_JAVA_OPTIONS", paste(c(overriding, quiet_flags), collapse = " "))
    on.exit(restore_options(), add = TRUE)
  }
  if (is.finite(room)) {
    .Call(C_share_one_arena)
  }
  notices <- tempfile()
  saved <- .Call(C_divert_stderr, notices)
  on.exit(.Call(C_restore_stderr, saved), add = TRUE)
  on.exit(unlink(notices), add = TRUE)
  tryCatch(rJava::.jinit(parameters = flags), error = function(error) {
    stop_not_started(c(if (file.exists(notices)) readLines(notices, warn = FALSE), conditionMessage(error)))
  })
}

# Java decodes paths by the locale, and under "C" it cannot open one with an accent. Returns what undoes this.
decode_paths_as_utf8 <- function() {
  if (Sys.getlocale("LC_CTYPE") %in% c("C", "POSIX")) set_variable("LC_ALL", "C.UTF-8") else function() NULL
}

java_notices <- function(output) {
  paste(grep("^(WARNING:|\\s+at |#?$)", output, value = TRUE, invert = TRUE, useBytes = TRUE), collapse = "\n")
}

stop_not_started <- function(output) {
  stop_lqr(
    "Java did not start; check options(java.parameters), JAVA_TOOL_OPTIONS, LOCALQR_HEAP and ulimit. It said:\n",
    java_notices(output),
    kind = "java"
  )
}

jar_path <- function() system.file("java", "localqr.jar", package = "localqr", mustWork = TRUE)

# The JDK whose library rJava has loaded. On macOS and Windows, rJava finds one without setting JAVA_HOME.
java_home <- function(libraries = loaded_libraries()) {
  found <- grep("/(libjvm\\.(so|dylib)|jvm\\.dll)$", gsub("\\", "/", libraries, fixed = TRUE), value = TRUE)
  if (length(found) > 0) dirname(dirname(dirname(found[1]))) else Sys.getenv("JAVA_HOME")
}

# Linux lists them in /proc. On macOS rJava loads the JVM as R loads a package's library. Windows must be asked.
loaded_libraries <- function(mapped = read_if_there("/proc/self/maps")) {
  paths <- c(
    sub("^[^/]*", "", grep("libjvm", mapped, value = TRUE, fixed = TRUE, useBytes = TRUE)),
    vapply(getLoadedDLLs(), `[[`, "", "path"),
    .Call(C_windows_jvm)
  )
  paths[validEnc(paths)]
}

# For a JVM that was running already.
own_class_loader <- function() {
  uri <- rJava::.jcall(rJava::.jnew("java/io/File", as_utf8(jar_path())), "Ljava/net/URI;", "toURI")
  url <- rJava::.jcall(uri, "Ljava/net/URL;", "toURL")
  parent <- rJava::.jcall("java/lang/ClassLoader", "Ljava/lang/ClassLoader;", "getPlatformClassLoader")
  loader <- rJava::.jnew(
    "java/net/URLClassLoader",
    rJava::.jarray(list(url), "java/net/URL"), rJava::.jcast(parent, "java/lang/ClassLoader")
  )
  rJava::.jcast(loader, "java/lang/ClassLoader")
}

# In the C locale R knows no encoding for its own text, which is then nearly always UTF-8.
as_utf8 <- function(text) {
  if (Sys.getlocale("LC_CTYPE") %in% c("C", "POSIX")) {
    Encoding(text)[Encoding(text) == "unknown" & validUTF8(text)] <- "UTF-8"
  }
  enc2utf8(text)
}

#' The Java set-up
#'
#' Starts Java if it is not running, and reports on it.
#'
#' @return A list of `java_version`, `java_home`, `heap_bytes`, `threads`, and `vector`, which says whether the
#'   inner loops use the processor's vector instructions.
#' @examples
#' lqr_info()
#' @export
lqr_info <- function() {
  info <- call_java("info", list())
  info$vector <- info$vector == 1
  info
}
