"""The parser of every command, and the options that mean the same in all of them."""

import argparse
import signal
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, NoReturn

from dlmsat.errors import UsageError

HELP_WIDTH = 80


class Parser(argparse.ArgumentParser):
    """Reports bad usage as one line, and takes no abbreviations that a new option could break."""

    def __init__(self, **settings: Any) -> None:
        # Asking the terminal for its width would import shutil, and with it three compressors.
        formatter = partial(argparse.RawDescriptionHelpFormatter, width=HELP_WIDTH)
        settings.setdefault("formatter_class", formatter)
        super().__init__(allow_abbrev=False, **settings)

    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message} (see {self.prog} --help)")


def bounded(convert: Callable[[str], Any], least: float, most: float, wanted: str) -> Any:
    """An argparse ``type`` for numbers from ``least`` to ``most``."""

    def parse(text: str) -> Any:
        try:
            if least <= (number := convert(text)) <= most:
                return number
        except ValueError:
            pass
        raise argparse.ArgumentTypeError(f"expected {wanted}, not {text!r}")

    return parse


natural = bounded(int, 0, 2**64 - 1, "a whole number from 0 to 2^64-1")
positive = bounded(int, 1, 2**63 - 1, "a whole number from 1 up")
seconds = bounded(float, 0, float("inf"), "0 or more seconds")

SHARED: dict[str, dict[str, Any]] = {
    "seed": {"type": natural, "default": 0, "metavar": "N", "help": "random seed (default: 0)"},
    "time-limit": {"type": seconds, "metavar": "SECONDS", "help": "wall clock, reading included"},
    "threads": {"type": positive, "default": 1, "metavar": "N", "help": "searches run at once"},
    "json": {"action": "store_true", "help": "print one JSON object"},
    "profile": {"metavar": "FILE", "help": "record the search for dlmsat plot"},
    "quiet": {"action": "store_true", "help": "print the answer alone"},
}


def add_shared(parser: argparse.ArgumentParser, *names: str) -> None:
    """Add the named options of ``SHARED``, or all of them."""
    for name in names or SHARED:
        parser.add_argument(f"--{name}", **SHARED[name])


def seconds_since_launch() -> float:
    """What starting Python and importing took, which is all computing, to charge to a time limit.

    A longer figure means that a running program has called the command, and is not charged.
    """
    used = time.process_time()
    return used if used < 0.2 else 0.0


@contextmanager
def on_signals(stop: Callable[[], object]) -> Iterator[None]:
    """Call ``stop`` on Ctrl-C and SIGTERM, so that a command can still print its answer."""
    numbers = (signal.SIGINT, signal.SIGTERM)
    previous = [signal.signal(number, lambda *_: stop()) for number in numbers]
    try:
        yield
    finally:
        for number, handler in zip(numbers, previous, strict=True):
            signal.signal(number, handler)
