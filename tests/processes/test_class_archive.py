"""The cache on disk, in real processes: the archive of classes, and critical values."""

import os
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

# An additive model also runs the oldest of the bundled classes.
FIT = {
    "R": """x <- 1:50; fit <- localqr::lqr_fit(x, x + (x * x) %% 17, additive = TRUE)
        cat(sprintf("%.9f", predict(fit, 20)))""",
    "Python": """import localqr; x = range(1, 51)
fit = localqr.lqr_fit(x, [v + v * v % 17 for v in x], additive=True)
print("%.9f" % fit.predict([20])[0], end="")""",
}
both_hosts = pytest.mark.parametrize("host", FIT)
PATIENCE_SECONDS = 300


@pytest.fixture(scope="module")
def expected(run):
    return run("Python", FIT["Python"], LOCALQR_CACHE="").stdout, ""


@pytest.fixture
def fit(run, expected, host, tmp_path):
    def fit(cache, **changes):
        """Fits without a word, and says whether our classes came from an archive."""
        log = tmp_path / f"{os.urandom(8).hex()}.log"
        options = f"-Xlog:class+load:file={log}"
        done = run(host, FIT[host], LOCALQR_CACHE=cache, JAVA_TOOL_OPTIONS=options, **changes)
        assert (
            done.stdout,
            done.stderr.replace(f"Picked up JAVA_TOOL_OPTIONS: {options}\n", ""),
        ) == expected
        archived = [line for line in log.read_text().splitlines() if "shared objects" in line]
        assert [line for line in archived if ".math3." in line] == []
        return any("org.localqr." in line for line in archived)

    return fit


def finished_archive(cache, unlike=None):
    end = time.monotonic() + PATIENCE_SECONDS
    while time.monotonic() < end:
        files = sorted(cache.iterdir(), key=lambda path: path.suffix)
        if [path.suffix for path in files] == [".jsa", ".tried"] and files[
            0
        ].read_bytes() != unlike:
            return files[0]
        time.sleep(0.2)
    pytest.fail(f"no archive among {files}")


@pytest.mark.parametrize("host", ["Python", pytest.param("R", marks=pytest.mark.slow)])
def test_processes_that_race_leave_one_archive_and_a_damaged_one_is_replaced(fit, tmp_path):
    cache = tmp_path / "new folder"
    with ThreadPoolExecutor() as pool:
        list(pool.map(fit, [cache] * 3))
    archive = finished_archive(cache)
    assert cache.stat().st_mode & 0o777 == 0o700
    # A start marks its archive as used, and removes one that was not.
    unused = cache / "localqr-0-0.jsa"
    unused.touch()
    for path in (archive, unused):
        os.utime(path, (0, 0))
    assert fit(cache)
    assert (archive.stat().st_mtime > 0, unused.exists()) == (True, False)
    a_minute_ago = time.time() - 60
    os.utime(archive, (a_minute_ago, a_minute_ago))
    assert fit(cache)
    assert archive.stat().st_mtime > a_minute_ago + 1

    whole = archive.read_bytes()
    holed = [whole[:at] + bytes(4096) + whole[at + 4096 :] for at in (64, len(whole) // 4)]
    for damaged in (whole[: len(whole) // 4], *holed):
        archive.write_bytes(damaged)
        assert not fit(cache)
    os.utime(next(cache.glob("*.tried")), (0, 0))
    assert not fit(cache)
    finished_archive(cache, unlike=damaged)
    assert fit(cache)


@both_hosts
def test_a_folder_that_is_shared_or_cannot_be_made_is_left_alone(fit, tmp_path):
    shared = tmp_path / "shared"
    shared.mkdir()
    shared.chmod(0o777)
    (tmp_path / "file").touch()
    assert not fit(shared)
    assert not fit(tmp_path / "file" / "folder")
    assert list(shared.iterdir()) == []


CALIBRATE = {
    "R": 'cat(sprintf("%.9f", localqr::lqr_calibrate(1:90, samples = 500)$critical_values))',
    "Python": """import localqr
print(*localqr.lqr_calibrate(range(90), samples=500).critical_values)""",
}


@both_hosts
def test_a_later_process_simulates_only_if_the_critical_values_are_damaged(run, host, tmp_path):
    def calibrate():
        log = tmp_path / f"{os.urandom(8).hex()}.log"
        options = f"-Xlog:class+load:file={log}"
        done = run(host, CALIBRATE[host], LOCALQR_CACHE=tmp_path / "own", JAVA_TOOL_OPTIONS=options)
        return done.stdout, "calibration.Propagation " in log.read_text()

    values, has_simulated = calibrate()
    assert has_simulated
    assert calibrate() == (values, False)
    (kept,) = (tmp_path / "own").glob("*.numbers")
    kept.write_bytes(bytes(8) + kept.read_bytes()[8:])
    assert calibrate() == (values, True)
