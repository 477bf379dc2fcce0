"""The command, run in this process. tests/install has it as a process of its own."""

import gzip
import io
import os
import signal

import localqr
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from localqr._cli import tables
from localqr._cli.main import main
from pyarrow import feather, parquet

FIT = ["--y", "rent", "--x", "area", "day", "district", "--tau", "0.1", "0.9"]


@pytest.fixture(scope="module")
def rents():
    random = np.random.default_rng(1)
    table = pd.DataFrame(
        {
            "area": random.uniform(20, 160, 150).round(1),
            "day": pd.date_range("2021-01-01", periods=150, freq="3D").date,
            "district": random.choice(["Süd", "Nord; alt", 'a "b",\nc'], 150),
        }
    )
    table["rent"] = (300 + 12 * table.area + random.normal(0, 90, 150)).round(2)
    table.loc[5, "area"] = np.nan
    return table


@pytest.fixture
def run(capsys, tmp_path, monkeypatch, rents):
    """Gives the output, or the message of a command that must end with another status."""
    monkeypatch.chdir(tmp_path)
    rents.to_csv("rents.csv", index=False)
    before = signal.getsignal(signal.SIGTERM)

    def call(*words, status=0):
        found = main(words)
        out, err = capsys.readouterr()
        assert found == status, err
        assert "Traceback" not in err
        return err if status else out

    yield call
    signal.signal(signal.SIGTERM, before)


def write(text, name="other.csv"):
    with open(name, "wb") as file:
        file.write(text.encode() if isinstance(text, str) else text)
    return name


def plain(table, **options):
    return table.to_csv(index=False, **options)


def dated(spelling):
    return lambda t: plain(t.assign(day=[day.strftime(spelling) for day in t.day]))


