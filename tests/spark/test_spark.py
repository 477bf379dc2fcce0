import json
import sys
from pathlib import Path

import pytest


@pytest.mark.parametrize(
    ("master", "executors"), [("local[2,3]", ["driver"]), ("local-cluster[2,1,1024]", ["0", "1"])]
)
def test_spark_equals_one_machine_even_after_retries(run, tmp_path, master, executors):
    done = run(
        [sys.executable, Path(__file__).with_name("on_spark.py"), master],
        cwd=tmp_path,
        PYSPARK_PYTHON=sys.executable,
        SPARK_LOCAL_IP="127.0.0.1",
        SPARK_SCALA_VERSION="2.13",
        SPARK_SUBMIT_OPTS="-XX:TieredStopAtLevel=1",
    )
    assert json.loads(done.stdout.splitlines()[-1]) == executors
