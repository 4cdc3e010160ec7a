"""A solver's command and the rules that it runs under."""

import json
import os
import re
import shlex
import sys
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import dlmsat
from dlmsat.common.errors import UsageError

ORIGINAL, PLAIN, HEADERLESS = "{file}", "{plain}", "{headerless}"
FILE_FIELD = re.compile("|".join(map(re.escape, (ORIGINAL, PLAIN, HEADERLESS))))
FIELD = re.compile(rf"{FILE_FIELD.pattern}|\{{seed\}}|\{{time_limit\}}")


class Rules(NamedTuple):
    time_limit: float
    grace: float  # seconds from SIGTERM to SIGKILL
    memory_limit: int | None  # bytes
    maxsat: bool  # plain CNF is all soft
    stop_at_best: bool


class Solver(NamedTuple):
    """All that decides a run, besides the instance and the seed."""

    name: str
    words: tuple[str, ...]
    rules: Rules
    version: str | None  # of dlmsat, if that is the solver

    @property
    def is_dlmsat(self) -> bool:
        return self.version is not None

    @property
    def reads_copy(self) -> bool:
        return not any(ORIGINAL in word for word in self.words)

    def command(self, seed: int, path_of: Callable[[str], str]) -> list[str]:
        """The words to execute. Fields are filled after splitting, so a path stays one word."""
        numbers = {"{seed}": str(seed), "{time_limit}": f"{self.rules.time_limit:.12g}"}
        words = [
            FIELD.sub(lambda field: numbers.get(field[0]) or path_of(field[0]), word)
            for word in self.words
        ]
        return [*python_command("dlmsat.cli"), *words[1:]] if self.is_dlmsat else words

    def to_json(self) -> str:
        return json.dumps(self._asdict() | {"rules": self.rules._asdict()}, sort_keys=True)

    @classmethod
    def from_json(cls, text: str) -> "Solver":
        saved = json.loads(text)
        return cls(saved["name"], tuple(saved["words"]), Rules(**saved["rules"]), saved["version"])


def python_command(module: str) -> list[str]:
    """Runs a module's ``main`` from this very copy of dlmsat, whatever the working folder holds."""
    code = f"import sys; sys.path[0] = sys.argv.pop(1); import {module} as m; sys.exit(m.main())"
    return [sys.executable, "-c", code, str(Path(dlmsat.__file__).parent.parent)]


def name_and_words(text: str) -> tuple[str, list[str]]:
    named = re.fullmatch(r"(.[^=]*)=(.*)", text, re.DOTALL)
    if named and not re.search(r"\s-|\{", named[1]):
        name, command = named[1].strip(), named[2]
    else:
        name, command = "", text
    try:
        words = shlex.split(command)
    except ValueError as error:
        raise UsageError(f"--solver {text!r}: {str(error).lower()}") from None
    if not words:
        raise UsageError(f"--solver {text!r} has no command; write NAME=COMMAND")
    return name or os.path.basename(words[0]), [os.path.expanduser(words[0]), *words[1:]]


def parse_solver(text: str, rules: Rules, *, normalise: bool = False) -> Solver:
    """Read ``NAME=COMMAND``, and add what the command may leave out.

    >>> parse_solver("a3=dlmsat --algorithm a3", Rules(60, 2, None, False, False)).words
    ('dlmsat', '--algorithm', 'a3', '--seed={seed}', '{file}')
    """
    name, words = name_and_words(text)
    is_dlmsat = words[0] == "dlmsat"
    if is_dlmsat and not any(word.startswith("--seed") for word in words):
        words.append("--seed={seed}")
    if is_dlmsat and rules.maxsat and "--maxsat" not in words:
        words.append("--maxsat")
    if not any(map(FILE_FIELD.search, words)):
        words.append(ORIGINAL)
    if normalise and not is_dlmsat:
        words = [word.replace(ORIGINAL, PLAIN) for word in words]
    return Solver(name, tuple(words), rules, dlmsat.__version__ if is_dlmsat else None)
