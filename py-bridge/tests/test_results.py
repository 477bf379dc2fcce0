import matplotlib
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.feather
import pytest
from localqr import (
    ExtrapolationWarning,
    LqrError,
    lqr_bands,
    lqr_calibrate,
    lqr_fit,
    lqr_load,
    lqr_path,
    lqr_save,
)

matplotlib.use("agg")


def test_shapes_and_tables(wave):
    fit = lqr_fit(*wave, tau=[0.9, 0.1])
    curves = fit.predict([20, 100, 180])
    assert curves.shape == (3, 2)
    assert np.all(curves[:, 0] > curves[:, 1])
    assert fit.predict([]).shape == (0, 2)
    assert pl.DataFrame(lqr_bands(fit, [20, 100, 180]))["estimate"].to_list() == [*curves.T.flat]
    assert lqr_path(fit, [20]).to_pandas()["selected"].sum() == 8
    assert "share_below" in str(fit.summary())


def test_a_warning_points_at_the_caller(wave):
    with pytest.warns(ExtrapolationWarning) as caught:
        lqr_fit(*wave).predict([-1, 500])
    assert [warning.filename for warning in caught] == [__file__]


def test_plots_draw_the_fits_numbers(wave):
    fit = lqr_fit(*wave, method="pointwise")
    above, main = fit.plot().axes
    x, curve = main.lines[0].get_data()
    assert np.array_equal(curve, fit.predict(x))
    path = lqr_path(fit, x).to_pandas()
    assert np.array_equal(above.lines[0].get_ydata(), path["bandwidth"][path["selected"]])
    assert np.array_equal(fit.plot("derivative").axes[0].lines[1].get_ydata(), fit.predict(x, 1))
    critical = fit.plot("critical").axes[0].lines[0].get_ydata()
    assert np.array_equal(critical, fit.calibrations[0].critical_values)
    assert np.mean(fit.plot("check").axes[0].lines[1].get_ydata()) == pytest.approx(0.5, abs=0.1)


def test_labels_stay_text_and_dates_stay_dates(wave, tmp_path):
    days = pd.Series(pd.Timestamp("2020-01-01") + pd.to_timedelta(wave[0], "D"))
    figure = lqr_fit(days, pd.Series(wave[1], name=r"$\cost in $")).plot()
    figure.savefig(tmp_path / "plot.png")
    assert any("2020" in label.get_text() for label in figure.axes[1].get_xticklabels())


def test_the_progress_bar_appears_only_when_asked_for(capsys):
    lqr_calibrate(range(500), samples=3000, seed=101)
    assert capsys.readouterr() == ("", "")
    lqr_calibrate(range(500), samples=3000, seed=102, progress=True)
    assert "%" in capsys.readouterr().err


def test_foreign_newer_and_truncated_files_are_refused(wave, tmp_path):
    path = tmp_path / "fit.arrow"
    lqr_save(lqr_fit(*wave), path)
    sound = path.read_bytes()
    table = pa.ipc.open_file(sound).read_all()
    newer = table.replace_schema_metadata(table.schema.metadata | {b"localqr.format": b"99"})
    for write, message in [
        (lambda: path.write_bytes(sound[:-40]), "damaged or truncated"),
        (lambda: path.write_bytes(b""), "not an Arrow IPC file"),
        (lambda: pa.feather.write_feather(pa.table({"a": [1]}), path), "localqr did not write"),
        (lambda: pa.feather.write_feather(newer, path), "version 99.*upgrade"),
        (path.unlink, "no such file"),
    ]:
        write()
        with pytest.raises(LqrError, match=message):
            lqr_load(path)
