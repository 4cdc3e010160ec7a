"""The ``dlmsat`` command.

Each command is a module here with ``configure(parser)`` and ``run(arguments) -> exit status``.
Only the one that is asked for is imported.
"""

import os
import sys
import warnings
from importlib import import_module

from dlmsat.cli.arguments import Parser
from dlmsat.errors import InputError, UsageError

COMMANDS = {
    "check": "check any solver's output against the formula",
    "generate": "write seeded instances",
    "sweep": "run solvers on instances as a competition does",
    "report": "score a sweep",
    "plot": "draw a search profile",
    "optimize": "minimise a constrained nonlinear model",
    "train": "train a small feed-forward network",
    "qmf": "design or measure a QMF filter bank",
}
BAD_INPUT, BAD_USAGE, INTERRUPTED, PIPE_CLOSED = 1, 2, 130, 141


def dispatch(words: list[str]) -> int:
    if words and words[0] in COMMANDS:
        name, *words = words
        parser = Parser(prog=f"dlmsat {name}")
    else:
        name = "ampl" if "-AMPL" in words else "solve"
        listing = "".join(f"\n  dlmsat {command:<10}{does}" for command, does in COMMANDS.items())
        parser = Parser(prog="dlmsat", epilog=f"other commands, each with its own --help:{listing}")
    command = import_module(f"dlmsat.cli.{name}")
    parser.description = command.__doc__
    command.configure(parser)
    status: int = command.run(parser.parse_args(words))
    return status


def fail(message: object, status: int) -> int:
    print(f"dlmsat: error: {message}", file=sys.stderr)
    return status


def show_warning(message: Warning | str, *_: object, **__: object) -> None:
    print(f"dlmsat: warning: {message}", file=sys.stderr)


def main(argv: list[str] | None = None) -> int:
    """Run a command. Whatever the user can mend ends in one line on standard error."""
    try:
        with warnings.catch_warnings():
            warnings.showwarning = show_warning
            status = dispatch(sys.argv[1:] if argv is None else argv)
        sys.stdout.flush()
    except BrokenPipeError:
        # Python flushes once more at exit, and would complain then.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return PIPE_CLOSED
    except KeyboardInterrupt:
        return INTERRUPTED
    except UsageError as error:
        return fail(error, BAD_USAGE)
    except InputError as error:
        return fail(error, BAD_INPUT)
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        return fail(f"{place}{error.strerror or error}", BAD_INPUT)
    except MemoryError:
        return fail("out of memory", BAD_INPUT)
    return status
