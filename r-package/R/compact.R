#' A fit without its rows
#'
#' A compact fit can be handed on or served: it holds no table of rows, and its size hardly grows with them. It gives
#' the same levels, centiles, intervals, shortfall and terms as its fit, and bands within 1% of their width.
#' Its plots show no rows. What needs them, such as `fitted`, `summary` or `update`, is an error.
#'
#' It has no call. Of the function in which its formula was written, it keeps only the functions and the small constants
#' that the formula uses. A formula that needs more, as `I(x - mean(local_data$x))` does, is an error.
#'
#' A remainder is grown again, with at least ten rows in each leaf. Its levels are about as accurate, but not the same.
#'
#' This is no formal guarantee of privacy. The ends of the data and the labels of categories and groups remain. Up to
#' about 1,000 rows, the knots of a curve are the values of x, and where rows are sparse, curves pass close to their y.
#'
#' @param fit A fit from [lqr_fit()] with the default method.
#' @return A fit.
#' @examples
#' reference <- lqr_compact(lqr_fit(weight ~ Time, ChickWeight))
#' lqr_cdf(reference, data.frame(Time = 10, weight = 80))
#' @export
lqr_compact <- function(fit) {
  require_class(fit, "lqr_fit", "fit")
  if (is_compact(fit)) {
    return(fit)
  }
  compact <- derived_fit(fit, "compact")
  compact$dropped <- fit$dropped
  if (is_grouped(fit)) compact$groups$group <- fit$groups$group
  for (part in c("bar", "by_call", "mark_calls", "data_columns")) {
    compact[[part]] <- fit[[part]]
  }
  if (!is.null(attr(fit$terms, ".Environment"))) {
    environment(compact$terms) <- formula_environment(fit)
  }
  compact
}

is_compact <- function(fit) !is.null(fit$data[["compact"]])

# The core says why a compact fit cannot answer.
require_rows <- function(fit) if (is_compact(fit)) ask(fit, "fitted")

formula_environment <- function(fit) {
  variables <- lapply(c(as.list(attr(fit$terms, "predvars"))[-1], fit$by_call, fit$mark_calls), all.names)
  # A variable that uses no column of the data took its rows from the environment, and new data replace those.
  replaced <- unlist(Filter(function(names) !any(names %in% fit$data_columns), variables))
  without_rows(environment(fit$terms), setdiff(unlist(variables), fit$data_columns), fit$n, replaced)
}

# Stands in for an environment, with only those of the `used` variables that hold no rows. The workspace and packages
# lie above it as before, and R never saves those with an object. `outer` names the functions that led here.
without_rows <- function(env, used, rows, replaced = character(), outer = character()) {
  top <- topenv(env, NULL)
  kept <- new.env(parent = top)
  for (name in setdiff(used, outer)) {
    for (value in local_value(name, env, top)) {
      if (typeof(value) == "closure") {
        kept[[name]] <- closure_without_rows(value, name, rows, outer)
      } else if (is_small_constant(value, rows)) {
        kept[[name]] <- value
      } else {
        refusal <- paste0(
          "the formula needs ", name, ", which may hold rows, so a compact fit does not keep it; ",
          "compute that part of the formula first, as a column or a number"
        )
        if (!name %in% replaced || NROW(value) < rows) stop_lqr(refusal)
        # Otherwise a variable of the same name in the workspace would silently stand in.
        makeActiveBinding(name, as.function(list(call("stop", refusal, call. = FALSE)), baseenv()), kept)
      }
    }
  }
  kept
}

closure_without_rows <- function(closure, name, rows, outer) {
  closure <- utils::removeSource(closure)
  needed <- setdiff(all.names(as.call(c(quote(c), as.list(closure)))), names(formals(closure)))
  environment(closure) <- without_rows(environment(closure), needed, rows, outer = c(outer, name))
  if (name %in% needed) environment(closure)[[name]] <- closure
  closure
}

is_small_constant <- function(value, rows) {
  typeof(value) != "..." && NROW(value) < rows && length(serialize(value, NULL)) <= 2048
}

# A list of the value, which is empty unless it is found below `top`.
local_value <- function(name, env, top) {
  while (!identical(env, top) && !identical(env, emptyenv())) {
    if (name %in% names(env)) {
      return(tryCatch(list(get(name, env)), error = function(not_given) list()))
    }
    env <- parent.env(env)
  }
  list()
}
