"""The parser of every command, and the options that mean the same in all of them."""

import argparse
import re
import time
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, NoReturn

from dlmsat.common.errors import UsageError

HELP_WIDTH = 80


def nearest(word: str, names: Iterable[str]) -> str | None:
    """The name that a mistyped ``word`` most likely stands for.

    >>> nearest("--quite", ["--quiet", "--json"])
    '--quiet'
    """
    from difflib import get_close_matches

    return next(iter(get_close_matches(word.lower(), list(names))), None)


class Parser(argparse.ArgumentParser):
    """Reports bad usage as one line, and takes no abbreviations that a new option could break."""

    def __init__(self, **settings: Any) -> None:
        # Asking the terminal for its width would import shutil, and with it three compressors.
        formatter = partial(argparse.RawDescriptionHelpFormatter, width=HELP_WIDTH)
        settings.setdefault("formatter_class", formatter)
        super().__init__(allow_abbrev=False, **settings)

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        """Leave no word over, so that a subcommand answers for its own options."""
        arguments, unknown = super().parse_known_args(args, namespace)
        if unknown:
            name = unknown[0].partition("=")[0]
            flags = set(re.findall(r"--[\w-]+", self.format_help())) - {"--time", name}
            meant = nearest(name, (flag for flag in flags if flag[:3] == name[:3]))
            hint = f"; did you mean {meant}?" if meant else ""
            self.error(f"unrecognized arguments: {' '.join(unknown)}{hint}")
        return arguments, []

    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message} (see {self.prog} --help)")

    def print_help(self, file: Any = None) -> None:
        """Unlike argparse, let a failed write be known."""
        print(self.format_help(), end="", file=file, flush=True)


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
    "threads": {"type": natural, "default": 1, "metavar": "N", "help": "cores to use; 0 is all"},
    "json": {"action": "store_true", "help": "print one JSON object"},
    "profile": {"metavar": "FILE", "help": "record the search for dlmsat plot"},
    "quiet": {"action": "store_true", "help": "print the answer alone"},
}
# The short forms are those of Kissat and CaDiCaL.
FLAGS = {"time-limit": ["-t", "--time-limit", "--time"], "quiet": ["-q", "--quiet"]}


def add_shared(parser: argparse._ActionsContainer, *names: str) -> None:
    """Add the named options of ``SHARED``, or all of them."""
    for name in names or SHARED:
        parser.add_argument(*FLAGS.get(name, [f"--{name}"]), **SHARED[name])


def seconds_since_launch() -> float:
    """What starting Python and importing took, which is all computing, to charge to a time limit.

    A longer figure means that a running program has called the command, and is not charged.
    """
    used = time.process_time()
    return used if used < 0.2 else 0.0
