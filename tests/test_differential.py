"""A few seconds of the differential test, and evidence that it can fail."""

import subprocess
import sys
from pathlib import Path

SCRIPT = Path(__file__).parents[1] / "scripts" / "differential"


def run(preparation, count):
    start = f"import runpy; {preparation}; runpy.run_path({str(SCRIPT)!r}, run_name='__main__')"
    command = [sys.executable, "-c", start, f"--count={count}"]
    return subprocess.run(command, capture_output=True, text=True, timeout=300)


def test_every_engine_makes_claims_and_all_are_true():
    done = run("pass", 400)
    assert done.returncode == 0, done.stdout + done.stderr
    for engine in "branching", "cadical", "highs", "linear-search", "minicard", "rc2":
        assert f"| `{engine}" in done.stdout


def test_an_encoding_that_is_off_by_one_is_caught():
    fault = "real = e.at_most; e.at_most = lambda terms, most, top: real(terms, most - 1, top)"
    done = run(f"import dlmsat.engines.backends.encoding as e; {fault}", 60)
    assert done.returncode == 1 and "refutes a feasible problem" in done.stdout
