import numpy as np
import pandas as pd
import pytest
from localqr import LqrError, lqr_breaks, lqr_contrast, lqr_fit, lqr_score, lqr_test


@pytest.fixture(scope="module")
def pay():
    random = np.random.default_rng(2)
    table = pd.DataFrame(
        {
            "age": random.uniform(20, 60, 800),
            "sex": random.choice(["f", "m"], 800),
            "year": random.choice([2020, 2021], 800),
        }
    )
    return table.assign(y=table.age / 20 + (table.sex == "m") + random.normal(0, 0.3, 800))


def test_a_reference_may_lack_columns(pay):
    fit = lqr_fit(["age", "sex"], "y", [0.25, 0.75], data=pay)
    at = pd.DataFrame({"age": [30, 40, 50], "sex": "m"})
    table = lqr_contrast(fit, at, {"sex": "f"}).to_pandas()
    assert list(table) == ["x1", "x2", "tau", "estimate", "se", "lower", "upper", "age", "sex"]
    gaps = fit.predict(at) - fit.predict(at.assign(sex="f"))
    assert np.array_equal(table.estimate, gaps.T.ravel())
    assert (
        lqr_contrast(fit, {"age": at.age, "sex": "m"}, at.assign(sex="f")).to_pandas().equals(table)
    )
    assert lqr_contrast(fit, deriv=1, average=True)["term"].to_pylist() == ["age", "age"]
    with pytest.raises(LqrError, match="one for each of the 3 points, but has 2"):
        lqr_contrast(fit, at, at[:2])


def test_a_reference_may_have_one_of_two_keys(pay):
    fit = lqr_fit("age", "y", by=["sex", "year"], data=pay)
    at = pd.DataFrame({"age": 40, "sex": "m", "year": [2020, 2021]})
    gaps = fit.predict(at) - fit.predict(at.assign(sex="f"))
    assert np.array_equal(lqr_contrast(fit, at, {"sex": "f"})["estimate"], gaps)
    assert lqr_test(fit, "equal")["p_value"][0].as_py() < 1e-10
    with pytest.raises(LqrError, match='reference names the group "x, 2020"'):
        lqr_contrast(fit, at, {"sex": "x"})


def test_tests_and_scores_are_tidy(pay):
    fit = lqr_fit(["age", "sex", "year"], "y", [0.25, 0.75], data=pay)
    (row,) = lqr_test(fit, "parallel", "sex").to_pylist()
    assert (row["term"], row["hypothesis"], row["tau"]) == ("sex", "parallel", None)
    assert fit.summary(tests=True).terms.column_names == ["term", "explained", "p_value"]
    score = lqr_score(fit, pay, "year").to_pandas()
    residuals = (pay.y - fit.predict(pay)[:, 1])[pay.year == 2021]
    assert score.iloc[3].tolist() == pytest.approx(
        [
            2021,
            0.75,
            len(residuals),
            np.mean(residuals * (0.75 - (residuals < 0))),
            np.mean(residuals < 0),
        ]
    )
    assert lqr_score(fit, split="sex")["split"].to_pylist() == ["f", "f", "m", "m"]
    with pytest.raises(LqrError, match='data must hold the response "y"'):
        lqr_score(fit, pay.drop(columns="y"))


def test_a_break_keeps_its_date():
    days = np.datetime64("2020-01-01") + np.arange(200)
    y = (np.arange(200) >= 100) + np.random.default_rng(3).normal(0, 0.1, 200)
    jump, kink = lqr_breaks(lqr_fit(days, y, breaks=days[100])).to_pylist()
    assert (jump["x"], jump["given"], kink["kind"]) == (days[100].item(), True, "kink")
    assert jump["estimate"] == pytest.approx(1, abs=0.25)


def test_a_contrast_is_drawn_along_x_and_along_the_levels(pay):
    fit = lqr_fit("age", "y", [0.25, 0.5, 0.75], by="sex", data=pay)
    table = lqr_contrast(fit, {"age": np.linspace(25, 55, 20), "sex": "m"}, {"sex": "f"})
    (axes,) = fit.plot(table).axes
    assert axes.get_xlabel() == "age"
    assert np.array_equal(axes.lines[3].get_ydata(), table["estimate"][40:])
    mean = lqr_contrast(fit, {"age": [30, 50], "sex": "m"}, {"sex": "f"}, average=True)
    (axes,) = fit.plot(mean).axes
    assert list(axes.lines[1].get_xdata()) == [0.25, 0.5, 0.75]
    with pytest.raises(LqrError, match="plot draws 1 to 12 lines"):
        fit.plot(table, along="tau")


def test_unnamed_groups_are_called_as_results_call_them(pay):
    fit = lqr_fit(pay.age.to_numpy(), pay.y.to_numpy(), by=pay.sex.to_numpy())
    named = [lqr_contrast(fit, {"x": 40, key: "m"}, {key: "f"}) for key in ("by", "group")]
    assert named[0] == named[1]
    with pytest.raises(LqrError, match="reference must hold numbers"):
        lqr_contrast(fit, {"x": 40, "by": "m"}, {"x": "f"})


def test_a_split_with_another_index_warns(pay):
    with pytest.warns(UserWarning, match="different indexes"):
        lqr_score(lqr_fit("age", "y", data=pay), pay, pay.sex.sort_values())