SPELLINGS = {
    "decimal commas": lambda t: plain(t, sep=";", decimal=","),
    "tabs": lambda t: plain(t, sep="\t"),
    "gzip": lambda t: gzip.compress(plain(t).encode()),
    "byte-order mark": lambda t: plain(t).encode("utf-8-sig"),
    "UTF-16": lambda t: plain(t, sep="\t", lineterminator="\r\n").encode("utf-16"),
    "UTF-16 without a mark": lambda t: plain(t).encode("utf-16-be"),
    "Windows-1252": lambda t: plain(t).encode("cp1252"),
    "carriage returns": lambda t: plain(t, lineterminator="\r"),
    "title": lambda t: "Rents, by district, 2021\n\n,,,\nSaved,2021-03-04,,\n" + plain(t),
    "empty rows and columns": lambda t: plain(t.assign(**{"": ""})[["", *t]]) + ",,,,\n\n",
    "row names": lambda t: t.to_csv(),
    "quotes": lambda t: plain(t, quoting=1),
    "spaces": lambda t: plain(t, sep="|").replace("|", " , "),
    "capitals": lambda t: plain(t.rename(columns=str.upper)),
    "thousands": lambda t: plain(t.assign(rent=t.rent.map("${:,.2f}".format))),
    **{gap: (lambda t, gap=gap: plain(t, na_rep=gap)) for gap in ("NA", "#N/A", ".", "None")},
    **{way: dated(way) for way in ("%d.%m.%Y", "%d/%m/%Y", "%m/%d/%Y", "%b %d, %Y", "%d-%B-%Y")},
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_a_file_as_people_save_it_gives_the_same_fit(run, rents, spelling):
    run("fit", write(SPELLINGS[spelling](rents)), *FIT, "--out", "model.arrow")
    fit = localqr.lqr_fit(["area", "day", "district"], "rent", [0.1, 0.9], data=rents)
    loaded = localqr.lqr_load("model.arrow")
    assert np.array_equal(loaded.predict(rents[6:]), fit.predict(rents[6:]))
    assert (loaded.n, loaded.dropped) == (149, 1)


def test_without_x_all_columns_with_a_name_and_a_value_are_predictors(run, rents):
    summary = run("fit", "rents.csv", *FIT)
    assert "Rows: 149 (1 dropped as missing)" in summary
    parquet.write_table(pa.table(rents), "rents.parquet")
    feather.write_feather(rents, "rents.arrow")
    for name in (write(rents.assign(notes="").to_csv()), "rents.parquet", "rents.arrow"):
        assert run("fit", name, "--y", "rent", "--tau", "0.1", "0.9") == summary


def test_flags_are_the_options_of_lqr_fit(run, rents):
    flags = "--shape area=increasing,convex --period day=91d --bounds 0 inf --cluster district "
    flags += "--smoothness 2 --no-noncrossing --additive --seed 4 --x area day --y rent --out m"
    run("fit", "rents.csv", *flags.split(), "--plot", "m.png")
    with pytest.warns(localqr.LqrWarning, match="clusters"):
        fit = localqr.lqr_fit(
            ["area", "day"],
            "rent",
            data=rents,
            shape={"area": ["increasing", "convex"]},
            period={"day": 91},
            bounds=[0, None],
            cluster="district",
            smoothness=2,
            noncrossing=False,
            additive=True,
            seed=4,
        )
    assert np.array_equal(localqr.lqr_load("m").predict(rents[6:]), fit.predict(rents[6:]))
    assert os.path.getsize("m.png") > 10_000


def test_a_calibration_serves_a_fit(run):
    shown = run("calibrate", "rents.csv", "--x", "area", "--samples", "200", "--out", "c")
    assert run("summary", "c") == shown
    assert "pointwise" in run("fit", "rents.csv", *FIT[:4], "--calibration", "c")
    assert "holds a calibration" in run("predict", "c", "rents.csv", status=1)


def numbers(cells):
    """Older pandas reads neither the last digit nor 1e999."""
    return [float(cell.replace(",", ".")) for cell in cells.dropna()]


def test_predict_keeps_every_row_and_cell(run, rents):
    run("fit", "rents.csv", *FIT[:4], "--by", "district", "--compact", "--out", "m")
    assert "compact" in run("summary", "m")
    given = rents.assign(lower=" =1+1 ", district=["new", *rents.district[1:]])
    out = run("predict", "m", write(plain(given, sep=";", decimal=",")), "--interval", "--centiles")
    cells = pd.read_csv(io.StringIO(out), sep=";", dtype=str)
    assert cells[list(given)].equals(pd.read_csv("other.csv", sep=";", dtype=str))
    assert list(cells)[5:] == ["q0.5", "lqr_lower", "upper", "centile"]
    assert cells.iloc[[0, 5], 5:].isna().all(axis=None)
    assert all("," in cell for cell in cells.iloc[20, 5:])
    fit, row = localqr.lqr_load("m"), given[20:21]
    interval = localqr.lqr_bands(fit, row, type="prediction")
    expected = [*fit.predict(row), *interval["lower"].to_pylist(), *interval["upper"].to_pylist()]
    assert numbers(cells.iloc[20, 5:]) == [*expected, *localqr.lqr_cdf(fit, row)]


def test_predict_goes_through_long_files_in_batches(run, rents):
    run("fit", "rents.csv", *FIT[:4], "--out", "m")
    long = pa.table({"area": np.linspace(30, 150, 2 * tables.BATCH_ROWS + 1)})
    parquet.write_table(long, "long.parquet")
    expected = localqr.lqr_load("m").predict(long).tolist()
    run("predict", "m", "long.parquet", "--out", "scored.parquet")
    assert parquet.read_table("scored.parquet")["q0.5"].to_pylist() == expected
    for name in ("long.parquet", write(plain(long.to_pandas(), sep=";", decimal=","))):
        run("predict", "m", name, "--out", "scored.csv.gz")
        sep, decimal = ";," if name == "other.csv" else ",."
        scored = pd.read_csv("scored.csv.gz", sep=sep, dtype=str)["q0.5"]
        assert numbers(scored) == expected
        assert decimal in scored.iloc[-1]
    assert run("predict", "m", write("area,b\n")) == "area,b,q0.5\n"


def test_limits_in_y_are_censored(run, rents):
    seen = rents.rent.clip(800, 2000)
    signs = np.select([rents.rent < 800, rents.rent > 2000], ["<", "> "], "")
    name = write(plain(rents.assign(rent=signs + seen.astype(str))))
    summary = run("fit", name, *FIT[:4], "--out", "m")
    used = signs[rents.area.notna()]
    assert f"Censored: {sum(used == '<')} on the left, {sum(used == '> ')} on the right" in summary
    out = run("predict", "m", name, "--interval", "--centiles")
    scored = pd.read_csv(io.StringIO(out), dtype=str)
    assert scored.centile.isna().tolist() == list((signs != "") | rents.area.isna())
    assert (min(numbers(scored.lower)), max(numbers(scored.upper))) == (-np.inf, np.inf)
    assert "only y can" in run("fit", name, "--y", "area", status=1)
    with pytest.raises(localqr.LqrError, match="left_censored=y"):
        localqr.lqr_fit("area", "rent", data=pd.read_csv(name))


@pytest.mark.parametrize(
    ("cells", "words", "flags", "values"),
    [
        (["1,234", "2,500", "3,750"], '"1,234"', ["--decimal", "."], [1234, 2500, 3750]),
        (["1,234", "2,500", "3,750"], "--decimal ,", ["--decimal", ","], [1.234, 2.5, 3.75]),
        (["03/04/1970", "01/01/1970", "02/01/1970"], "--dates", ["--dates", "dmy"], [92, 0, 1]),
        (["03/04/70", "01/01/70", "01/13/70"], "two digits", ["--dates", "mdy"], [62, 0, 12]),
    ],
)
def test_an_ambiguous_cell_is_shown_with_its_flag(run, cells, words, flags, values):
    name = write(plain(pd.DataFrame({"x": [1, 2, 3], "y": cells})))
    message = run("fit", name, "--y", "y", status=1)
    assert "line 2" in message
    assert words in message
    run("fit", name, "--y", "y", "--out", "m", *flags)
    assert localqr.lqr_load("m")._data("y").tolist() == values


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("x,y\n1,2\n2,3,4\n3,5\n", "line 3 has 3 cells"),
        ("x,y\n1,2\n\n2\n3,5\n", "line 4 has 1 cell"),
        ("x,y\n1,2\n2,n.d.\n3,5\n", 'line 3 has "n.d."'),
        ("x,y\n1,2\nabout 2,3\n3,5\n", "--categories"),
        ('x,y\n1,2\n2,"3\n3,5\n', "quote that is not closed"),
        ("x,y,y\n1,2,3\n", 'two columns named "y"'),
        ("1,2\n3,4\n", "names the columns"),
        ("", "holds no table"),
        (b"PK\3\4", "workbook"),
        (b"PAR1", "damaged"),
        (gzip.compress(b"x,y\n1,2\n" * 99, mtime=0)[:-12], "cut short"),
        pytest.param("x,y\n1," + "2" * 3_000_000, "passes the limit", id="long line"),
        pytest.param("x," * 20_000 + "y\n1,2\n", "passes the limit", id="wide header"),
    ],
)
def test_bad_data_are_named(run, text, words):
    assert words in run("fit", write(text), "--y", "y", "--out", "m", status=1)
    assert sorted(os.listdir()) == ["other.csv", "rents.csv"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("fit rents.csv", "--y"),
        ("fit rents.csv --y rent --tau 2", "tau must be"),
        ("fit rents.csv --y rent --tua 0.5", "--tua"),
        ("fit rents.csv --y rent --compact", "needs --out"),
        ("fit rents.csv --y rent --delimiter ab", "one character"),
        ("fit rents.csv --y rent --out link", "would replace the input"),
        ("fit rents.csv --y rent --out no/m", "no folder"),
        ("fit rents.csv --y rent --plot rents.doc", "--plot must"),
        ("predict - -", "only one file"),
    ],
)
def test_bad_usage_has_the_status_2(run, words, message):
    os.symlink("rents.csv", "link")
    assert message in run(*words.split(), status=2)


