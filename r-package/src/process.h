/* Prepares R's process for a JVM. */
#include <Rinternals.h>

SEXP divert_stderr(SEXP path);
SEXP restore_stderr(SEXP saved);
SEXP share_one_arena(void);
SEXP windows_jvm(void);
