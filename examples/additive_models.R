# Two additive models. Source this file, and call each function on a data frame with the columns that it names.

# Rent per square metre in Munich (rent99 in the R package gamlss.data), whose categories come as numbers.
rent_guide <- function(flats, tau = c(0.1, 0.5, 0.9)) {
  flats$location <- factor(flats$location, 1:3, c("average", "good", "top"))
  flats$district <- factor(flats$district)
  flats$heating <- flats$cheating == 1
  flats$kitchen <- flats$kitchen == 1
  localqr::lqr_fit(rentsqm ~ area + yearc + location + district + heating + kitchen, flats, tau = tau)
}

# Daily demand for electricity (UKload in the R package qgam). `posan` is the part of the year that has passed.
load_model <- function(days, tau = c(0.1, 0.5, 0.9)) {
  days$date <- as.Date(days$date)
  days$weekday <- factor(format(days$date, "%u"), 1:7, c("Mo", "Tu", "We", "Th", "Fr", "Sa", "Su"))
  days$holiday <- days$holiday == 1
  localqr::lqr_fit(
    demand ~ temp + posan + date + weekday + holiday, days,
    tau = tau, period = c(NA, 1, NA, NA, NA), time = days$date
  )
}
