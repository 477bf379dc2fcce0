# A forked process cannot use its parent's JVM, so it starts a Java process of its own, which ends with it.
# PipedWorker.java is the other half, and docs/schemas.md has the layout of a frame.

worker <- new.env(parent = emptyenv())

call_worker <- function(operation, vectors, texts, bar) {
  if (!identical(worker$pid, Sys.getpid())) {
    start_worker()
  }
  # Until the whole response is read, what the socket holds is of no use to a later call.
  on.exit(stop_worker())
  pieces <- as_frame(vectors, c(texts, "operation", operation))
  bytes <- length(pieces[[1]]) + 8 * sum(lengths(vectors))
  for (piece in c(list(bytes), pieces)) {
    require_worker(.Call(C_worker_send, worker$socket, piece))
  }
  while (!.Call(C_worker_has_input, worker$socket, wait_milliseconds)) {
    bar$show(0)
  }
  response <- received_frame()
  # The log only explains a start that failed, and a forked process ends without a chance to clean up.
  unlink(worker$log)
  on.exit()
  response
}

start_worker <- function() {
  # A worker of the parent, if that was forked too, is not ours to use or to end.
  if (!is.null(worker$socket)) .Call(C_worker_hang_up, worker$socket, NA_integer_)
  worker$socket <- NULL
  home <- java_home()
  users_flags <- grep("^-", as.character(unlist(getOption("java.parameters"))), value = TRUE)
  inherited <- c(users_flags, Sys.getenv(c("JAVA_TOOL_OPTIONS", "_JAVA_OPTIONS")))
  flags <- c(own_flags(inherited, home, free_address_mib(), is_tuned = TRUE), users_flags, heap_flag())
  restore_locale <- decode_paths_as_utf8()
  on.exit(restore_locale())
  # A class path cannot name a folder with its separator, but Java can be started in there.
  command <- c(
    "/bin/sh", "-c", 'cd "$0" && exec "$@"', dirname(jar_path()), file.path(home, "bin", "java"), flags,
    "-Dslf4j.internal.verbosity=ERROR", "-cp", basename(jar_path()), "org.localqr.arrow.internal.PipedWorker"
  )
  worker$log <- tempfile(paste0("java-", Sys.getpid(), "-"))
  started <- .Call(C_worker_spawn, command, worker$log)
  if (is.null(started)) {
    stop_lqr("this forked process could not start a Java process of its own; check ulimit", kind = "java")
  }
  list2env(list(socket = started[1], java = started[2], pid = Sys.getpid()), worker)
}

stop_worker <- function() {
  .Call(C_worker_hang_up, worker$socket, worker$java)
  unlink(worker$log)
  worker$socket <- NULL
  worker$pid <- 0L
}

require_worker <- function(is_there) {
  if (!is_there) {
    said <- java_notices(read_if_there(worker$log))
    stop_lqr(
      "the Java process of this forked worker stopped; the next call starts it again", if (nzchar(said)) ". It said:\n",
      said,
      kind = "java"
    )
  }
}

# The table of contents, and then the vectors themselves.
as_frame <- function(vectors, texts) {
  words <- lapply(c(as_utf8(as.character(names(vectors))), texts), charToRaw)
  of_vectors <- seq_along(words) <= length(vectors)
  sizes <- c(rbind(lengths(words[of_vectors]), lengths(vectors)), lengths(words[!of_vectors]) * c(1, -1) - c(0, 1))
  head <- c(writeBin(as.integer(c(length(sizes) / 2, 0, sizes)), raw(), endian = "little"), unlist(words))
  c(list(c(head, raw(-length(head) %% 8))), unname(vectors))
}

received_frame <- function() {
  received <- function(mode, count) {
    values <- .Call(C_worker_receive, worker$socket, mode, count)
    require_worker(!is.null(values))
    values
  }
  received("double", 1)
  sizes <- matrix(received("integer", 2 * received("integer", 2)[1]), nrow = 2)
  word <- function(bytes) `Encoding<-`(rawToChar(received("raw", bytes)), "UTF-8")
  words <- vapply(c(rbind(sizes[1, ], pmax(0, -1 - sizes[2, ]))), word, "")
  received("raw", -sum(nchar(words, "bytes")) %% 8)
  words <- matrix(words, nrow = 2)
  entries <- Map(function(size, text) if (size < 0) text else received("double", size), sizes[2, ], words[2, ])
  stats::setNames(entries, words[1, ])
}
