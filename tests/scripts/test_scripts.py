"""GraalVM scripts against R, CPython and rq."""

import re
import subprocess
from decimal import Decimal
from pathlib import Path

import localqr
import numpy as np
import pyarrow as pa
import pytest
from localqr import lqr_bands, lqr_calibrate, lqr_fit, lqr_load
from pyarrow import feather

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
LAUNCHER = ROOT / "build" / "localqr-script"
AT = [0.1, 0.5, 0.9]
FROM_R = """data <- read.table("data.txt"); x <- data[[1]]; y <- data[[2]]; at <- c(0.1, 0.5, 0.9)
    fit <- localqr::lqr_fit(x, y); localqr::lqr_save(fit, "from_r.arrow")
    kernel <- function(a) pmax(0, 1 - ((x - a) / 0.2)^2)
    local_rq <- function(a) coef(quantreg::rq(y ~ I(x - a), 0.75, weights = kernel(a)))
    cat(sprintf("%.17g", c(predict(fit, at), t(sapply(at, local_rq)))))"""


@pytest.fixture
def table(tmp_path):
    random = np.random.default_rng(1)
    x = random.random(1000)
    y = np.sin(6 * x) + random.standard_normal(1000)
    table = pa.table(
        {
            "x": pa.array(x, mask=np.arange(1000) == 3),
            "y": y,
            "count": random.integers(1, 4, 1000),
            "label": pa.array(["=1+1", "\N{DEGREE SIGN}C", None, "7"] * 250).dictionary_encode(),
            "day": np.datetime64("2020-01-01") + np.arange(1000),
        }
    )
    feather.write_feather(table, tmp_path / "data.arrow", chunksize=300)
    np.savetxt(tmp_path / "data.txt", np.delete(np.column_stack([x, y]), 3, axis=0))
    return table


