import signal
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# A shell's background job inherits SIGINT as ignored, and the tests of Ctrl-C would never end.
signal.signal(signal.SIGINT, signal.default_int_handler)

ROOT = Path(__file__).resolve().parent.parent


@pytest.fixture
def no_opening(monkeypatch):
    """No engine waits for a formula to prove hard."""
    monkeypatch.setattr("dlmsat.task.task.Task.is_opening", False)


@pytest.fixture(scope="session")
def shared():
    """The folder of public instances beside the checkout. Tests that take it skip without it."""
    folder = ROOT.parent / "shared"
    if not (folder / "benchmarks").is_dir():
        pytest.skip("needs the public instances in ../shared")
    return folder


@pytest.fixture
def in_workers(monkeypatch):
    """Sends complete engines to their workers at once."""
    monkeypatch.setattr("dlmsat.portfolio.parallel.placement.WORK_IN_PROCESS", -1)


@pytest.fixture(scope="session")
def instances():
    return ROOT / "instances"


@pytest.fixture(scope="session")
def command():
    """Runs ``dlmsat`` in a process of its own and returns the completed process."""

    def run(*words, **options):
        options = {"capture_output": True, "text": True, "timeout": 120, **options}
        return subprocess.run([sys.executable, "-m", "dlmsat", *map(str, words)], **options)

    return run
