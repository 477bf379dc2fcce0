# Reads a formula as lm does, and finds its variables.

# They mark terms in other packages' formulas. Some return their argument, which would then pass for a predictor.
foreign_terms <- c("s", "te", "ti", "t2", "lo", "qss", "cluster", "strata", "Error", "offset")

is_call_to <- function(expression, names) is.call(expression) && deparse1(expression[[1]]) %in% names

without_parentheses <- function(expression) {
  if (is_call_to(expression, "(")) without_parentheses(expression[[2]]) else expression
}

# The formula with just the predictors that its terms use, and the expression for the groups. `whole` has its
# interactions too, and `pairs` the numbers of their predictors.
read_formula <- function(formula, by, data, spared) {
  if (length(formula) != 3) {
    stop_formula(formula, "must have a response and predictors, as in y ~ x")
  }
  right <- without_parentheses(formula[[3]])
  if (is_call_to(right, "|")) {
    if (!is.null(by)) {
      stop_lqr("give the groups after | in the formula, or as by, but not both")
    }
    by <- grouping_call(right[[3]], formula)
    formula[[3]] <- right[[2]]
  }
  # A dot stands for the other columns, and groups, clusters and marks are no predictor.
  others <- if ("." %in% all.names(formula)) as.list(data)[setdiff(names(data), c(all.vars(by), spared))]
  terms <- tryCatch(stats::terms(formula, data = others), error = function(error) {
    stop_formula(formula, "cannot be read (", conditionMessage(error), ")")
  })
  check_terms(terms, formula)
  variables <- as.list(attr(terms, "variables"))[-1]
  used <- variables[rowSums(attr(terms, "factors")) > 0]
  lapply(c(variables[1], used), check_variable, formula)
  factors <- attr(terms, "factors")[rowSums(attr(terms, "factors")) > 0, attr(terms, "order") > 1, drop = FALSE]
  pairs <- lapply(seq_len(ncol(factors)), function(k) which(factors[, k] > 0))
  joined <- function(parts, sign) Reduce(function(sum, part) call(sign, sum, part), parts)
  whole <- formula
  whole[[3]] <- joined(c(used, lapply(pairs, function(pair) joined(used[pair], ":"))), "+")
  formula[[3]] <- joined(used, "+")
  list(formula = formula, whole = whole, by = by, pairs = pairs)
}

stop_formula <- function(formula, ...) stop_lqr("the formula ", deparse1(formula), " ", ...)

check_terms <- function(terms, formula) {
  if (!is.null(attr(terms, "offset"))) {
    stop_formula(formula, "has an offset, which localqr does not take; subtract it, as in I(y - z) ~ x")
  }
  if (length(attr(terms, "term.labels")) == 0) {
    stop_formula(formula, "must have a response and predictors, as in y ~ x")
  }
  if (attr(terms, "intercept") == 0) {
    stop_formula(formula, "removes the intercept, which a local fit always has; leave out the - 1 or + 0")
  }
  if (any(attr(terms, "factors")[1, ] > 0)) {
    stop_formula(formula, "has its response among the predictors")
  }
}

check_variable <- function(variable, formula) {
  if (is_call_to(without_parentheses(variable), c("|", "||", "~"))) {
    stop_formula(formula, "has the term ", deparse1(variable), "; the only use of | is for groups, as in y ~ x | g")
  }
  name <- if (is.call(variable)) sub(".*::", "", deparse1(variable[[1]])) else ""
  if (name %in% foreign_terms) {
    known <- get0(name, environment(formula) %||% globalenv(), mode = "function")
    if (is.null(known) || isNamespace(environment(known) %||% emptyenv())) {
      cure <- if (name == "cluster") "give the argument cluster" else "write the plain variable"
      stop_formula(formula, "has the term ", name, "(), which localqr does not take; ", cure)
    }
  }
}

# Any way of joining variables after the bar gives a group for each combination.
grouping_call <- function(expression, formula) {
  terms <- tryCatch(stats::terms(stats::as.formula(call("~", expression))), error = function(error) NULL)
  if (length(attr(terms, "term.labels")) == 0 || !is.null(attr(terms, "offset"))) {
    stop_formula(formula, "must name the groups after |")
  }
  keys <- as.list(attr(terms, "variables"))[-1][rowSums(attr(terms, "factors")) > 0]
  lapply(keys, check_variable, formula)
  if (length(keys) == 1) keys[[1]] else as.call(c(quote(list), keys))
}

# Evaluates code that reads the variables in `expressions`. If it fails for want of one, says which there are.
naming_columns <- function(code, expressions, data, env, table = "data") {
  tryCatch(code, error = function(error) {
    is_known <- function(name) name %in% names(data) || !is.function(get0(name, env, ifnotfound = identity))
    absent <- Filter(Negate(is_known), setdiff(unlist(lapply(expressions, all.vars)), "."))
    if (length(absent) > 0 && is.list(data)) {
      stop_no_column(table, absent[1], names(data))
    }
    stop_lqr(conditionMessage(error))
  })
}

# The arguments with a value for each row, which are looked up in the data first.
row_arguments <- function(expressions, data, env) {
  values <- naming_columns(lapply(expressions, eval, data, env), expressions, data, env)
  rows <- values$subset
  if (is.double(rows) && any(rows != round(rows), na.rm = TRUE)) {
    stop_lqr("the third argument is subset, which picks rows; to give levels, write tau = ", deparse1(rows))
  }
  for (name in setdiff(names(values), "subset")) {
    refuse_quoted(name, values[[name]], data)
  }
  values
}

refuse_quoted <- function(name, texts, data) {
  if (is.character(texts) && length(texts) != NROW(data) && all(texts %in% names(data))) {
    columns <- lapply(texts, as.name)
    cure <- if (length(columns) == 1) columns[[1]] else as.call(c(quote(list), columns))
    stop_lqr(name, " takes a column without quotes; write ", name, " = ", deparse1(cure, backtick = TRUE))
  }
}

# A term of a formula may itself be a matrix.
flat_columns <- function(frame) {
  parts <- Map(function(values, name) {
    columns <- split_columns(values)
    stats::setNames(columns, if (length(columns) == 1) name else paste0(name, seq_along(columns)))
  }, frame, names(frame))
  list2DF(do.call(c, unname(parts)))
}
