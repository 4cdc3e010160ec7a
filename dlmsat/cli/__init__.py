"""The ``dlmsat`` command.

Each command is a module here with ``configure(parser)`` and ``run(arguments) -> exit status``.
Only the one that is asked for is imported.
"""

import atexit
import gc
import os
import sys
import warnings
from importlib import import_module

from dlmsat.cli.arguments import Parser, nearest
from dlmsat.cli.signals import Terminated, on_termination
from dlmsat.common.errors import InputError, UsageError
from dlmsat.common.files import STDOUT, is_standard_output

COMMANDS = {
    "solve": "solve a formula; the word may be left out",
    "check": "check any solver's output against the formula",
    "generate": "write seeded instances",
    "sweep": "run solvers on instances as a competition does",
    "report": "score a sweep",
    "plot": "draw a search profile",
    "optimize": "minimise a constrained nonlinear model",
    "train": "train a small feed-forward network",
    "qmf": "design or measure a QMF filter bank",
    "minizinc-config": "print the file by which MiniZinc finds dlmsat",
}
BAD_INPUT, BAD_USAGE, INTERRUPTED, PIPE_CLOSED = 1, 2, 130, 141
SIGNALLED = 128  # plus the signal's number, as a shell reports it


def refuse_mistyped_command(word: str) -> None:
    if not all(map(str.isalpha, word.split("-"))) or os.path.exists(word):
        return
    if meant := nearest(word, [*COMMANDS, "--help", "--version"]):
        raise UsageError(f"{word} is no command and no file; did you mean dlmsat {meant}?")


def dispatch(words: list[str]) -> int:
    if words and words[0] in COMMANDS:
        name, *words = words
        parser = Parser(prog=f"dlmsat {name}")
    elif "-AMPL" in words or "--minizinc-exe" in words:
        name, parser = "ampl" if "-AMPL" in words else "minizinc", Parser(prog="dlmsat")
    else:
        refuse_mistyped_command(words[0] if words else "")
        listing = "".join(f"\n  dlmsat {command:<17}{does}" for command, does in COMMANDS.items())
        name = "solve"
        parser = Parser(prog="dlmsat", epilog=f"commands, each with its own --help:{listing}")
    command = import_module(f"dlmsat.cli.{name.replace('-', '_')}")
    parser.description = command.__doc__
    command.configure(parser)
    status: int = command.run(parser.parse_args(words))
    return status


def fail(message: object, status: int) -> int:
    print(f"dlmsat: error: {message}", file=sys.stderr)
    return status


def show_warning(message: Warning | str, *_: object, **__: object) -> None:
    print(f"dlmsat: warning: {message}", file=sys.stderr)


def failed_io(error: OSError) -> int:
    try:
        sys.stdout.flush()
    except OSError:  # Python flushes once more at exit, and would complain then
        os.dup2(os.open(os.devnull, os.O_WRONLY), STDOUT)
    if isinstance(error, BrokenPipeError) and is_standard_output(error.filename or "-"):
        return PIPE_CLOSED
    place = {None: "", "-": "standard output: "}.get(error.filename, f"{error.filename}: ")
    return fail(f"{place}{error.strerror or error}", BAD_INPUT)


def main(argv: list[str] | None = None) -> int:
    """Run a command. Whatever the user can mend ends in one line on standard error."""
    if sys.stdout is None:
        return fail("standard output is closed", BAD_INPUT)
    if argv is None:  # the process is ours, so its exit need not search all modules for garbage
        atexit.register(gc.freeze)
    try:
        with on_termination(), warnings.catch_warnings():
            warnings.showwarning = show_warning
            status = dispatch(sys.argv[1:] if argv is None else argv)
        sys.stdout.flush()
    except KeyboardInterrupt:
        return INTERRUPTED
    except Terminated as termination:
        return SIGNALLED + termination.number
    except UsageError as error:
        return fail(error, BAD_USAGE)
    except InputError as error:
        return fail(error, BAD_INPUT)
    except OSError as error:
        return failed_io(error)
    except MemoryError:
        return fail("out of memory", BAD_INPUT)
    return status
