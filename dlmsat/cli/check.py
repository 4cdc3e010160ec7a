"""Check any solver's competition output, MiniSat's result file or a .sol file against the formula.

The exit status is 0 if the model and its cost are verified, 1 if the answer is wrong, and 3 if
there is no model to verify, as with UNSATISFIABLE and UNKNOWN.

examples:
  kissat f.cnf | dlmsat check f.cnf -
  minisat f.cnf result; dlmsat check f.cnf result
  dlmsat check plan.mps plan.sol
"""

import argparse

from dlmsat._core import Formula, has_columns
from dlmsat.common.decoding import input_name, open_text
from dlmsat.common.errors import InputError, UsageError
from dlmsat.formats.answer import OPTIMUM, SATISFIABLE, UNBOUNDED, UNSATISFIABLE, Answer
from dlmsat.formats.check import Verified, WrongAnswer, check
from dlmsat.formats.reading import read
from dlmsat.formats.solutions import is_sol, sol_words
from dlmsat.model.costs import as_given

VERIFIED, NOT_CHECKED = 0, 3


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="the formula, in any format that dlmsat reads")
    parser.add_argument("output", metavar="OUTPUT", help="what the solver printed, or - for a pipe")
    parser.add_argument("--maxsat", action="store_true", help="read plain CNF as all soft")
    parser.add_argument("--force", action="store_true", help="read a formula that looks cut short")


def read_answer(path: str, name: str, formula: Formula) -> Answer:
    with open_text(path) as file:
        lines, answer = list(file), Answer()
    if formula.names is not None and is_sol(lines):
        answer.status, answer.is_sol = SATISFIABLE, True
        answer.add_values(" ".join(sol_words(lines, name)))
        return answer
    for line in lines:
        answer.add_line(line)
    if not (answer.lettered or answer.status or answer.said_sat):
        raise InputError(
            f"{name}: no s, o or v line and no SAT or UNSAT, so this is not a solver's output"
        )
    return answer


def confirmation(formula: Formula, verified: Verified, answer: Answer) -> str:
    kind = "constraint" if formula.rows or formula.names is not None else "clause"
    if verified.cost is None:
        return f"VERIFIED: the model satisfies every {kind}"
    text = f"VERIFIED: the model satisfies every hard {kind} and costs {verified.cost:f}"
    if answer.status == UNBOUNDED:
        text += "\nNOT CHECKED: that there are better costs without end; the output holds no proof"
    if answer.status == OPTIMUM and (has_columns(formula) or verified.cost != as_given(0, formula)):
        best = "greatest" if formula.maximizes else "least"
        text += f"\nNOT CHECKED: that this cost is the {best}; the output holds no proof"
    return text


def reservation(answer: Answer) -> str:
    if answer.status == UNSATISFIABLE:
        return "NOT CHECKED: the output says UNSATISFIABLE, and holds no proof"
    if answer.said_sat:
        return "NOT CHECKED: the output holds no model; MiniSat writes that to its result file"
    return "NOT CHECKED: the output claims no model"


def run(arguments: argparse.Namespace) -> int:
    if arguments.file == arguments.output == "-":
        raise UsageError("FILE and OUTPUT cannot both be standard input")
    formula = read(arguments.file, maxsat=arguments.maxsat, force=arguments.force)
    name = input_name(arguments.output)
    answer = read_answer(arguments.output, name, formula)
    try:
        verified = check(formula, answer)
    except WrongAnswer as error:
        lacks_option = answer.cost and not formula.weighted and formula.names is None
        hint = "; if all clauses are soft, add --maxsat" if lacks_option else ""
        raise InputError(f"{name}: wrong answer: {error}{hint}") from None
    print(reservation(answer) if verified is None else confirmation(formula, verified, answer))
    return NOT_CHECKED if verified is None else VERIFIED
