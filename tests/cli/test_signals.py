"""How a batch system ends a command."""

import os
import signal

import pytest

from dlmsat.cli import main
from dlmsat.cli.signals import on_signals, on_termination
from dlmsat.generators import families

NUMBERS = [signal.SIGTERM, signal.SIGHUP, signal.SIGXCPU]


@pytest.fixture(autouse=True)
def default_handlers():
    previous = {number: signal.signal(number, signal.SIG_DFL) for number in NUMBERS}
    yield
    for number, handler in previous.items():
        signal.signal(number, handler)


@pytest.mark.parametrize("number", NUMBERS)
def test_a_signal_leaves_no_unfinished_file(tmp_path, monkeypatch, number):
    monkeypatch.setattr(families, "write", lambda *_, **__: signal.raise_signal(number))
    assert main(["generate", "planted", "-o", str(tmp_path / "f.cnf")]) == 128 + number
    assert os.listdir(tmp_path) == []


def test_nohup_is_obeyed():
    stops = []
    signal.signal(signal.SIGHUP, signal.SIG_IGN)
    with on_signals(lambda: stops.append(True)):
        signal.raise_signal(signal.SIGHUP)
    assert not stops


def test_a_repeated_sigxcpu_lets_the_answer_be_written():
    stops = []
    with on_termination():
        with on_signals(lambda: stops.append(True)):
            signal.raise_signal(signal.SIGXCPU)
        signal.raise_signal(signal.SIGXCPU)
    assert stops == [True]
