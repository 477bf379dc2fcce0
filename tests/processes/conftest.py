import localqr
import pytest

FIT = {
    "R": """x <- 1:300; fit <- localqr::lqr_fit(x, x + (x * x) %% 17, tau = 0.75)
        localqr::lqr_save(fit, path <- tempfile())
        cat(sprintf("%.12f", predict(localqr::lqr_load(path), 100)))""",
    "Python": """import localqr; x = range(1, 301)
print("%.12f" % localqr.lqr_fit(x, [v + v * v % 17 for v in x], 0.75).predict(100)[0], end="")""",
}


@pytest.fixture(scope="session")
def first_fit():
    """The code of one fit in each host, which prints the same wherever Java starts."""
    return FIT


@pytest.fixture(scope="session")
def expected():
    x = range(1, 301)
    return f"{localqr.lqr_fit(x, [v + v * v % 17 for v in x], 0.75).predict(100)[0]:.12f}"
