/* The socket between a forked R and its own Java process. */
#include <Rinternals.h>

SEXP worker_spawn(SEXP command, SEXP log);
SEXP worker_send(SEXP socket, SEXP vector);
SEXP worker_has_input(SEXP socket, SEXP milliseconds);
SEXP worker_receive(SEXP socket, SEXP mode, SEXP count);
SEXP worker_hang_up(SEXP socket, SEXP process);
