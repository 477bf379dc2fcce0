# The coverage table. Run from the top folder, by `make coverage`.
source("tests/accuracy/coverage.R")
cells <- expand.grid(
  noise = names(coverage_noises), curve = names(coverage_curves), method = c("blend", "fixed", "pointwise", "smoothed"),
  stringsAsFactors = FALSE
)
measured <- suppressWarnings(mapply(measure_coverage, cells$method, cells$curve, cells$noise, 50, USE.NAMES = FALSE))
options(width = 120)
print(cbind(cells[3:1], round(t(measured), 3)), row.names = FALSE)
