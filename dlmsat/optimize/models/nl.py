"""Reads the header and the segments of an AMPL ``.nl`` file in text form."""

import math
from collections import defaultdict

from dlmsat.common.errors import InputError
from dlmsat.optimize.domain import Domain, EmptyRange
from dlmsat.optimize.models.formula import Row
from dlmsat.optimize.models.graph import Graph, check_size
from dlmsat.optimize.models.model import Model, assembled
from dlmsat.optimize.models.nl_expression import Lines, read_expression

HEADER_FIELDS = (3, 2, 2, 3, 2, 5, 2, 2, 3)  # the fewest on each line after the first
UNSUPPORTED_SEGMENTS = {"F": "imported functions", "L": "logical constraints"}
SOS_SUFFIXES = ("sos", "sosno", "sosref")


class NlReader:
    """Reads the header at once, and the rest in :meth:`model`."""

    def __init__(self, text: str) -> None:
        self.lines = Lines(text)
        first = self.lines.words(1, "the header")
        if first[0][0] == "b":
            self.lines.fail("binary .nl files are not supported; write the text form ('g')")
        if first[0][0] != "g":
            self.lines.fail("not an .nl file, which starts with 'g'")
        self.options = first[1 : 1 + self.lines.whole(first[0][1:] or "0", "a count of options")]
        header = [self.header_line(fields) for fields in HEADER_FIELDS]
        self.variable_count, self.row_count, self.objective_count = header[0][:3]
        check_size(self.variable_count, self.row_count)
        if self.objective_count > 1:
            raise InputError(
                f"the header counts {self.objective_count} objectives; keep one, "
                "by 'objective NAME;' in AMPL or by deactivate() on the others in Pyomo"
            )
        self.integrality = self.mark_integers(header[3], header[5])
        self.terms_left = dict(zip("JG", header[6], strict=False))
        self.graph = Graph(self.variable_count)
        self.variables = {index: index for index in range(self.variable_count)}
        self.bodies: dict[str, dict[int, int]] = {"C": {}, "O": {}}
        self.terms: dict[tuple[str, int], list[tuple[int, float]]] = defaultdict(list)
        self.ranges: dict[str, list[tuple[float, float]]] = {"r": [], "b": []}
        self.start: dict[int, float] = {}
        self.maximizes = False

    def header_line(self, fields: int) -> list[int]:
        return [
            self.lines.whole(word, "a count") for word in self.lines.words(fields, "the header")
        ]

    def mark_integers(self, nonlinear: list[int], discrete: list[int]) -> list[bool]:
        """Variables come in groups, each with its integers last: nonlinear in both constraints
        and objectives, in constraints only, in objectives only, and linear."""
        in_rows, in_objectives, in_both = nonlinear[:3]
        ends = (in_both, in_rows, max(in_rows, in_objectives), self.variable_count)
        counts = (*discrete[2:5], discrete[0] + discrete[1])
        marks: list[bool] = []
        for end, integers in zip(ends, counts, strict=True):
            if not len(marks) + integers <= end <= self.variable_count:
                raise InputError("the header's counts of variables do not fit together")
            marks += [False] * (end - len(marks) - integers) + [True] * integers
        return marks

    def read_segments(self) -> None:
        while words := self.lines.next():
            self.read_segment(words[0][0], [words[0][1:], *words[1:], "", ""])
        self.check_complete()

    def model(self) -> Model:
        self.read_segments()
        domain = Domain(
            self.ranges["b"],
            [self.start.get(i, 0) for i in range(self.variable_count)] if self.start else None,
            self.integrality,
            names=[f"v{i}" for i in range(self.variable_count)],
        )
        rows = [Row(self.total("C", "J", j), *ends) for j, ends in enumerate(self.ranges["r"])]
        objective = self.total("O", "G", 0) if self.objective_count else self.graph.constant(0)
        return assembled(self.graph, domain, objective, rows, self.maximizes)

    def total(self, body: str, linear: str, index: int) -> int:
        terms = self.nodes_of(self.terms[linear, index])
        return self.graph.combine("add", [self.bodies[body][index], *terms])

    def check_complete(self) -> None:
        missing = {
            "C": len(self.bodies["C"]) != self.row_count,
            "O": len(self.bodies["O"]) != self.objective_count,
            "r": len(self.ranges["r"]) != self.row_count,
            "b": len(self.ranges["b"]) != self.variable_count,
            **{kind: left > 0 for kind, left in self.terms_left.items()},
        }
        for kind, is_missing in missing.items():
            if is_missing:
                raise InputError(f"a segment {kind!r} is missing; the file may be cut short")

    def read_segment(self, kind: str, fields: list[str]) -> None:
        lines = self.lines
        if kind in "CO":
            self.read_body(kind, fields)
        elif kind in "JG":
            end = self.row_count if kind == "J" else self.objective_count
            index = lines.whole(fields[0], "a row's number", end)
            self.terms[kind, index] += [pair for pair in self.read_pairs(fields[1]) if pair[1]]
            self.terms_left[kind] -= int(fields[1])
        elif kind == "V":
            index = lines.whole(fields[0], "a variable's number")
            if index in self.variables:
                lines.fail(f"variable {index} is defined twice")
            terms = self.nodes_of(self.read_pairs(fields[1]))
            terms.append(read_expression(lines, self.graph, self.variables))
            self.variables[index] = self.graph.combine("add", terms)
        elif kind in "rb":
            count = self.row_count if kind == "r" else self.variable_count
            self.ranges[kind] = [self.read_range() for _ in range(count)]
        elif kind == "x":
            self.start.update(self.read_pairs(fields[0]))
        else:
            self.skip_segment(kind, fields)

    def skip_segment(self, kind: str, fields: list[str]) -> None:
        """Dual starts, column counts and suffixes other than SOS do not change the problem."""
        if kind in UNSUPPORTED_SEGMENTS:
            self.lines.fail(f"{UNSUPPORTED_SEGMENTS[kind]} are not supported")
        if kind not in "dkS":
            self.lines.fail(f"unknown segment {kind!r}")
        if kind == "S" and fields[2] in SOS_SUFFIXES:
            self.lines.fail("special ordered sets (SOS) are not supported")
        for _ in range(self.lines.whole(fields[1 if kind == "S" else 0], "a count of lines")):
            self.lines.words(1, f"the rest of segment {kind!r}")

    def read_body(self, kind: str, fields: list[str]) -> None:
        end = self.row_count if kind == "C" else self.objective_count
        index = self.lines.whole(fields[0], "a row's number", end)
        if kind == "O":
            self.maximizes = self.lines.whole(fields[1], "the objective's sense", 2) == 1
        self.bodies[kind][index] = read_expression(self.lines, self.graph, self.variables)

    def read_pairs(self, count: str) -> list[tuple[int, float]]:
        pairs = []
        for _ in range(self.lines.whole(count, "a count of lines")):
            index, value = self.lines.words(2, "a variable and a number")[:2]
            variable = self.lines.whole(index, "a variable's number", self.variable_count)
            pairs.append((variable, self.lines.real(value)))
        return pairs

    def nodes_of(self, terms: list[tuple[int, float]]) -> list[int]:
        return [
            self.graph.apply("multiply", self.graph.constant(factor), variable)
            for variable, factor in terms
            if factor
        ]

    def read_range(self) -> tuple[float, float]:
        kind, *words = self.lines.words(1, "a range")
        match kind, [self.lines.real(word) for word in words]:
            case "0", [lower, upper]:
                pass
            case "1", [upper]:
                lower = -math.inf
            case "2", [lower]:
                upper = math.inf
            case "3", []:
                lower, upper = -math.inf, math.inf
            case "4", [lower]:
                upper = lower
            case "5", _:
                self.lines.fail("complementarity constraints are not supported")
            case _:
                self.lines.fail("expected a range: a kind from 0 to 4 and its limits")
        if lower > upper or lower == math.inf or upper == -math.inf:
            self.lines.fail(f"no number lies between {lower:g} and {upper:g}", EmptyRange)
        return lower, upper
