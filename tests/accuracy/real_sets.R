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
