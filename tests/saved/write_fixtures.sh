#!/usr/bin/env bash
# Writes the fixtures of a new format version into the folder named. Never rewrite an old one.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
mkdir "$1"
cd "$1"
R_LIBS="$root/build/R" Rscript -e '
library(localqr)
set.seed(1)
x <- runif(80)
y <- sin(5 * x) + rnorm(80, sd = 0.2)
methods <- c("blend", "pointwise", "smoothed", "fixed")
all <- c(lapply(methods, function(m) lqr_fit(x, y, c(0.25, 0.5), m)), list(lqr_calibrate(x)))
invisible(Map(lqr_save, all, paste0(c(methods, "calibration"), ".arrow")))
saveRDS(all, "all.rds")
writeLines(sprintf("%.17g", sapply(all[1:4], function(fit) t(predict(fit, c(0.1, 0.5, 0.9))))), "predictions.txt")'
"$root/.venv/bin/python" -c '
import localqr, pathlib, pickle
names = ["blend", "pointwise", "smoothed", "fixed", "calibration"]
pathlib.Path("all.pickle").write_bytes(pickle.dumps([localqr.lqr_load(f"{n}.arrow") for n in names]))'
