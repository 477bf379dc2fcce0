"""Files that other tools rewrote, and the permissions of those that localqr writes."""

import os
import stat
import struct
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from localqr import LqrError, lqr_fit, lqr_load, lqr_save
from pyarrow import feather

LAUNCHER = Path(__file__).parents[2] / "build" / "localqr-script"
X = np.arange(40.0)
# Root may write to any file, unless it gives up that right.
AS_A_USER = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []


@pytest.fixture(scope="module")
def fit():
    return lqr_fit(X, np.where(X == 3, np.nan, np.sin(X)))


@pytest.fixture
def saved(fit, tmp_path):
    lqr_save(fit, tmp_path / "fit.arrow")
    return feather.read_table(tmp_path / "fit.arrow", memory_map=False)


def rewritten(table, batches=None, opener=pa.ipc.new_file, **options):
    sink = pa.BufferOutputStream()
    with opener(sink, table.schema, options=pa.ipc.IpcWriteOptions(**options)) as writer:
        for batch in table.to_batches() if batches is None else batches:
            writer.write_batch(batch)
    return sink.getvalue().to_pybytes()


def retyped(table, kind):
    return table.cast(
        pa.schema([(name, kind) for name in table.schema.names], table.schema.metadata)
    )


def mode_of(path):
    return stat.S_IMODE(path.stat().st_mode)


def test_a_rewritten_fit_is_read(fit, saved):
    (row,) = saved.to_batches()
    for contents in [
        rewritten(retyped(saved, pa.list_(pa.float64()))),
        rewritten(saved, [row.slice(0, 0), row, row.slice(1, 0)]),
        rewritten(saved.select(saved.schema.names[::-1])),
        rewritten(saved, use_legacy_format=True),
    ]:
        np.testing.assert_array_equal(lqr_load(contents).predict(X), fit.predict(X))


def test_a_rewritten_fit_that_cannot_be_read_is_refused_by_name(saved):
    with_null = pa.array([[1.0, None]], pa.large_list(pa.float64()))
    for contents, message in [
        (rewritten(saved, compression="lz4"), "compressed with lz4"),
        (rewritten(saved, compression="zstd"), "compressed with zstd"),
        (rewritten(saved, opener=pa.ipc.new_stream), "an Arrow IPC stream"),
        (rewritten(retyped(saved, pa.list_(pa.float32()))), '"data.x" has type List of Float32'),
        (rewritten(saved.append_column("index", [[0]])), '"index" has type Int'),
        (rewritten(saved.set_column(1, "data.y", with_null)), '"data.y" has nulls'),
        (rewritten(saved, saved.to_batches() * 2), "has 2 rows"),
        (rewritten(saved, []), "has 0 rows"),
    ]:
        with pytest.raises(LqrError, match=message):
            lqr_load(contents)


@pytest.mark.parametrize("mask", [0o077, 0o002, 0o027])
def test_a_new_file_obeys_the_mask_of_the_moment(fit, tmp_path, mask):
    before = os.umask(mask)
    try:
        lqr_save(fit, tmp_path / "fit.arrow")
    finally:
        assert os.umask(before) == mask
    assert mode_of(tmp_path / "fit.arrow") == 0o666 & ~mask


def test_a_folders_default_access_list_holds_instead_of_the_mask(fit, tmp_path):
    # Version 2, and then reading and writing for the owner and the group, and nothing for others.
    entries = [struct.pack("<HHi", tag, rights, -1) for tag, rights in [(1, 6), (4, 6), (32, 0)]]
    try:
        os.setxattr(tmp_path, "system.posix_acl_default", struct.pack("<I", 2) + b"".join(entries))
    except OSError:
        pytest.skip("this file system has no access lists")
    lqr_save(fit, tmp_path / "fit.arrow")
    assert mode_of(tmp_path / "fit.arrow") == 0o660


