/* The C half of the JNI stubs: lends R's vectors to Java, which reads and writes them in place. */
#include <stdint.h>
#include <stdio.h>

#include <R.h>
#include <R_ext/Rdynload.h>
#include <Rinternals.h>

#include "process.h"
#include "worker.h"

/* Keeps a list of double vectors alive until it is released, and returns their addresses. */
static SEXP lend(SEXP vectors) {
  R_xlen_t count = XLENGTH(vectors);
  SEXP addresses = PROTECT(Rf_allocVector(REALSXP, count));
  for (R_xlen_t i = 0; i < count; i++) {
    REAL(addresses)[i] = (double)(uintptr_t)REAL_RO(VECTOR_ELT(vectors, i));
  }
  R_PreserveObject(vectors);
  UNPROTECT(1);
  return addresses;
}

static SEXP release(SEXP vectors) {
  R_ReleaseObject(vectors);
  return R_NilValue;
}

/* From now on, R copies the object before any change, so a changed one has another address. */
static SEXP address(SEXP object) {
  char text[32];
  MARK_NOT_MUTABLE(object);
  snprintf(text, sizeof text, "%p", (void *)object);
  return Rf_mkString(text);
}

static SEXP check_interrupt(void) {
  R_CheckUserInterrupt();
  return R_NilValue;
}

#define ROUTINE(name, arguments) {#name, (DL_FUNC)(void (*)(void))name, arguments}

void R_init_localqr(DllInfo *dll) {
  static const R_CallMethodDef routines[] = {
      ROUTINE(lend, 1),            ROUTINE(release, 1),       ROUTINE(address, 1),
      ROUTINE(check_interrupt, 0), ROUTINE(divert_stderr, 1), ROUTINE(restore_stderr, 1),
      ROUTINE(share_one_arena, 0), ROUTINE(windows_jvm, 0),
#ifndef _WIN32
      ROUTINE(worker_spawn, 2),    ROUTINE(worker_send, 2),   ROUTINE(worker_has_input, 2),
      ROUTINE(worker_receive, 3),  ROUTINE(worker_hang_up, 2),
#endif
      {NULL, NULL, 0}};
  R_registerRoutines(dll, NULL, routines, NULL, NULL);
  R_useDynamicSymbols(dll, FALSE);
}
