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

# geom_smooth fits each group and panel on its own rows, but hands a vector in method.args to all of them whole.
# The rows of the whole layer are found where ggplot2 holds them, further up the call.
at_rows_of_layer <- function(values, data) {
  if (is.null(values) || !is_layer_data(data) || NROW(values) == nrow(data)) {
    return(values)
  }
  in_ggplot2 <- Filter(function(frame) environmentName(topenv(frame)) == "ggplot2", sys.frames())
  layers <- Filter(is_layer_data, lapply(in_ggplot2, get0, x = "data", inherits = FALSE))
  layer <- Find(function(layer) nrow(layer) == NROW(values), layers)
  is_drawn <- is.finite(layer$x) & is.finite(layer$y) & is.finite(layer[["weight"]] %||% 1)
  own <- which(is_drawn & layer$PANEL == data$PANEL[1] & layer$group == data$group[1])
  if (length(own) != nrow(data)) values else if (is.null(dim(values))) values[own] else values[own, , drop = FALSE]
}

is_layer_data <- function(data) is.data.frame(data) && all(c("x", "y", "PANEL", "group") %in% names(data))

.onLoad <- function(libname, pkgname) {
  register <- function(...) {
    if (exists("predictdf", asNamespace("ggplot2"), inherits = FALSE)) {
      registerS3method("predictdf", "lqr_fit", smooth_line, asNamespace("ggplot2"))
    }
  }
  setHook(packageEvent("ggplot2", "onLoad"), register)
  if (isNamespaceLoaded("ggplot2")) register()
}
