# geom_smooth asks a model for its line through a generic that ggplot2 does not export.

smooth_line <- function(model, xseq, se, level) {
  if (length(model$tau) > 1) {
    stop_lqr(
      "geom_smooth draws one line; for several levels, write geom_quantile(method = lqr_fit, formula = y ~ x, ",
      "quantiles = ", deparse1(model$tau), ")"
    )
  }
  NextMethod()
}

.onLoad <- function(libname, pkgname) {
  register <- function(...) {
    if (exists("predictdf", asNamespace("ggplot2"), inherits = FALSE)) {
      registerS3method("predictdf", "lqr_fit", smooth_line, asNamespace("ggplot2"))
    }
  }
  setHook(packageEvent("ggplot2", "onLoad"), register)
  if (isNamespaceLoaded("ggplot2")) register()
}