def test_a_failure_leaves_an_earlier_output_as_it_was(run):
    run("fit", "rents.csv", *FIT[:4], "--out", "m")
    write("earlier", "out.csv")
    rows = "area\n" + "50\n" * tables.BATCH_ROWS + "inf\n"
    assert "infinite" in run("predict", "m", write(rows), "--out", "out.csv", status=1)
    assert sorted(os.listdir()) == ["m", "other.csv", "out.csv", "rents.csv"]
    assert os.path.getsize("out.csv") == len("earlier")


def test_only_the_usual_decimal_mark_settles_another_column(run):
    for text in ("version;x;y\n2.1;1;950\n2.1;2;1.010\n", 'list,x,y\n"1,2",1,"2,500"\n'):
        assert "two ways" in run("fit", write(text), "--y", "y", "--x", "x", status=1)
    run("fit", write("x;y\n0,5;1,250\n1;1,250\n2;1,250\n"), "--y", "y", "--out", "m")
    assert localqr.lqr_load("m").predict(1) == 1.25


def test_a_time_of_day_is_a_duration(run):
    rows = "".join(f"{hour}:30,{hour}\n" for hour in range(24))
    run("fit", write("at,y\n" + rows), "--y", "y", "--bandwidth", "2h", "--out", "m")
    scored = run("predict", "m", write("at\n2:00 PM\n"))
    assert float(scored.split(",")[-1]) == pytest.approx(13.5)


def test_a_marked_row_has_no_centile(run, rents):
    name = write(plain(rents.assign(low=np.where(rents.index % 9 == 0, "yes", "no"))[6:]))
    run("fit", name, *FIT[:4], "--left-censored", "low", "--out", "m")
    scored = pd.read_csv(io.StringIO(run("predict", "m", name, "--centiles")))
    assert scored.centile.isna().equals(scored.low == "yes")


def test_mixed_encodings_warn(run, capsys):
    main(["fit", write("x,y\né,1\né,2\n".encode() + b"\xe9,3\n"), "--y", "y"])
    assert "mixes UTF-8" in capsys.readouterr().err
