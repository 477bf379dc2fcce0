#' Quantile curves that choose their own smoothness
#'
#' Start with [lqr_fit()], or with `vignette("localqr")`.
#'
#' @references Spokoiny, V., Wang, W. and Haerdle, W. K. (2013). Local Quantile Regression.
#' @keywords internal
#' @useDynLib localqr, .registration = TRUE, .fixes = "C_"
#' @importFrom stats coef fitted formula model.frame nobs predict residuals update
#' @importFrom graphics lines
"_PACKAGE"
