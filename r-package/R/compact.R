#' A fit without its rows
#'
#' A compact fit can be handed on or served: it holds no row, and its size does not grow with them. It gives the same
#' levels, centiles, intervals, shortfall and terms as its fit, and its bands differ by under 1% of their width. Its
#' plots show no rows. What needs them, such as `fitted`, `summary` or `update`, is an error.
#'
#' It has no call. Of the function in which its formula was written, it keeps only the constants and functions that
#' the formula uses. This is no formal guarantee of privacy: the ends of the data, the labels of categories and groups,
#' and curves that pass close to lone rows remain.
#'
#' @param fit A fit from [lqr_fit()] with the default method.
#' @return A fit.
#' @examples
#' reference <- lqr_compact(lqr_fit(weight ~ Time, ChickWeight))
#' lqr_cdf(reference, data.frame(Time = 10, weight = 80))
#' @export
lqr_compact <- function(fit) {
  require_class(fit, "lqr_fit", "fit")
  compact <- derived_fit(fit, "compact")
  compact$dropped <- fit$dropped
  compact$groups <- fit$groups
  for (part in c("bar", "by_call", "data_columns")) {
    compact[[part]] <- fit[[part]]
  }
  if (!is.null(environment(fit$terms))) {
    used <- setdiff(c(all.names(attr(fit$terms, "predvars")), all.names(fit$by_call)), fit$data_columns)
    environment(compact$terms) <- without_rows(environment(fit$terms), used, fit$n)
  }
  compact
}

is_compact <- function(fit) !is.null(fit$data[["compact"]])

# The core says why a compact fit cannot answer.
require_rows <- function(fit) if (is_compact(fit)) ask(fit, "fitted")

# Stands in for an environment, with only those of the `used` variables that hold no rows. The workspace and packages
# lie above it as before, and R never saves those with an object. `outer` names the functions that led here.
without_rows <- function(env, used, rows, outer = character()) {
  top <- topenv(env, NULL)
  kept <- new.env(parent = top)
  for (name in setdiff(used, outer)) {
    value <- local_value(name, env, top)
    if (typeof(value) == "closure") {
      value <- utils::removeSource(value)
      needed <- setdiff(all.names(as.call(c(quote(c), as.list(value)))), names(formals(value)))
      environment(value) <- without_rows(environment(value), needed, rows, c(outer, name))
      if (name %in% needed) environment(value)[[name]] <- value
    }
    if (is.function(value) || (is.atomic(value) && !is.null(value) && NROW(value) < rows)) kept[[name]] <- value
  }
  kept
}

# NULL unless it is found below `top`.
local_value <- function(name, env, top) {
  while (!identical(env, top) && !identical(env, emptyenv())) {
    if (name %in% names(env)) {
      return(tryCatch(env[[name]], error = function(not_given) NULL))
    }
    env <- parent.env(env)
  }
}
