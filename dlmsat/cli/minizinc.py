"""Solve a FlatZinc file for `minizinc --solver dlmsat`, which is what runs this command.

MiniZinc's own driver for AMPL solvers passes on no time limit and no seed, and shows a solution
only if it is called optimal. So the driver serves as a converter here. It is run once to write the
.nl file, and once more to turn the .sol file into FlatZinc's output.
"""

import argparse
import json
import re
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

from dlmsat.cli.arguments import natural, seconds_since_launch
from dlmsat.cli.optimize import solved
from dlmsat.cli.signals import on_signals
from dlmsat.common._base import Budget
from dlmsat.common.errors import InputError
from dlmsat.optimize.models.nl import NlReader
from dlmsat.optimize.models.reading import read_text
from dlmsat.optimize.models.sol import SOLVED, write_answer
from dlmsat.optimize.result import DIVERGED

COPIER = '#!/bin/sh\ncp "$1" "${0%.sh}.nl" && cp "${0%.sh}.sol" "${1%.nl}.sol"\n'
SEARCH_COMPLETE = "==========\n"
DEBUGGING = re.compile(r"^%\[NL DEBUG\].*\n+", re.MULTILINE)  # from Debian's build
FLOAT_RANGE = re.compile(r"^var (-?\d+(?:\.\d|e)[\de+-]*)\.\.(\S+): (\w+)", re.MULTILINE)
CONSTANT = re.compile(r"^(?:int|float): (\w+) = (\S+);", re.MULTILINE)
SUMMANDS = re.compile(r"(_lin_\w+\((?:\w+|\[[^\]]*\]),\[)([^\]]*)")
NUMBER = re.compile(r"(?<![\w.])-?\d[\d.e+-]*")


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="FILE")
    add("--minizinc-exe", required=True)
    add("-t", type=int, dest="milliseconds")
    add("-r", "--random-seed", type=int, default=0, dest="seed")
    add("-p", type=natural, default=1, dest="threads")
    add("-f", action="store_true", help="free search, which it always is")


def for_driver(flat: str) -> str:
    """The same model, without what the driver crashes on.

    That is a number in place of a variable, a range of floats, an unused Boolean, and having fewer
    than two variables.
    """
    names: dict[str, str] = {}

    def name_of(number: re.Match[str]) -> str:
        return names.setdefault(number[0], f"dlmsat_fixed_{len(names)}")

    flat = SUMMANDS.sub(lambda sum_: sum_[1] + NUMBER.sub(name_of, sum_[2]), flat)
    flat = "".join(f"var {number}..{number}: {name};\n" for number, name in names.items()) + flat
    flat = "var 0..1: dlmsat_idle;\nvar 0..1: dlmsat_spare;\n" + CONSTANT.sub(
        r"var \2..\2: \1;", flat
    )
    bounded = r"constraint float_le(\1, \3); constraint float_le(\3, \2); var float: \3"
    return FLOAT_RANGE.sub(bounded, flat).replace("\nvar bool:", "\nvar 0..1:")


def convert(minizinc: str, stub: Path) -> str:
    """Run the driver with a solver that only copies files. Gives the output."""
    script, solver = stub.with_suffix(".sh"), stub.with_suffix(".msc")
    script.write_text(COPIER)
    script.chmod(0o700)
    own = {"id": "copier", "name": "copier", "version": "1", "executable": str(script)}
    solver.write_text(json.dumps({**own, "supportsFzn": False, "supportsNL": True}))
    command = [minizinc, "--solver", str(solver), str(stub.with_suffix(".fzn"))]
    done = subprocess.run(command, capture_output=True, text=True, start_new_session=True)
    if not stub.exists():
        cause = " ".join(DEBUGGING.sub("", done.stderr).split())
        raise InputError(f"MiniZinc cannot state this model for an AMPL solver: {cause}")
    return done.stdout


def run(arguments: argparse.Namespace) -> int:
    limit = None if arguments.milliseconds is None else max(0, arguments.milliseconds / 1000)
    budget = Budget(limit, seconds_since_launch())
    with on_signals(budget.stop), TemporaryDirectory() as folder:
        stub, flat = Path(folder, "model.nl"), arguments.file.read_text()
        stub.with_suffix(".fzn").write_text(for_driver(flat))
        before = budget.remaining
        convert(arguments.minizinc_exe, stub)
        if limit is not None:
            budget.end_at(limit - (before - budget.remaining))  # the second run takes as long
        text, seed = read_text(stub), arguments.seed % 2**64
        result = solved(str(stub), text, budget, options={}, seed=seed, threads=arguments.threads)
        is_proved = result.get("proved", False)
        if result.success:
            values = result.x.tolist()
            write_answer(stub.with_suffix(".sol"), NlReader(text), "dlmsat", SOLVED, (), values)
            output = convert(arguments.minizinc_exe, stub)
            print(output if is_proved else output.removesuffix(SEARCH_COMPLETE), end="", flush=True)
        else:
            claim = "UNBOUNDED" if result.status == DIVERGED else "UNSATISFIABLE"
            print(f"====={claim if is_proved else 'UNKNOWN'}=====", flush=True)
    return 0
