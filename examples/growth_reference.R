# Hands a growth reference to a clinic, without the children that it was made from.
# Source this file, and call the functions on your own data frame.

# Writes two files. "NAME.arrow" is a compact fit, which every host of localqr loads. "NAME.csv" is a plain table of its
# centiles by age and sex, for those who have no Java. `children` has the columns age, sex and height.
write_growth_reference <- function(children, name, ages, centiles = c(3, 10, 25, 50, 75, 90, 97), ...) {
  reference <- localqr::lqr_compact(localqr::lqr_fit(height ~ age | sex, children, ...))
  localqr::lqr_save(reference, paste0(name, ".arrow"))

  table <- expand.grid(age = ages, sex = reference$groups$group)
  table[paste0("P", centiles)] <- signif(predict(reference, table, tau = centiles / 100), 4)
  write.csv(table, paste0(name, ".csv"), row.names = FALSE)
  invisible(table)
}

# At the clinic: adds each patient's centile and z-score.
score_patients <- function(patients, name) {
  reference <- localqr::lqr_load(paste0(name, ".arrow"))
  patients$centile <- 100 * localqr::lqr_cdf(reference, patients)
  patients$z <- qnorm(patients$centile / 100)
  patients
}
