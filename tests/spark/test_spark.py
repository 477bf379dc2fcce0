import importlib.util
import json
import shutil
import sys
import zipfile
from pathlib import Path

import pytest

SCRIPT = Path(__file__).with_name("on_spark.py")
SUBMIT = Path(sys.executable).with_name("spark-submit")
ZIPPED = ["--py-files", "localqr_spark.zip"]


@pytest.mark.parametrize(
    ("command", "executors"),
    [
        ([SUBMIT, "--master", "local[2,3]", "--jars", "users.jar", *ZIPPED, SCRIPT], ["driver"]),
        pytest.param(
            [sys.executable, SCRIPT, "local-cluster[2,1,1024]"], ["0", "1"], marks=pytest.mark.slow
        ),
    ],
    ids=["submitted", "cluster"],
)
def test_spark_equals_one_machine_even_after_retries(run, tmp_path, command, executors):
    zipfile.ZipFile(tmp_path / "users.jar", "w").close()
    package = Path(importlib.util.find_spec("localqr_spark").origin).parent
    shutil.make_archive(tmp_path / "localqr_spark", "zip", package.parent, package.name)
    done = run(
        command,
        cwd=tmp_path,
        PYSPARK_PYTHON=sys.executable,
        SPARK_LOCAL_IP="127.0.0.1",
        SPARK_SCALA_VERSION="2.13",
        SPARK_SUBMIT_OPTS="-XX:TieredStopAtLevel=1 -XX:+UseSerialGC",
    )
    assert json.loads(done.stdout.splitlines()[-1]) == executors