@pytest.mark.parametrize("language", ["js", "py"])
def test_a_script_agrees_with_the_other_hosts(run_briefly, table, tmp_path, language):
    from_r, rq_values, rq_slopes = np.array(
        run_briefly("R", FROM_R, tmp_path).stdout.split(), float
    ).reshape(3, 3)
    done = run_briefly([LAUNCHER, HERE / f"same_fits.{language}", "data.txt"], cwd=tmp_path)
    results = feather.read_table(tmp_path / "results.arrow")

    fixed = lqr_fit("x", "y", 0.75, bandwidth=0.2, data=table)
    upper, lower = lqr_fit("x", "y", [0.75, 0.25], weights="count", data=table).predict(AT).T
    calibration = lqr_calibrate("x", 0.75, samples=300, data=table)
    with pytest.warns(localqr.LqrWarning, match="contradict"):
        shaped = lqr_fit(
            "x",
            "y",
            data=table,
            shape=["decreasing", "convex"],
            bounds=[-9, None],
            cluster="label",
            time="x",
        )
    named = {"x": table["x"], "kind": [f"k{k}" for k in table["count"].to_pylist()]}
    additive, kinds = lqr_fit(named, table["y"]), {"x": AT, "kind": ["k3", "k1", "k2"]}
    paired = lqr_fit(named, table["y"], interactions="x:kind")
    gappy = named | {"kind": [None if kind == "k1" else kind for kind in named["kind"]]}
    product = lqr_fit(gappy, np.abs(table["y"]), link="log", missing="keep")
    gaps = product.predict({"x": [0.1, None, np.nan], "kind": [None, "k2", None]})
    assert np.isfinite(gaps).all()
    by_count = lqr_fit("x", "y", by="count", data=table)
    with pytest.warns(localqr.LqrWarning, match="missing"):
        score = localqr.lqr_score(additive, named | {"y": table["y"]}, "kind")
    cut = lqr_fit("x", "y", data=table, breaks=[0.3, 0.6])
    marks = np.array(table["count"]) == 1
    censored = lqr_fit("x", "y", [0.1, 0.2, 0.3], data=table, right_censored=marks)
    with pytest.warns(localqr.LqrWarning, match="missing"):
        seen = localqr.lqr_score(censored, table.append_column("right_censored", [marks]))
    expected = {
        "censored": seen["loss"],
        "contrast": localqr.lqr_contrast(additive, kinds, {"kind": "k1"}, type="uniform")["upper"],
        "between": localqr.lqr_contrast(by_count, {"x": 0.5}, {"count": 1})["se"],
        "test": localqr.lqr_test(by_count, "linear", "x")["p_value"],
        "summary": by_count.summary(tests=True).terms["p_value"],
        "jumps": localqr.lqr_breaks(cut, 0.9)["lower"][1:],
        "score": score["loss"],
        "validated": localqr.lqr_score(by_count, split="count")["loss"],
        "gaps": gaps,
        "pair": localqr.lqr_terms(paired, kinds)["upper"][6:],
        "broken": lqr_fit("x", "y", data=table, smoothness=2, breaks=[0.3, 0.6]).predict(AT),
        "term_slope": localqr.lqr_terms(additive, kinds, type="uniform", deriv=1)["upper"],
        "additive": additive.predict(kinds),
        "term": localqr.lqr_terms(additive, kinds)["upper"][3:],
        "beyond": shaped.predict([-1, 0.5, 50], extrapolate="linear"),
        "slope_band": lqr_bands(shaped, AT, deriv=1)["lower"],
        "other_level": shaped.predict(AT, tau=0.999),
        "centile": localqr.lqr_cdf(shaped, AT, 0.5),
        "shortfall": localqr.lqr_shortfall(shaped, AT, 0.2, "upper"),
        "interval": lqr_bands(shaped, AT, type="prediction")["upper"],
        "upper": upper,
        "lower": lower,
        "fixed": rq_values,
        "slope": rq_slopes,
        "band": lqr_bands(fixed, AT, 0.9)["upper"],
        "selected": lqr_fit("x", "y", calibration=calibration, data=table).predict(AT),
        "slope2": lqr_fit(["x", "count"], "y", bandwidth=2, data=table).predict(
            {"x": AT, "count": [1, 2, 3]}, 1
        )[:, 1],
        "grouped": lqr_fit("x", "y", by="count", bandwidth=0.3, data=table).predict(
            AT, by=[1, 2, 3]
        ),
        "compact": localqr.lqr_cdf(additive, kinds, 0.5),
        "loaded": from_r,
    }
    for name, values in expected.items():
        np.testing.assert_allclose(results[name], values, rtol=1e-12, atol=1e-12, err_msg=name)
    assert np.array_equal(lqr_load(tmp_path / "from_script.arrow").predict(AT), results["fixed"])
    echo = feather.read_table(tmp_path / "echo.arrow")
    assert echo.to_pydict() == table.select(["x", "label"]).to_pydict()

    level, misspelt, text, foreign, warning = done.stdout.splitlines()
    with pytest.raises(localqr.LqrError) as in_cpython:
        lqr_fit("x", "y", 2, data=table)
    assert level == str(in_cpython.value)
    assert misspelt.startswith('there is no option "tua"')
    assert text.startswith("y must hold numbers")
    assert "parted by spaces" in foreign
    assert "beyond the range" in warning
    assert done.stderr == ""


READS_TEXT = {
    "js": """const t = lqr_read_table("lab.csv", { dates: "dmy" });
        console.log(t.day[1], t.level[0], String(lqr_fit(t.day, t.level, { tau: 0.8 })));""",
    "py": """t = lqr_read_table("lab.csv", dates="dmy")
print(int(t["day"][1]), t["level"][0], lqr_fit(t["day"], t["level"], 0.8))""",
}


@pytest.mark.parametrize("language", READS_TEXT)
def test_a_script_reads_text_with_limits(run_briefly, tmp_path, language):
    rows = [f"{i % 12 + 1}/01/1970;{f'{i},5' if i % 4 else '<0,25'}\n" for i in range(40)]
    (tmp_path / "lab.csv").write_text("Süd\n\nday;level\n" + "".join(rows), "utf-16")
    (tmp_path / f"read.{language}").write_text(READS_TEXT[language])
    printed = run_briefly([LAUNCHER, f"read.{language}"], cwd=tmp_path).stdout
    assert printed.startswith("1 <0.25 Local")
    assert "Censored: 10 on the left" in printed


