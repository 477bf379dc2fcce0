#!/usr/bin/env bash
# Writes the fixtures that the folder named lacks, with the checkout named second (after `make build spark`).
# That must be a release: the first of its format, or a later one, which adds the folder models-COMMIT.
# What is there is never rewritten.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
root=$(cd "${2:-$here/../..}" && pwd)
export R_LIBS="$root/build/R" PYSPARK_PYTHON="$root/.venv/bin/python" SPARK_LOCAL_IP=127.0.0.1
mkdir -p "$1"
cd "$1"
if [[ ! -e all.rds ]]; then
  Rscript -e '
library(localqr)
set.seed(1)
x <- runif(80)
y <- sin(5 * x) + rnorm(80, sd = 0.2)
methods <- c("blend", "pointwise", "smoothed", "fixed")
all <- c(lapply(methods, function(m) lqr_fit(x, y, c(0.25, 0.5), m)), list(lqr_calibrate(x)))
invisible(Map(lqr_save, all, paste0(c(methods, "calibration"), ".arrow")))
saveRDS(all, "all.rds")
writeLines(sprintf("%.17g", sapply(all[1:4], function(fit) t(predict(fit, c(0.1, 0.5, 0.9))))), "predictions.txt")'
  "$PYSPARK_PYTHON" -c '
import localqr, pathlib, pickle
names = ["blend", "pointwise", "smoothed", "fixed", "calibration"]
pathlib.Path("all.pickle").write_bytes(pickle.dumps([localqr.lqr_load(f"{n}.arrow") for n in names]))'
fi
if [[ ! -e kinds ]]; then
  mkdir kinds
  (
    cd kinds
    Rscript "$here/kinds.R" write >predictions.txt
    "$PYSPARK_PYTHON" "$here/write_kinds.py"
    rm -r parts
  )
fi
models=models-$(git -C "$root" rev-parse --short=7 HEAD)
if [[ ! -e $models ]]; then
  mkdir -p "$models"/{r,python,spark}
  cd "$models"
  {
    LC_ALL=C.UTF-8 Rscript "$here/models.R" write
    "$PYSPARK_PYTHON" "$here/models.py" write
    "$PYSPARK_PYTHON" "$here/spark_models.py" write
  } >answers.txt
fi
