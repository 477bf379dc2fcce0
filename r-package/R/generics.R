#' The formula of a fit, and its update
#'
#' @param x,object A fit from [lqr_fit()].
#' @param ... For `update`, as in [stats::update()].
#' @param env For [stats::as.formula()], which passes it. A formula keeps its own environment.
#' @return `formula` gives the formula, with any groups that were written after `|`. `update` gives a new fit with the
#'   same groups. A fit has no coefficients, so `coef` is an error that says what to call.
#' @examples
#' fit <- lqr_fit(weight ~ Time | Diet, ChickWeight)
#' formula(fit)
#' update(fit, tau = 0.9)
#' @export
formula.lqr_fit <- function(x, ..., env = NULL) {
  reject_dots(...)
  if (is.null(x$terms)) {
    stop_lqr("this fit has no formula, as it was made from x and y, or loaded from a file")
  }
  formula <- x$whole_formula %||% stats::formula(x$terms)
  if (!is.null(x[["bar"]])) {
    formula[[3]] <- call("|", formula[[3]], x[["bar"]])
  }
  formula
}

#' @rdname formula.lqr_fit
#' @export
update.lqr_fit <- function(object, ...) {
  require_rows(object)
  # The call holds the groups as `by`, so the formula to be changed is the one without the bar.
  call <- match.call()
  call[[1]] <- quote(stats::update.default)
  call$object <- list(call = object$call)
  call$object$formula <- object$whole_formula
  call$object$terms <- if (is.null(object$whole_formula)) object$terms
  eval(call, parent.frame())
}

#' @rdname formula.lqr_fit
#' @export
coef.lqr_fit <- function(object, ...) {
  stop_lqr(
    "a local fit has no coefficients; ",
    if (is_additive(object)) "lqr_terms(fit) gives the effect of each predictor, and ",
    "predict(fit, at, deriv = 1) gives the slopes"
  )
}
