"""What a solver claims in the format of the SAT Competition, the MaxSAT Evaluation or MiniSat."""

import re
from decimal import Decimal

SATISFIABLE, UNSATISFIABLE, OPTIMUM = "SATISFIABLE", "UNSATISFIABLE", "OPTIMUM FOUND"
UNBOUNDED, UNKNOWN, UNSUPPORTED = "UNBOUNDED", "UNKNOWN", "UNSUPPORTED"
WITH_MODEL = {SATISFIABLE, OPTIMUM, UNBOUNDED}
COST = re.compile(r"-?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d{1,5})?", re.ASCII)
MINISAT_VERDICTS = {
    "SAT": SATISFIABLE,
    "SATISFIABLE": SATISFIABLE,
    "UNSAT": UNSATISFIABLE,
    "UNSATISFIABLE": UNSATISFIABLE,
    "INDET": UNKNOWN,
    "INDETERMINATE": UNKNOWN,
}
BARE_LITERALS = re.compile(r"-?\d[-\d \t]*", re.ASCII)


class Answer:
    """The last status, cost and assignment among the lines it is given. Other lines are ignored.

    MiniSat's bare words and literals count only in an output that has no s, o or v line.

    >>> answer = Answer()
    >>> for line in ["c a comment", "o 7", "o 2.5", "s SATISFIABLE", "v 011"]:
    ...     answer.add_line(line)
    >>> answer.status, answer.cost, answer.value_lines
    ('SATISFIABLE', Decimal('2.5'), ['011'])
    """

    def __init__(self) -> None:
        self.status: str | None = None
        self.cost: Decimal | None = None
        self.value_lines: list[str] = []
        self.value_characters = 0
        self.fault: str | None = None  # why the lines make no sense, whatever the formula
        self.values_closed = False
        self.lettered = False  # an s, o or v line has come
        self.said_sat = False  # as MiniSat does, whose model is in its result file only
        self.is_sol = False  # a MIP solver's file, which leaves out zeros and has inexact integers

    def add_line(self, line: str) -> None:
        letter, *rest = line.split(maxsplit=1) or [""]
        text = "".join(rest).rstrip()
        if not self.lettered and letter in ("s", "o", "v"):
            self.status, self.value_lines, self.said_sat = None, [], False
            self.lettered = True
        if not self.lettered:
            self.add_minisat_line(line.strip())
        elif letter == "v":
            self.add_values(text)
        elif letter == "o":
            self.add_cost(text)
        elif letter == "s":
            self.add_status(" ".join(text.upper().split()))

    def add_minisat_line(self, line: str) -> None:
        verdict = MINISAT_VERDICTS.get(line)
        if verdict == SATISFIABLE:
            self.said_sat = True
        elif verdict:
            self.add_status(verdict)
        elif self.said_sat and BARE_LITERALS.fullmatch(line):
            if self.status != SATISFIABLE:
                self.add_status(SATISFIABLE)
            self.add_values(line)

    def add_values(self, text: str) -> None:
        # Some anytime solvers print every assignment they reach, each after its cost.
        if self.values_closed:
            self.value_lines, self.value_characters, self.values_closed = [], 0, False
        self.value_lines.append(text)
        self.value_characters += len(text) + 1

    def add_cost(self, text: str) -> None:
        self.values_closed = True
        number = text.split(maxsplit=1)[0] if text else ""
        if len(number) < 25_000 and COST.fullmatch(number):
            self.cost = Decimal(number)
        else:
            self.fault = f"an o line has {number[:40]!r} in place of a cost"

    def add_status(self, status: str) -> None:
        self.values_closed = True
        both = {self.status, status}
        if UNSATISFIABLE in both and both & WITH_MODEL:
            self.fault = f"the output says both {self.status} and {status}"
        self.status = status
