import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
R_LIBRARY = ROOT / "build" / "R"


def command_for(language, code):
    return {"R": ["Rscript", "-e", code], "Python": [sys.executable, "-c", code]}[language]


def environment(changes):
    merged = {**os.environ, "R_LIBS": str(R_LIBRARY), **changes}
    return {name: str(value) for name, value in merged.items() if value is not None}


@pytest.fixture(scope="session")
def run():
    """Runs a command, or code in "R" or "Python", in a new process. It must succeed."""

    def run(command, code=None, cwd=ROOT, **changes):
        done = subprocess.run(
            [str(word) for word in (command_for(command, code) if code else command)],
            capture_output=True,
            text=True,
            cwd=cwd,
            env=environment(changes),
            timeout=600,
        )
        assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
        return done

    return run


@pytest.fixture(scope="session")
def run_briefly(run):
    """As `run`, for JVMs so short-lived that optimising their code costs more than it saves."""

    def run_briefly(*arguments, **changes):
        done = run(*arguments, JAVA_TOOL_OPTIONS="-XX:TieredStopAtLevel=1", **changes)
        done.stderr = re.sub("Picked up JAVA_TOOL_OPTIONS.*\n", "", done.stderr)
        return done

    return run_briefly


@pytest.fixture
def start():
    """Starts code in a process group of its own, and kills the process after the test."""
    started = []

    def start(language, code):
        process = subprocess.Popen(
            command_for(language, code),
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            env=environment({}),
            start_new_session=True,
            # A shell makes background jobs ignore Ctrl-C, and children inherit that.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
        started.append(process)
        return process

    yield start
    for process in started:
        process.kill()
        process.wait()
        process.stdout.close()


@pytest.fixture(scope="session")
def runtime_jar():
    return R_LIBRARY / "localqr" / "java" / "localqr.jar"
