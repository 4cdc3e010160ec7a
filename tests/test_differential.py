"""A few seconds of the differential test, and evidence that it can fail."""

import subprocess
import sys
from pathlib import Path

SCRIPT = Path(__file__).parents[1] / "scripts" / "differential"


def run(preparation, count, *more):
    start = f"import runpy; {preparation}; runpy.run_path({str(SCRIPT)!r}, run_name='__main__')"
    command = [sys.executable, "-c", start, f"--count={count}", *more]
    return subprocess.run(command, capture_output=True, text=True, timeout=300)


def test_every_engine_makes_claims_and_all_are_true():
    done = run("pass", 400)
    assert done.returncode == 0, done.stdout + done.stderr
    for engine in "branching", "cadical", "highs", "linear-search", "minicard", "rc2":
        assert f"| `{engine}" in done.stdout


def test_an_encoding_that_is_off_by_one_is_caught():
    fault = "real = e.at_most; e.at_most = lambda terms, most, top: real(terms, most - 1, top)"
    done = run(f"import dlmsat.engines.backends.encoding as e; {fault}", 60, "--only=literals")
    assert done.returncode == 1 and "refutes a feasible problem" in done.stdout


def test_a_false_bound_on_a_mixed_program_is_caught():
    fault = "real = M.raise_bound; M.raise_bound = lambda m, bound, by: real(m, bound + 30, by)"
    done = run(f"from dlmsat.task.mixed import MixedIncumbent as M; {fault}", 60, "--only=mixed")
    assert done.returncode == 1 and "is proved, not" in done.stdout


def test_the_experiment_on_verdicts_runs():
    command = [sys.executable, SCRIPT / "verdicts.py", "--count=2", "--powers", "4"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300, check=True)
    assert "| knapsacks | 1e4 | 2 | 0 | 0 | 0 | 2 | 0 |" in done.stdout
