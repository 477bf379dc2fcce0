# The worked examples of docs/inference.md. Usage: inference_examples.R FOLDER
library(localqr)
data_in <- function(variable, file) {
  if (!nzchar(Sys.getenv(variable))) stop(variable, " must name the folder that holds ", file)
  read.csv(file.path(Sys.getenv(variable), file))
}

cps <- data_in("LOCALQR_TABLES", "AER-CPS1988.csv.xz")
names(cps) <- c("wage", sub("x_", "", names(cps)[-1]))
cps$ethnicity <- sub("^c", "", cps$ethnicity)
fit <- lqr_fit(log(wage) ~ ., cps, tau = c(0.1, 0.25, 0.5, 0.75, 0.9))
men <- subset(cps, ethnicity == "afam")
gaps <- lqr_contrast(fit, men, data.frame(ethnicity = "cauc"), average = TRUE)
print(gaps, digits = 2)
print(lqr_contrast(fit, men, data.frame(ethnicity = "cauc"), average = TRUE, versus = 0.5), digits = 2)
print(subset(lqr_contrast(fit, deriv = 1, average = TRUE), term == "education"), digits = 2)

fit <- lqr_fit(spnbmd ~ age | gender, data_in("LOCALQR_DATA", "bone.csv"), cluster = idnum)
print(lqr_test(fit, "equal"))
boys <- data.frame(age = seq(10, 24, 0.25), gender = "male")
leads <- lqr_contrast(fit, boys, data.frame(gender = "female"), type = "uniform")
print(with(leads, rbind(girls = range(x[upper < 0]), boys = range(x[lower > 0]))))

print(lqr_breaks(lqr_fit(vote ~ margin, data_in("LOCALQR_DATA", "senate.csv"), breaks = 0)), digits = 2)

png(file.path(commandArgs(trailingOnly = TRUE)[1], "contrasts.png"), 1000, 400, res = 100)
par(mfrow = c(1, 2), mar = c(4, 4, 1, 1))
plot(gaps, ylab = "gap in log wages", ylim = c(-0.35, 0))
plot(leads, ylab = "boys less girls")
invisible(dev.off())
