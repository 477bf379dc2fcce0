/* The C half of the JNI stubs: lends R's vectors to Java, which reads and writes them in place. */
#include <stdint.h>

#include <R.h>
#include <R_ext/Rdynload.h>
#include <Rinternals.h>

#include "process.h"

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

static SEXP check_interrupt(void) {
  R_CheckUserInterrupt();
  return R_NilValue;
}

#define ROUTINE(name, arguments) {#name, (DL_FUNC)(void (*)(void))name, arguments}

void R_init_localqr(DllInfo *dll) {
  static const R_CallMethodDef routines[] = {
      ROUTINE(lend, 1),          ROUTINE(release, 1),        ROUTINE(check_interrupt, 0),
      ROUTINE(divert_stderr, 1), ROUTINE(restore_stderr, 1), ROUTINE(share_one_arena, 0),
      ROUTINE(windows_jvm, 0),   {NULL, NULL, 0}};
  R_registerRoutines(dll, NULL, routines, NULL, NULL);
  R_useDynamicSymbols(dll, FALSE);
}
