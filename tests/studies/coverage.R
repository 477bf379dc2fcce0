# The coverage tables. Run from the top folder, by `make coverage`.
source("tests/studies/cases/finite.R")
source("tests/studies/cases/coverage.R")
source("tests/studies/cases/laws.R")
cells <- expand.grid(
  noise = names(coverage_noises), curve = names(coverage_curves), method = c("blend", "fixed", "pointwise", "smoothed"),
  stringsAsFactors = FALSE
)
measured <- suppressWarnings(mapply(measure_coverage, cells$method, cells$curve, cells$noise, 50, USE.NAMES = FALSE))
options(width = 120)
print(cbind(cells[3:1], round(t(measured), 3)), row.names = FALSE)

cat("\nSlopes\n")
smooth <- cells[cells$curve != "jump" & cells$method %in% c("blend", "fixed"), ]
slopes <- suppressWarnings(
  mapply(measure_coverage, smooth$method, smooth$curve, smooth$noise, 50, deriv = 1, USE.NAMES = FALSE)
)
print(cbind(smooth[3:1], round(t(slopes), 3)), row.names = FALSE)

cat("\nThe default, on a sine with a period\n")
print(round(measure_coverage("blend", "sine", "constant", 50, period = 1), 3))

cat("\nThe default, on the laws: the mean over their levels\n")
print(round(t(sapply(laws$q, function(q) {
  rowMeans(suppressWarnings(sapply(laws$levels, law_coverage, q = q, samples = 20)))
})), 3))

cat("\nSurfaces, by their number of predictors\n")
print(round(suppressWarnings(sapply(coverage_surfaces, function(surface) {
  sapply(c(`2` = 2, `3` = 3, `4` = 4), surface_coverage, surface = surface, samples = 12)
})), 3))

cat("\nA lognormal y, with one and two predictors\n")
print(lapply(1:2, function(predictors) round(suppressWarnings(skewed_coverage(predictors, 24)), 3)))
