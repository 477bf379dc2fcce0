# The table for shapes. Run from the top folder, by `make shapes`.
for (file in c("finite.R", "scoring.R", "shapes.R")) {
  source(file.path("tests/studies/cases", file))
}
source("tests/studies/peers/quantreg.R")
options(warn = -1)
for (tau in c(0.5, 0.9)) {
  cat("\ntau =", tau, "\n")
  print(round(t(sapply(shaped_curves, measure_shape, tau = tau, samples = 50)), 2))
}

cat("\nHow often a false shape gets the warning\n")
false_shapes <- list(
  reversed = list(shape = "decreasing", f = identity),
  wave = list(shape = "increasing", f = function(x) x + 0.6 * sin(2 * pi * x)),
  step = list(shape = "convex", f = shaped_curves$power_curve$f)
)
print(sapply(false_shapes, function(curve) measure_shape(curve, 0.5, 50, peer = NULL)[["warned"]]))
