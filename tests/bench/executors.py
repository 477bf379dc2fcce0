"""Groups of 200 rows a second on Spark with its defaults. Each master has a new process."""

import os
import subprocess
import sys
import time

import localqr_spark

GROUPS = 4000
# Each executor compiles the code anew, on the cores that the fits need.
JOBS = 4
MASTERS = {
    "Local": "local[*]",
    "One executor": "local-cluster[1,1,1024]",
    "Two executors": "local-cluster[2,1,1024]",
}


def groups_a_second(spark, seed):
    rows = spark.range(200 * GROUPS).selectExpr(f"id % {GROUPS} as site", f"rand({seed}) as x")
    rows = rows.selectExpr("*", f"sin(6 * x) + 0.3 * randn({seed + 100}) as y")
    start = time.perf_counter()
    localqr_spark.lqr_fit(rows, "x", "y", by="site").write.format("noop").mode("overwrite").save()
    return GROUPS / (time.perf_counter() - start)


def measure(master):
    """In each job of a session."""
    done = subprocess.run(
        [sys.executable, __file__, master],
        check=True,
        stdout=subprocess.PIPE,
        env={"SPARK_LOCAL_IP": "127.0.0.1", "SPARK_SCALA_VERSION": "2.13", **os.environ},
    )
    return [float(rate) for rate in done.stdout.splitlines()[-1].split()]


if sys.argv[1:]:
    quiet = {"spark.ui.enabled": "false", "spark.log.level": "ERROR"}
    session = localqr_spark.session(sys.argv[1], quiet | {"spark.ui.showConsoleProgress": "false"})
    print(*[groups_a_second(session, seed) for seed in range(JOBS)])
    session.stop()
else:
    rates = {name: measure(master) for name, master in MASTERS.items()}
    print("\n| Groups a second |", *[f"Job {job + 1} |" for job in range(JOBS)])
    print("|---" * (JOBS + 1) + "|")
    for name, own in rates.items():
        print(f"| {name} |", *[f"{rate:.0f} |" for rate in own])
    pairs = zip(rates["One executor"], rates["Two executors"], strict=True)
    print("| Two over one |", *[f"{two / one:.2f} |" for one, two in pairs])