def test_links_are_followed_and_a_replaced_file_keeps_its_access(fit, tmp_path):
    link, target = tmp_path / "latest", tmp_path / "fit.arrow"
    link.symlink_to(target.name)
    lqr_save(fit, link)
    owner = (4321, 4322) if os.geteuid() == 0 else (os.geteuid(), os.getegid())
    os.chown(target, *owner)
    target.chmod(0o660)
    lqr_save(fit, link)
    assert link.is_symlink()
    assert (mode_of(target), target.stat().st_uid, target.stat().st_gid) == (0o660, *owner)
    (tmp_path / "loop").symlink_to("loop")
    with pytest.raises(LqrError, match="too many levels of symbolic links"):
        lqr_save(fit, tmp_path / "loop")


SAVING = {
    "R": (
        ["Rscript"],
        """fit <- localqr::lqr_fit(1:9, 1:9, bandwidth = 4); Sys.umask("077")
        localqr::lqr_save(fit, "new.arrow")
        tryCatch(localqr::lqr_save(fit, "kept.arrow"), lqr_input_error = conditionMessage)""",
    ),
    "Python": (
        [sys.executable],
        """import os, localqr
fit = localqr.lqr_fit(range(9), range(9), bandwidth=4); os.umask(0o077)
localqr.lqr_save(fit, "new.arrow")
try: localqr.lqr_save(fit, "kept.arrow")
except localqr.LqrError as error: print(error)""",
    ),
}


@pytest.mark.parametrize("host", SAVING)
def test_each_host_spares_a_read_only_file_and_obeys_its_mask(run_briefly, tmp_path, host):
    command, code = SAVING[host]
    script, kept = tmp_path / "save", tmp_path / "kept.arrow"
    script.write_text(code)
    kept.write_text("precious")
    kept.chmod(0o444)
    done = run_briefly([*AS_A_USER, *command, script], cwd=tmp_path)
    assert "kept.arrow: permission denied" in done.stdout
    assert kept.read_text() == "precious"
    assert mode_of(tmp_path / "new.arrow") == 0o600


def test_scripts_refuse_by_name_the_tables_that_they_would_misread(run_briefly, tmp_path):
    months = pd.period_range("2020-01", periods=2, freq="M")
    pd.DataFrame({"c": months}).to_feather(tmp_path / "period")
    flags = pa.ExtensionArray.from_storage(pa.bool8(), pa.array([0, 5], pa.int8()))
    feather.write_feather(pa.table({"c": flags}), tmp_path / "flags")
    pl.DataFrame({"c": [1]}, {"c": pl.Int128}).write_ipc(tmp_path / "wide")
    pl.DataFrame({"c": [[1]]}, {"c": pl.List(pl.UInt128)}).write_ipc(tmp_path / "nested")
    pl.DataFrame({"c": [1]}).write_ipc_stream(tmp_path / "stream")
    (tmp_path / "cut").write_bytes((tmp_path / "period").read_bytes()[:-30])
    expected = {
        "period": 'column "c" has the extension type pandas.period',
        "flags": 'column "c" has the extension type arrow.bool8',
        "wide": 'column "c" has type Int128',
        "nested": 'column "c" has type UInt128',
        "stream": "an Arrow IPC stream",
        "cut": "damaged",
    }
    # A dictionary of times keeps its kind: it is converted into the days of a fit.
    days = np.datetime64("2020-01-01") + np.arange(9)
    times = pa.array(days[::-1].astype("M8[s]")).dictionary_encode()
    feather.write_feather(pa.table({"c": days, "time": times, "y": range(9)}), tmp_path / "days")
    (tmp_path / "read.js").write_text(
        """for (const name of scriptArgs) {
          try { console.log(lqr_read_table(name).c); } catch (error) { console.log(error.message); }
        }
        const { c, time, y } = lqr_read_table("days");
        console.log(lqr_fit(c, y, { bandwidth: 4 }).predict(time)[3].toFixed(3));"""
    )
    *lines, dated = run_briefly([LAUNCHER, "read.js", *expected], cwd=tmp_path).stdout.splitlines()
    for line, message in zip(lines, expected.values(), strict=True):
        assert message in line
    assert dated == "5.000"
