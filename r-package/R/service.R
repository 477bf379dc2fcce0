# Calls the Java service. A request is a named list of double vectors and single strings.

format_version <- "2"
wait_milliseconds <- 25L
quiet_seconds <- 1

stop_lqr <- function(..., kind = "input") {
  stop(errorCondition(paste0(...), class = c(paste0("lqr_", kind, "_error"), "lqr_error")))
}

warn_lqr <- function(message, kind) {
  warning(warningCondition(message, class = c(paste0("lqr_", kind, "_warning"), "lqr_warning")))
}

with_prefix <- function(prefix, entries) {
  names(entries) <- sprintf("%s%s", prefix, names(entries))
  entries
}

under_prefix <- function(prefix, entries) {
  entries <- entries[startsWith(as.character(names(entries)), prefix)]
  names(entries) <- substring(names(entries), nchar(prefix) + 1)
  entries
}

call_java <- function(operation, request, progress = NULL) {
  bar <- progress_bar(progress)
  if (is.null(request[["localqr.format"]])) {
    request[["localqr.format"]] <- format_version
  }
  is_text <- vapply(request, is.character, logical(1))
  vectors <- lapply(request[!is_text], as.double)
  texts <- as_utf8(c(rbind(names(request)[is_text], unlist(request[is_text]))))
  on.exit(bar$close())
  call <- if (is_forked()) call_worker else call_jvm
  signal_conditions(call(operation, vectors, texts, bar))
}

# `texts` alternates names and texts.
call_jvm <- function(operation, vectors, texts, bar) {
  entry <- java_entry()
  id <- jvm$calls <- jvm$calls %% 1000000000L + 1L

  addresses <- .Call(C_lend, vectors)
  # Also after an interrupt: Java must have stopped before R may free the vectors.
  on.exit(suspendInterrupts({
    rJava::.jcall(entry, "V", "release", id)
    .Call(C_release, vectors)
  }))
  rJava::.jcall(
    entry, "V", "start", id, operation, as_array(as.character(names(vectors))),
    as_array(addresses), as_array(unname(lengths(vectors))), as_array(texts)
  )
  while ((share <- rJava::.jcall(entry, "D", "await", id, wait_milliseconds)) >= 0) {
    .Call(C_check_interrupt)
    bar$show(share)
  }
  collect_response(entry, id)
}

# rJava makes an array of a longer vector by itself, and much sooner.
as_array <- function(values) if (length(values) > 1) values else rJava::.jarray(values)

collect_response <- function(entry, id) {
  described <- matrix(rJava::.jcall(entry, "[S", "describe", id), nrow = 3)
  is_text <- described[2, ] == "text"
  vectors <- lapply(as.integer(described[2, !is_text]), numeric)
  addresses <- .Call(C_lend, vectors)
  on.exit(.Call(C_release, vectors))
  rJava::.jcall(entry, "V", "collect", id, as_array(addresses))
  response <- as.list(described[3, ])
  response[!is_text] <- vectors
  names(response) <- described[1, ]
  response
}

signal_conditions <- function(response) {
  if (!is.null(response[["error.kind"]])) {
    stop_lqr(response[["error.message"]], kind = response[["error.kind"]])
  }
  warnings <- under_prefix("warning.", response)
  for (kind in names(warnings)) {
    warn_lqr(warnings[[kind]], kind)
  }
  response[!startsWith(as.character(names(response)), "warning.")]
}

# Shown at once if asked for, and otherwise on long work in an interactive session.
progress_bar <- function(progress) {
  if (!is.null(progress) && !isTRUE(progress) && !isFALSE(progress)) {
    stop_lqr("progress must be TRUE, FALSE or NULL, but is ", deparse1(progress))
  }
  delay <- if (isTRUE(progress)) 0 else if (is.null(progress) && interactive()) quiet_seconds else Inf
  waited <- 0
  bar <- NULL
  list(
    show = function(share) {
      waited <<- waited + wait_milliseconds / 1000
      if (waited >= delay) {
        if (is.null(bar)) bar <<- utils::txtProgressBar(style = 3, width = 40, file = stderr())
        utils::setTxtProgressBar(bar, share)
      }
    },
    close = function() {
      if (!is.null(bar)) {
        utils::setTxtProgressBar(bar, 1)
        close(bar)
      }
    }
  )
}
