# Starts the JVM inside R on first use.

jvm <- new.env(parent = emptyenv())
oldest_java <- 17

# The Java half of the stubs.
java_entry <- function() {
  if (is.null(jvm$entry)) {
    start_jvm()
  }
  if (jvm$pid != Sys.getpid()) {
    stop_forked()
  }
  jvm$entry
}

stop_forked <- function() {
  stop_lqr(
    "Java cannot run in a process that was forked after it started, as by parallel::mclapply; ",
    "use parallel::makePSOCKcluster with parLapply instead",
    kind = "java"
  )
}

start_jvm <- function() {
  # Read before rJava loads, which sets a small heap as its default.
  users_flags <- getOption("java.parameters")
  load_rjava()
  is_ours <- !rJava::.jniInitialized && is_one_path(jar_path())
  if (rJava::.jniInitialized) {
    check_not_forked()
  } else {
    boot_jvm(users_flags)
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

# Another package may have started the JVM before the fork. A forked child keeps only one thread.
check_not_forked <- function(threads = list.files("/proc/self/task")) {
  if (if (length(threads) > 0) length(threads) == 1 else is_child_of_parallel()) {
    stop_forked()
  }
}

# All that can be known without /proc. parallel does not export this function.
is_child_of_parallel <- function() {
  is_child <- if (isNamespaceLoaded("parallel")) get0("isChild", asNamespace("parallel"))
  !is.null(is_child) && is_child()
}

load_rjava <- function() {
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
  flags <- c(jvm_flags(users_flags), users_flags, heap_flag())
  # Java decodes paths by the locale, and under "C" it cannot open one with an accent.
  if (Sys.getlocale("LC_CTYPE") %in% c("C", "POSIX")) {
    locale <- Sys.getenv("LC_ALL", NA)
    Sys.setenv(LC_ALL = "C.UTF-8")
    on.exit(if (is.na(locale)) Sys.unsetenv("LC_ALL") else Sys.setenv(LC_ALL = locale))
  }
  saved <- .Call(C_mute_stderr)
  on.exit(.Call(C_restore_stderr, saved), add = TRUE)
  tryCatch(rJava::.jinit(parameters = flags), error = function(error) {
    stop_lqr("Java did not start; check JAVA_TOOL_OPTIONS and options(java.parameters)", kind = "java")
  })
}

jvm_flags <- function(users_flags) {
  inherited <- c(users_flags, Sys.getenv(c("JAVA_TOOL_OPTIONS", "_JAVA_OPTIONS")))
  home <- java_home()
  c(
    # An older JVM must get far enough to be told that it is too old.
    "-XX:+IgnoreUnrecognizedVMOptions",
    if (!any(grepl("MaxRAMPercentage", inherited))) "-XX:MaxRAMPercentage=75",
    # A second collector would stop the JVM from starting.
    if (!any(grepl("GC", inherited))) c("-XX:+UseSerialGC", "-XX:MaxNewSize=64m"),
    if (has_vector_module(home)) "--add-modules=jdk.incubator.vector",
    # Leaves Ctrl-C to R.
    "-Xrs",
    "-XX:-UsePerfData",
    # A loop that runs once in each fit is compiled in the second, and not the hundredth.
    "-XX:Tier3MinInvocationThreshold=2",
    "-XX:Tier3CompileThreshold=1000",
    "-XX:Tier3BackEdgeThreshold=5000",
    # The optimising compiler starts with the hottest code, and does not slow the first fit.
    "-XX:Tier4InvocationThreshold=50000",
    "-XX:Tier4CompileThreshold=150000",
    "-XX:Tier4BackEdgeThreshold=400000",
    # With less inlining, it is done much sooner, and its code is as fast.
    "-XX:InlineSmallCode=500",
    "-XX:FreqInlineSize=120",
    # Vector loops are very slow until they are optimised, so they go first.
    # Much sooner, they would be optimised on too thin a profile, and stay slow.
    "-XX:CompileCommand=quiet",
    "-XX:CompileCommand=CompileThresholdScaling,org.localqr.internal.solver.VectorLoops::*,0.2",
    "--add-opens=java.base/java.nio=ALL-UNNAMED",
    "--enable-native-access=ALL-UNNAMED",
    "-Dsun.misc.unsafe.memory.access=allow",
    if (is_one_path(jar_path())) class_flags(jar_path(), home, inherited)
  )
}

# Classes on the boot path load without being verified again, and can be archived whole.
class_flags <- function(jar, home, inherited) {
  c(paste0("-Xbootclasspath/a:", jar), if (!any(grepl("Xshare|SharedArchive", inherited))) archive_flags(jar, home))
}

jar_path <- function() system.file("java", "localqr.jar", package = "localqr", mustWork = TRUE)

heap_flag <- function() {
  heap <- Sys.getenv("LOCALQR_HEAP")
  if (!nzchar(heap)) {
    return(NULL)
  }
  # A JVM that rejects its heap takes R down with it.
  if (!grepl("^([1-9][0-9]{0,3}[gG]|[1-9][0-9]{1,6}[mM])$", heap)) {
    stop_lqr("LOCALQR_HEAP must be a size such as 512m or 8g, but is \"", heap, "\"", kind = "java")
  }
  paste0("-Xmx", heap)
}

java_home <- function() {
  mapped <- if (file.exists("/proc/self/maps")) readLines("/proc/self/maps", warn = FALSE)
  library <- grep("/libjvm\\.so$", mapped, value = TRUE, useBytes = TRUE)
  if (length(library)) dirname(dirname(dirname(sub("^[^/]*", "", library[1])))) else Sys.getenv("JAVA_HOME")
}

# Asking for a module that is missing would end the R session, so the answer must be certain.
has_vector_module <- function(home) {
  release <- file.path(home, "release")
  file.exists(release) && any(grepl("jdk.incubator.vector", readLines(release, warn = FALSE), fixed = TRUE))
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