@pytest.mark.parametrize(
    ("name", "code", "message"),
    [
        ("bad.js", "\nlqr_fit([1], [1, 2])", "bad.js:2: LqrError: x has 1 values and y has 2"),
        ("bad.py", "\nlqr_fit([1], [1, 2])", "x has 1 values and y has 2"),
        ("third.js", "\nlqr_contrast(lqr_fit([1, 2, 3], [1, 2, 4]), 2, { deriv: 1 })", "fourth"),
        ("syntax.js", "\nlqr_fit(;", "SyntaxError"),
    ],
)
def test_an_uncaught_error_names_the_file_and_line(tmp_path, name, code, message):
    (tmp_path / name).write_text(code)
    done = subprocess.run([LAUNCHER, name], cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (1, "")
    assert done.stderr.startswith(f"{name}:2: ")
    assert message in done.stderr
    assert "org.localqr" not in done.stderr


def write_awkward_files(folder):
    for width in (32, 64):
        decimals = pa.array([Decimal("1.5"), Decimal("-2")], getattr(pa, f"decimal{width}")(5, 1))
        feather.write_feather(pa.table({"c": decimals}), folder / f"decimal{width}.arrow")
    batches = [
        pa.record_batch({"c": pa.DictionaryArray.from_arrays(codes, labels)})
        for codes, labels in (([0, 1], ["a", "b"]), ([2, 0], ["a", "b", "c"]))
    ]
    deltas = pa.ipc.IpcWriteOptions(emit_dictionary_deltas=True)
    with pa.ipc.new_file(folder / "deltas.arrow", batches[0].schema, options=deltas) as writer:
        for batch in batches:
            writer.write_batch(batch)
    return ["decimal32.arrow", "decimal64.arrow", "deltas.arrow"]


@pytest.mark.parametrize("language", ["js", "py"])
def test_dates_and_names_mean_the_same_in_scripts(run, tmp_path, language):
    days = np.arange(100)
    day = np.datetime64("2020-01-01") + days
    table = pa.table(
        {
            "day": day,
            "time": day.astype("M8[s]"),
            "lag": days.astype("m8[D]").astype("m8[ms]"),
            "y": days,
            "other": np.cos(days),
        }
    )
    feather.write_feather(table, tmp_path / "dated.arrow")
    localqr.lqr_save(lqr_fit("day", "y", data=table), tmp_path / "from_python.arrow")
    done = run([LAUNCHER, HERE / f"kinds.{language}", *write_awkward_files(tmp_path)], cwd=tmp_path)
    numbers, warnings, text, *files = done.stdout.splitlines()
    assert numbers == "10.500 10.000 10.500 10.500 10.500 7.000 20.000 70.000"
    assert re.search("no progress bar.*night, but the fit was made on day", warnings)
    assert re.search(r"row 3 \(counting from 1\) has .n/a", text)
    if language == "js":
        assert 'column "c" has type decimal32' in files[0]
        assert 'column "c" has type decimal64' in files[1]
        assert files[2] == "a b c a"


@pytest.mark.parametrize("language", ["js", "py"])
def test_names_are_matched_and_results_print(run, tmp_path, language):
    row = np.arange(120)
    x, hour = np.random.default_rng(2).random((2, 120)) * [[1], [24]]
    y = x + np.sin(hour * np.pi / 12) + 10 * (row % 2) + 100 * (row >= 60)
    naive = pa.array(np.datetime64("2020-01-01T00:00:00") + 3600 * row)
    columns = {"x": x, "hour": hour, "y": y, "size": [10, 9, 100] * 40, "naive": naive}
    columns["day"] = np.datetime64("2020-01-01") + row // 60
    columns |= {"id": 2**60 + row % 2, "hash": 2**60 * (row % 2)}
    zoned = naive.cast(pa.timestamp("s", "Europe/Zurich"))
    feather.write_feather(pa.table(columns | {"zoned": zoned}), tmp_path / "named.arrow")
    localqr.lqr_save(lqr_fit({"log(x)": np.log(x)}, y, bandwidth=9), tmp_path / "logged.arrow")
    done = run([LAUNCHER, HERE / f"names.{language}"], cwd=tmp_path)
    lines = done.stdout.split("\n", 8)
    answers, groups, warnings, named, days, of_rows, ids, logged, printed = lines
    assert logged == "at has no names, so it was read as values of log(x)"
    assert of_rows == answers
    assert ids.startswith(f"{2**60} {2**60 + 1} by holds numbers beyond 2^53")
    assert days.lower() == "2020-01-01 2020-01-02 true 2"
    assert named == "7 0.25 0.25 7 7 0.25 0.25 7 7 0.25 7 7"
    own = (row % 2 == 1) & (row < 60)
    expected = (
        lqr_fit(x[own], y[own], bandwidth=9).predict([0.5]),
        lqr_fit(np.c_[x, hour], y, period=[None, 24], bandwidth=2).predict([[0.5, 3]]),
    )
    assert answers == " ".join(f"{values[0]:.6f}" for values in expected)
    assert groups == "9 10 100"
    assert re.fullmatch("at has no time zone, but [^|]*Europe/Zurich[^|]*", warnings)
    assert re.search("Groups: 4.*share_below.*Calibration for tau 0.5", printed, re.S)


@pytest.mark.parametrize("language", ["js", "py"])
def test_an_unknown_column_lists_the_nearest_first(table, tmp_path, language):
    script = tmp_path / f"unknown.{language}"
    script.write_text('lqr_fit([1, 2, 3], lqr_read_table("data.arrow")["Counts"])')
    done = subprocess.run([LAUNCHER, script], cwd=tmp_path, capture_output=True, text=True)
    assert "has no column Counts; its columns are count, " in done.stderr


def test_help(run):
    assert "lqr_fit(x, y, {tau: 0.9})" in run([LAUNCHER, "--help"]).stdout


def test_the_javascript_example_on_a_million_rows(run, tmp_path):
    done = run([LAUNCHER, ROOT / "examples/scripts/million.js", tmp_path / "bands.arrow"])
    assert "1000000 fitted values" in done.stdout
    bands = feather.read_table(tmp_path / "bands.arrow").to_pandas()
    np.testing.assert_allclose(bands["estimate"], np.sin(6 * bands["x"]) + 0.9, atol=0.05)


def test_the_python_example(run, table, tmp_path):
    example = ROOT / "examples/scripts/flag_outliers.py"
    done = run([LAUNCHER, example, "data.arrow", "x", "y", "out.arrow"], cwd=tmp_path)
    flagged = feather.read_table(tmp_path / "out.arrow")
    assert "of 999 rows are unusual; 1 were incomplete" in done.stdout
    assert 10 <= sum(flagged["unusual"].to_pylist()) <= 30
    assert flagged["day"][0].as_py() == 18262


def test_a_million_rows_in_python(run, tmp_path):
    x = np.arange(1e6)
    feather.write_feather(pa.table({"x": x}), tmp_path / "x.arrow", compression="zstd")
    code = """x = lqr_read_table("x.arrow")["x"]
fitted = lqr_fit(x, x).fitted()
print(fitted.format, round(fitted[-1]))
import os
os.umask(0o077)
lqr_save(lqr_fit(x[:9], x[:9], bandwidth=4), "private-fit")
lqr_write_table({"x": x[:9]}, "private-table")"""
    (tmp_path / "big.py").write_text(code)
    assert run([LAUNCHER, "big.py"], cwd=tmp_path).stdout == "d 999999\n"
    assert [file.stat().st_mode & 0o777 for file in tmp_path.glob("private-*")] == [0o600] * 2
