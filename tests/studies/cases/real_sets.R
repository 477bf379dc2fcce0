# The one-predictor data sets, which stay outside the project, in the folder named by LOCALQR_DATA.

real_formulas <- list(
  lidar = logratio ~ range, mcycle = accel ~ times, engel = foodexp ~ income, faithful = eruptions ~ waiting,
  fossil = strontium_ratio ~ age, bone = spnbmd ~ age, igg = igg ~ age, dutch_boys_bmi = bmi ~ age,
  cps1988 = wage ~ experience, diamonds = price ~ carat, wind_turbine = power ~ wind_speed,
  senate = vote ~ margin, hk_returns = cheung_kong ~ clp
)

read_real_set <- function(name) {
  frame <- model.frame(real_formulas[[name]], read.csv(file.path(Sys.getenv("LOCALQR_DATA"), paste0(name, ".csv"))))
  data.frame(x = frame[[2]], y = frame[[1]])
}

real_cells <- function() expand.grid(data = names(real_formulas), tau = c(0.5, 0.9), stringsAsFactors = FALSE)

# The five-fold check loss of `estimate(x, y, tau, at)`. rqss limits each set to 5,000 rows, drawn at random.
real_losses <- function(estimate, cells = real_cells()) {
  cells$loss <- mapply(function(name, tau) {
    rows <- read_real_set(name) # nolint: object_usage_linter.
    set.seed(1)
    if (nrow(rows) > 5000) rows <- rows[sample(nrow(rows), 5000), ]
    folds <- sample(rep_len(1:5, nrow(rows)))
    mean(unlist(lapply(1:5, function(fold) {
      known <- rows[folds != fold, ]
      held <- rows[folds == fold, ]
      found <- estimate(known$x, known$y, tau, pmin(pmax(held$x, min(known$x)), max(known$x)))
      residuals <- held$y - finite(found, paste(name, tau, "fold", fold), nrow(held))
      residuals * (tau - (residuals < 0))
    })))
  }, cells$data, cells$tau)
  cells
}
