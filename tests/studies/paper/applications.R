# Writes Figure 1, the applications and the examples, on the data in LOCALQR_DATA. Usage: applications.R FOLDER
if (!nzchar(Sys.getenv("LOCALQR_DATA"))) {
  message("SKIPPED: Figure 1 and the applications, as LOCALQR_DATA is not set")
  quit()
}
folder <- commandArgs(trailingOnly = TRUE)[1]
for (file in c("cases/finite.R", "paper/tables.R", "paper/figures.R")) source(file.path("tests/studies", file))
for (file in Sys.glob("examples/*_*.R")) source(file)
read_data <- function(name) read.csv(file.path(Sys.getenv("LOCALQR_DATA"), paste0(name, ".csv")))

lidar <- localqr::lqr_fit(logratio ~ range, read_data("lidar"), tau = 0.9, method = "pointwise")
write_png(folder, "lidar", {
  par(mar = c(4.2, 4.2, 1, 1))
  plot(lidar, level = NULL)
})

bone <- read_data("bone")
write_png(folder, "growth-chart", {
  par(mfrow = c(1, 2), mar = c(4.2, 4.2, 2, 2))
  for (visits in split(bone, bone$gender)) {
    growth_chart(visits, "spnbmd", "age", "idnum")
    title(visits$gender[1])
  }
})
turbine <- read_data("wind_turbine")
write_png(folder, "power-curve", power_curve(turbine$wind_speed, turbine$power, range(turbine$power)))

rents <- rent_guide(read_data("rent99"))
write_png(folder, "rent-guide", plot(rents))
print(summary(rents))
demand <- load_model(read_data("ukload"))
write_png(folder, "electricity-demand", plot(demand))
print(summary(demand))

write_png(folder, "centile-chart", {
  par(mar = c(4.2, 4.2, 1, 2.5))
  boys <- centile_chart(read_data("dutch_boys_bmi"), "bmi", "age")
})
by_age <- split(boys$z, cut(boys$age, c(0, 1, 5, 10, 15, Inf)))
z_scores <- t(sapply(by_age, function(z) c(mean = mean(z), sd = sd(z), outside_2 = mean(abs(z) > 2))))

returns <- read_data("hk_returns")
write_png(folder, "value-at-risk", {
  par(mar = c(2.5, 4.2, 1, 1))
  forecasts <- risk_forecasts(returns$hsi)
  plot_risk(forecasts, as.Date(returns$date[forecasts$day]))
})
cases <- expand.grid(tau = c(0.025, 0.01, 0.001), series = names(returns)[-1], stringsAsFactors = FALSE)
backtests <- t(mapply(function(series, tau) backtest(risk_forecasts(returns[[series]], tau)), cases$series, cases$tau))
rownames(backtests) <- paste(cases$series, "at", cases$tau)
write_png(folder, "tail-dependence", plot_tail_dependence(returns, "clp", "cheung_kong"))
distances <- normality_distances(returns)
invisible(finite(list(z_scores, backtests, distances[row(distances) != col(distances)]), "the tables"))
tables <- c(
  markdown_table(round(z_scores, 3), "age"), markdown_table(round(backtests, 2), "series"),
  markdown_table(distances, "response")
)

cities <- c(berlin = "Berlin", hongkong = "Hong Kong, standing in for Kaohsiung")
for (city in names(cities)) {
  daily <- read_data(paste0(city, "_temp_1967_2006"))
  risk <- localqr::lqr_temperature_risk(as.Date(daily$date), daily$temp, method = "pointwise")
  write_png(folder, paste0("temperature-", city), height = 1200, {
    par(oma = c(0, 0, 1.5, 0))
    plot_temperature_risk(risk)
    mtext(cities[[city]], outer = TRUE)
  })
  # The tests leave out the days without a shock, and would so leave out a missing volatility too.
  finite(risk[startsWith(names(risk), "sigma")], paste("the volatility of", city))
  recent <- risk[risk$date >= "2003-01-01", ]
  tests <- finite(cbind(normality_tests(risk), normality_tests(recent)), paste("the tests of", city))
  colnames(tests) <- paste(c("AD", "JB", "KS"), rep(c("1967-2006", "2003-2006"), each = 3))
  tables <- c(tables, markdown_table(round(tests, 4), cities[[city]]))
}
writeLines(tables, file.path(folder, "applications.md"))
writeLines(tables)
