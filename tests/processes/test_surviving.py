"""Interrupts, deaths, forks and exhaustion, in real processes."""

import os
import signal
import sys
import time
from pathlib import Path

import pytest

# Each starts minutes of work, says so, and goes on after the interrupt.
INTERRUPTED = {
    "R": """x <- runif(3e5); fit <- localqr::lqr_fit(x, rnorm(3e5), bandwidth = 0.4)
        say <- function(...) { cat(..., "\\n"); flush(stdout()) }
        tryCatch({ say("working"); fitted(fit) }, interrupt = function(e) say("interrupted"))
        say(Sys.getpid()); Sys.sleep(3)
        say(predict(localqr::lqr_fit(1:9, 1:9), 4))""",
    "Python": """import localqr, time, numpy as np
fit = localqr.lqr_fit(*np.random.rand(2, 300_000), bandwidth=0.4)
try: print("working", flush=True); fit.fitted()
except KeyboardInterrupt: print("interrupted", flush=True)
print(localqr._gateway.current().jvm.process.pid, flush=True); time.sleep(3)
print(round(localqr.lqr_fit(range(9), range(9)).predict(4)[0]))""",
}
LONG_CALL = """import localqr, numpy as np
fit = localqr.lqr_fit(*np.random.rand(2, 300_000), bandwidth=0.4)
jvm = localqr._gateway.current().jvm
print(jvm.process.pid, *jvm.folders, flush=True)
try: fit.fitted()
except localqr.JavaError as error: print(error)
print(fit.predict(0.5).shape)"""


def process_fields(pid):
    return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()


def cpu_seconds(pid):
    return sum(map(int, process_fields(pid)[11:13])) / os.sysconf("SC_CLK_TCK")


def is_gone(pid):
    try:
        return process_fields(pid)[0] == "Z"
    except (FileNotFoundError, ProcessLookupError):
        return True


def ends_soon(pid):
    deadline = time.monotonic() + 30
    while not is_gone(pid) and time.monotonic() < deadline:
        time.sleep(0.05)
    return is_gone(pid)


@pytest.mark.parametrize("host", [*INTERRUPTED, "R after another package"])
def test_ctrl_c_stops_java_and_the_next_call_works(start, host):
    prelude = "" if host in INTERRUPTED else "invisible(rJava::.jinit());"
    process = start(host.split()[0], prelude + INTERRUPTED[host.split()[0]])
    assert process.stdout.readline().strip() == "working"
    time.sleep(1)
    os.killpg(process.pid, signal.SIGINT)
    assert process.stdout.readline().strip() == "interrupted"
    java = int(process.stdout.readline())
    time.sleep(1)
    before = cpu_seconds(java)
    time.sleep(1)
    assert cpu_seconds(java) - before < 0.5
    assert process.stdout.read().strip() == "4"


def test_a_killed_parent_takes_its_jvm_and_files_along(start):
    process = start("Python", LONG_CALL)
    java, *folders = process.stdout.readline().split()
    time.sleep(0.5)
    process.kill()
    assert ends_soon(java)
    assert not any(map(os.path.exists, folders))


@pytest.mark.parametrize(
    ("killer", "cause"),
    [(signal.SIGKILL, "ended by the signal SIGKILL"), (signal.SIGSEGV, "crashed with SIGSEGV")],
)
def test_a_killed_jvm_fails_one_call_and_says_why(start, monkeypatch, tmp_path, killer, cause):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("JAVA_TOOL_OPTIONS", "-XX:-CreateCoredumpOnCrash")
    process = start("Python", LONG_CALL)
    java, *folders = process.stdout.readline().split()
    time.sleep(0.5)
    os.kill(int(java), killer)
    failure, shape = process.stdout.read().splitlines()
    assert "Java stopped during the call" in failure
    assert (cause in failure, "memory" in failure) == (True, False)
    assert (str(tmp_path / f"hs_err_pid{java}.log") in failure) == (killer == signal.SIGSEGV)
    assert shape == "(1,)"
    assert not any(map(os.path.exists, folders))


def test_a_jvm_that_dies_for_lack_of_memory_says_so(run, tmp_path):
    code = f"""import localqr, numpy as np, pathlib
counts = localqr._death.KERNEL_COUNTS = pathlib.Path({str(tmp_path / "vmstat")!r})
counts.write_text("oom_kill 3")
def fail(rows):
    try: localqr.lqr_fit(*np.random.rand(2, rows))
    except localqr.JavaError as error: print(error)
fail(4_000_000)
gateway = localqr._gateway.current()
def kill_as_the_kernel_does(*arguments, invoke=gateway.invoke):
    counts.write_text("oom_kill 4"); gateway.jvm.process.kill(); gateway.jvm.process.wait()
    return invoke(*arguments)
gateway.invoke = kill_as_the_kernel_does
fail(9)"""
    flag = "-XX:+ExitOnOutOfMemoryError"
    heap, system = run("Python", code, LOCALQR_HEAP="48m", _JAVA_OPTIONS=flag).stdout.splitlines()
    assert "its heap ran out of memory" in heap
    assert "the system ran out of memory" in system


