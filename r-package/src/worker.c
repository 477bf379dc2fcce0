#define _POSIX_C_SOURCE 200809L
#define _DARWIN_C_SOURCE
#define R_NO_REMAP
#include "worker.h"

/* Windows has no fork, so R never calls these there. */
#ifndef _WIN32
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#ifndef MSG_NOSIGNAL
#define MSG_NOSIGNAL 0
#endif

extern char **environ;

/* No package says which files it has open, and a pipe that Java kept open would never end. */
static void close_the_rest(posix_spawn_file_actions_t *actions) {
  long most = sysconf(_SC_OPEN_MAX);
  for (int file = STDERR_FILENO + 1; file < (most > 0 && most < 4096 ? most : 4096); file++) {
    if (fcntl(file, F_GETFD) == 0) {
      posix_spawn_file_actions_addclose(actions, file);
    }
  }
}

/* Starts a process whose standard input is a socket. Returns our end and its id, or NULL. */
SEXP worker_spawn(SEXP command, SEXP log) {
  char **words = (char **)R_alloc(XLENGTH(command) + 1, sizeof(char *));
  for (R_xlen_t i = 0; i < XLENGTH(command); i++) {
    words[i] = (char *)Rf_translateChar(STRING_ELT(command, i));
  }
  words[XLENGTH(command)] = NULL;
  const char *output = Rf_translateChar(Rf_asChar(log));
  int ends[2];
  if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends) != 0) {
    return R_NilValue;
  }
  fcntl(ends[0], F_SETFD, FD_CLOEXEC);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, ends[1], STDIN_FILENO);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, output, O_WRONLY | O_CREAT, 0600);
  posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
  close_the_rest(&actions);
  /* In a group of its own, so that Ctrl-C reaches only R. */
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
  pid_t process;
  int failure = posix_spawn(&process, words[0], &actions, &attributes, words, environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  close(ends[1]);
  if (failure != 0) {
    close(ends[0]);
    return R_NilValue;
  }
  SEXP started = Rf_allocVector(INTSXP, 2);
  INTEGER(started)[0] = ends[0];
  INTEGER(started)[1] = (int)process;
  return started;
}

static size_t bytes_of(SEXP vector) {
  size_t each = TYPEOF(vector) == REALSXP ? sizeof(double) : TYPEOF(vector) == INTSXP ? sizeof(int) : 1;
  return each * (size_t)XLENGTH(vector);
}

/* Sends or receives all the bytes, and says whether the other end was still there. */
static int transfer(SEXP socket, char *bytes, size_t left, int is_sent) {
  int end = Rf_asInteger(socket);
  while (left > 0) {
    ssize_t done = is_sent ? send(end, bytes, left, MSG_NOSIGNAL) : recv(end, bytes, left, 0);
    if (done < 0 && errno == EINTR) {
      R_CheckUserInterrupt();
    } else if (done <= 0) {
      return 0;
    } else {
      bytes += done;
      left -= (size_t)done;
    }
  }
  return 1;
}

SEXP worker_send(SEXP socket, SEXP vector) {
  return Rf_ScalarLogical(transfer(socket, (char *)DATAPTR_RO(vector), bytes_of(vector), 1));
}

SEXP worker_has_input(SEXP socket, SEXP milliseconds) {
  struct pollfd wanted = {Rf_asInteger(socket), POLLIN, 0};
  int ready = poll(&wanted, 1, Rf_asInteger(milliseconds));
  R_CheckUserInterrupt();
  return Rf_ScalarLogical(ready > 0);
}

/* A new vector of this mode, or NULL if the other end has gone. */
SEXP worker_receive(SEXP socket, SEXP mode, SEXP count) {
  SEXP vector = PROTECT(Rf_allocVector(Rf_str2type(CHAR(Rf_asChar(mode))), Rf_asInteger(count)));
  int is_whole = transfer(socket, (char *)DATAPTR_RO(vector), bytes_of(vector), 0);
  UNPROTECT(1);
  return is_whole ? vector : R_NilValue;
}

/* Also ends the process, unless that is NA. */
SEXP worker_hang_up(SEXP socket, SEXP process) {
  close(Rf_asInteger(socket));
  if (Rf_asInteger(process) != NA_INTEGER && waitpid(Rf_asInteger(process), NULL, WNOHANG) == 0) {
    kill(Rf_asInteger(process), SIGKILL);
    waitpid(Rf_asInteger(process), NULL, 0);
  }
  return R_NilValue;
}
#endif
