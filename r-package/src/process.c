#define _POSIX_C_SOURCE 200809L
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif
#ifdef _WIN32
#include <windows.h>
#endif

#define R_NO_REMAP
#include "process.h"

/* A starting JVM writes notices straight to the process's standard error, past sink(). */
SEXP divert_stderr(SEXP path) {
  int file = open(Rf_translateChar(Rf_asChar(path)), O_WRONLY | O_CREAT, 0600);
  if (file < 0) {
    return Rf_ScalarInteger(-1);
  }
  fflush(NULL);
  int saved = dup(STDERR_FILENO);
  if (saved >= 0) {
    dup2(file, STDERR_FILENO);
  }
  close(file);
  return Rf_ScalarInteger(saved);
}

SEXP restore_stderr(SEXP saved) {
  int descriptor = Rf_asInteger(saved);
  if (descriptor >= 0) {
    fflush(NULL);
    dup2(descriptor, STDERR_FILENO);
    close(descriptor);
  }
  return R_NilValue;
}

/* The C library would reserve 64 MiB of address space for each of Java's threads. */
SEXP share_one_arena(void) {
#ifdef __GLIBC__
  mallopt(M_ARENA_MAX, 1);
#endif
  return R_NilValue;
}

/* The path of the JVM's library that Windows has loaded. Empty on other systems. */
SEXP windows_jvm(void) {
#ifdef _WIN32
  char path[4 * MAX_PATH];
  HMODULE library = GetModuleHandleA("jvm.dll");
  DWORD length = library == NULL ? 0 : GetModuleFileNameA(library, path, sizeof path);
  if (length > 0 && length < sizeof path) {
    return Rf_mkString(path);
  }
#endif
  return Rf_allocVector(STRSXP, 0);
}
