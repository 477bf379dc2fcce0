"""What depends on the locale of an R session, or on its being new."""

import pytest

ACCENTS = """library(localqr); options(warn = 2)
rows <- read.csv("towns.csv", encoding = "%s")
as_term <- lqr_fit(y ~ x + town, rows)
by_town <- lqr_fit(y ~ x | town, rows, bandwidth = 1)
clustered <- suppressWarnings(lqr_fit(y ~ x, rows, cluster = town))
asked <- data.frame(x = 0.5, town = c("Z\\u00fcrich", "Zu\\u0308rich", rows$town[1], "Bern"))
cat(round(c(predict(as_term, asked), predict(by_town, asked))), nrow(by_town$groups), clustered$n)
"""


@pytest.mark.parametrize(
    ("locale", "written", "declared"),
    [("C.UTF-8", "utf-8", "unknown"), ("C", "utf-8", "unknown"), ("C", "latin-1", "latin1")],
)
def test_accents_make_one_label_in_any_locale(run_briefly, tmp_path, locale, written, declared):
    other = "Zu\u0308rich" if written == "utf-8" else "Z\u00fcrich"
    towns = [("Z\u00fcrich", 5), ("Bern", 1), (other, 5)]
    lines = [f"{i / 90},{towns[i % 3][0]},{towns[i % 3][1] + i * 7 % 11 / 99}" for i in range(90)]
    (tmp_path / "towns.csv").write_text("\n".join(["x,town,y", *lines, ""]), written)
    done = run_briefly("R", ACCENTS % declared, tmp_path, LC_ALL=locale)
    assert done.stdout == "5 5 5 1 5 5 5 1 2 90"


def test_a_worker_predicts_without_attaching_the_package(run_briefly):
    code = """fit <- localqr::lqr_fit(dist ~ speed, cars)
    worker <- parallel::makePSOCKcluster(1)
    ask <- function(fit) predict(fit, data.frame(speed = 10))
    cat(identical(parallel::clusterCall(worker, ask, fit)[[1]], ask(fit)))
    parallel::stopCluster(worker)"""
    assert run_briefly("R", code).stdout == "TRUE"