@pytest.mark.parametrize(
    ("host", "code"),
    [
        (
            "R",
            """big <- runif(4e6)
            cat(tryCatch(localqr::lqr_fit(big, big), lqr_memory_error = conditionMessage))
            cat("", predict(localqr::lqr_fit(1:9, 1:9), 4))""",
        ),
        (
            "Python",
            """import localqr, numpy as np
try: localqr.lqr_fit(*np.random.rand(2, 4_000_000))
except MemoryError as error: print(error, end=" ")
print(round(localqr.lqr_fit(range(9), range(9)).predict(4)[0]), end="")""",
        ),
    ],
    ids=["R", "Python"],
)
def test_a_full_heap_says_how_to_raise_it(run, host, code):
    done = run(host, code, LOCALQR_HEAP="48m")
    assert "LOCALQR_HEAP" in done.stdout
    assert (done.stdout[-2:], done.stderr) == (" 4", "")


def test_no_room_for_a_message_says_how_to_make_some(run):
    code = """import localqr, numpy as np, resource
localqr.lqr_info()
resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))
try: localqr.lqr_fit(*np.random.rand(2, 50_000))
except MemoryError as error: print(error)
print(localqr.lqr_fit(range(9), range(9)).n)"""
    message, rows = run("Python", code).stdout.splitlines()
    assert "LOCALQR_TMPDIR" in message
    assert rows == "9"


def test_threads_and_processes_equal_serial(run):
    done = run([sys.executable, Path(__file__).with_name("in_parallel.py")])
    assert (done.stdout.split(), done.stderr) == (["True"] * 5, "")


@pytest.mark.parametrize("first", ["NULL", "work(1)", "rJava::.jinit()"])
def test_forked_r_workers_give_the_serial_results(run, first):
    code = f"""work <- function(i) {{
          data <- transform(cars, dist = dist + i * speed, kind = c("\\u00e9", "b"))
          fit <- localqr::lqr_fit(dist ~ speed + kind, data, tau = c(0.25, 0.75))
          said <- function(at) tryCatch(predict(fit, at), condition = conditionMessage)
          far <- data.frame(speed = 99, kind = "b")
          list(fit$state, fit$data, fitted(fit), said(1:2), said(far))
        }}
        invisible({first})
        forked <- parallel::mclapply(1:4, work, mc.cores = 2)
        twice <- function(i) {{ work(i); parallel::mclapply(i + 0:1, work, mc.cores = 2) }}
        nested <- do.call(c, parallel::mclapply(c(1, 3), twice, mc.cores = 2))
        cat(identical(forked, lapply(1:4, work)), identical(nested, forked))"""
    done = run("R", code)
    assert (done.stdout, done.stderr) == ("TRUE TRUE", "")


def test_the_java_of_a_forked_r_worker_restarts_and_ends_with_it(run):
    code = """x <- runif(3e5); fit <- localqr::lqr_fit(x, rnorm(3e5), bandwidth = 0.4)
        java <- function() { predict(fit, 0.5); localqr:::worker$java }
        ended <- parallel::mclapply(1:2, function(i) {
          tools::pskill(java(), tools::SIGKILL)
          list(tryCatch(predict(fit, 0.5), lqr_java_error = conditionMessage), java())
        }, mc.cores = 2)
        said <- tempfile()
        busy <- parallel::mcparallel({ writeLines(format(java()), said); fitted(fit) })
        while (!isTRUE(file.size(said) > 0)) Sys.sleep(0.1)
        Sys.sleep(0.5); invisible(tools::pskill(busy$pid, tools::SIGKILL))
        cat(ended[[1]][[1]], ended[[1]][[2]], ended[[2]][[2]], readLines(said), sep = "\\n")"""
    message, *javas = run("R", code).stdout.splitlines()
    assert "the next call starts it again" in message
    assert (len(javas), all(map(ends_soon, javas))) == (3, True)


LOOPS = {
    "R": """x <- runif(25000); cat(Sys.getpid(), "\\n")
        for (i in 1:2000) {
          predict(localqr::lqr_fit(x, x + i %% 7 * rev(x), bandwidth = 0.01), 0.5)
          if (i %% 1000 == 0) { gc(); cat("ready\\n"); flush(stdout()); Sys.sleep(1) }
        }""",
    "Python": """import localqr, time, numpy as np
x = np.random.rand(25_000); localqr.lqr_info(); print(localqr._gateway.current().jvm.process.pid)
for i in range(1, 2001):
    localqr.lqr_fit(x, x + i % 7 * x[::-1], bandwidth=0.01).predict(0.5)
    if i % 1000 == 0: print("ready", flush=True); time.sleep(1)""",
}


@pytest.mark.parametrize("host", LOOPS)
def test_a_thousand_fits_leak_nothing(start, host):
    process = start(host, LOOPS[host])
    pids = {int(process.stdout.readline()), process.pid}
    usage = []
    for _ in range(2):
        assert process.stdout.readline().strip() == "ready"
        usage.append(
            [
                sum(len(os.listdir(f"/proc/{pid}/fd")) for pid in pids),
                sum(len(os.listdir(f"/proc/{pid}/task")) for pid in pids),
                sum(int(process_fields(pid)[21]) for pid in pids) * os.sysconf("SC_PAGE_SIZE"),
            ]
        )
    files, threads, resident = (after - before for before, after in zip(*usage, strict=True))
    # Keeping each fit's data would add 400 MB. The JIT compiler alone moves it by tens.
    assert (files <= 2, threads <= 3, resident < 100e6) == (True,) * 3, usage
