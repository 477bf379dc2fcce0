/* The C half of the JNI stubs: lends R's vectors to Java, which reads and writes them in place. */
#define _POSIX_C_SOURCE 200809L
#include <fcntl.h>
#include <stdint.h>
#include <stdio.h>
#include <unistd.h>

#include <R.h>
#include <R_ext/Rdynload.h>
#include <Rinternals.h>

#ifdef _WIN32
#define NULL_DEVICE "NUL"
#else
#define NULL_DEVICE "/dev/null"
#endif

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

/* A starting JVM writes notices straight to the process's standard error, past sink(). */
static SEXP mute_stderr(void) {
  fflush(NULL);
  int saved = dup(STDERR_FILENO);
  int sink = open(NULL_DEVICE, O_WRONLY);
  if (saved >= 0 && sink >= 0) {
    dup2(sink, STDERR_FILENO);
  }
  if (sink >= 0) {
    close(sink);
  }
  return Rf_ScalarInteger(saved);
}

static SEXP restore_stderr(SEXP saved) {
  int descriptor = Rf_asInteger(saved);
  if (descriptor >= 0) {
    fflush(NULL);
    dup2(descriptor, STDERR_FILENO);
    close(descriptor);
  }
  return R_NilValue;
}

#define ROUTINE(name, arguments) {#name, (DL_FUNC)(void (*)(void))name, arguments}

void R_init_localqr(DllInfo *dll) {
  static const R_CallMethodDef routines[] = {
      ROUTINE(lend, 1),        ROUTINE(release, 1),        ROUTINE(check_interrupt, 0),
      ROUTINE(mute_stderr, 0), ROUTINE(restore_stderr, 1), {NULL, NULL, 0}};
  R_registerRoutines(dll, NULL, routines, NULL, NULL);
  R_useDynamicSymbols(dll, FALSE);
}
