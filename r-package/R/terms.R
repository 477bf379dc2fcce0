#' The terms of an additive model
#'
#' What each predictor adds to each level, with the others at their average. A numeric term is 0 on average over the
#' rows, and a categorical one over its categories. The levels also fan out by a spread that is a product over the
#' predictors, so the terms sum to the prediction, up to a constant, only where at most one predictor sets that spread.
#'
#' @inheritParams lqr_path
#' @param fit An additive fit from [lqr_fit()].
#' @param at A data frame with some or all predictors; by default 100 points across each, and every category.
#' @param level The probability that the limits hold; 0.95 by default.
#' @param type `"pointwise"` (the default), or `"uniform"` to cover a whole term at once.
#' @param deriv 0 (the default) for the terms, or 1 for the slopes of the numeric ones.
#' @return A data frame with one row for each term, level and point: `term`, `x` or `category`, `tau`, `estimate`,
#'   `lower` and `upper`. Dates count in days, and times in seconds. A predictor whose gaps were kept has a further
#'   row for them, with neither `x` nor `category`. Pairs come last, named as `a:b`, with their second predictor in `x2`
#'   or `category2`, and their slope along the first. A pair holds only what its two main terms cannot. The remainder
#'   has no rows.
#' @examples
#' fit <- lqr_fit(weight ~ Time + Diet, ChickWeight)
#' subset(lqr_terms(fit), term == "Diet")
#' @export
lqr_terms <- function(fit, at = NULL, level = NULL, by = NULL, type = NULL, deriv = NULL) {
  term_table(fit, ask(fit, "terms", as_points(fit, at), by, level = level, type = type, deriv = deriv))
}

# Its column x holds every predictor, so it keeps plain numbers.
term_table <- function(fit, response) with_group_labels(fit, list2DF(with_texts(response)))

# The columns of a response, with the texts that some of them stand for.
with_texts <- function(response) {
  table <- lapply(response[!startsWith(names(response), "labels.")], missing_as_na)
  labels <- lapply(under_prefix("labels.", response), split_labels)
  table[names(labels)] <- Map(function(texts, numbers) texts[numbers + 1], labels, table[names(labels)])
  table
}

term_ranking <- function(fit, tests = NULL) term_table(fit, ask(fit, "ranking", tests = tests))
