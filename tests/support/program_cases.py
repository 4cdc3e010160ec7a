"""Small integer programs, their optima by brute force, and their text in four formats."""

from decimal import Decimal
from itertools import product
from random import Random


class Case:
    def __init__(self, seed, binary=False):
        random = Random(seed)
        unit = random.choice([Decimal(1), Decimal(1), Decimal("0.1"), Decimal("0.25")])
        lowest = [0 if binary else random.choice([0, 0, -3, 2]) for _ in range(4)]
        self.bounds = [(x, x + (1 if binary else random.choice([0, 1, 1, 2, 5]))) for x in lowest]
        self.costs = [unit * random.choice([-7, -2, 1, 3, 8]) for _ in lowest]
        self.constant, self.maximizes = unit * random.randint(-5, 5), random.random() < 0.5
        self.rows = []
        planted = [random.randint(*ends) for ends in self.bounds]
        for _ in range(3):
            factors = [unit * random.choice([-3, -1, -1, 0, 1, 1, 2]) for _ in lowest]
            middle = dot(factors, planted) + Decimal(random.choice(["0", "0", "0", "0.1", "-1"]))
            low, high = (middle + side * unit * random.randint(0, 2) for side in (-1, 1))
            ends = random.choice([(low, None), (None, high), (low, high)])
            self.rows.append((factors, *ends))

    def value_of(self, point):
        """None if the point is not feasible."""
        sums = [(dot(factors, point), low, high) for factors, low, high in self.rows]
        sums += [(x, *ends) for x, ends in zip(point, self.bounds, strict=True)]
        if all((low is None or low <= x) and (high is None or x <= high) for x, low, high in sums):
            return dot(self.costs, point) + self.constant
        return None

    def optimum(self):
        points = product(*(range(low, high + 1) for low, high in self.bounds))
        values = [value for value in map(self.value_of, points) if value is not None]
        return (max if self.maximizes else min)(values, default=None)

    def sides(self):
        for factors, low, high in self.rows:
            for relation, end in (">=", low), ("<=", high):
                if end is not None:
                    yield f"{spelled(factors)} {relation} {end}"

    def lp(self):
        lines = ["Maximize" if self.maximizes else "Minimize"]
        lines += [f" cost: {spelled(self.costs)} {self.constant:+}", "Subject To"]
        lines += [f" r{i}: {side}" for i, side in enumerate(self.sides())]
        lines += ["Bounds", *(f" {a} <= x{j} <= {b}" for j, (a, b) in enumerate(self.bounds, 1))]
        return "\n".join([*lines, "Generals", " x1 x2 x3 x4", "End", ""])

    def opb(self):
        objective = f"{'max' if self.maximizes else 'min'}: {spelled(self.costs)} {self.constant:+}"
        return "".join(f"{line} ;\n" for line in [objective, *self.sides()])

    def mps(self):
        rows = list(enumerate(self.rows))
        kinds = ["L" if low is None else "G" if high is None else "E" for _, low, high in self.rows]
        lines = [f"*SENSE:{'Maximize' if self.maximizes else 'Minimize'}", "NAME case", "ROWS"]
        lines += [" N cost", *(f" {kind} r{i}" for i, kind in enumerate(kinds))]
        lines += ["COLUMNS", " M 'MARKER' 'INTORG'"]
        for j, cost in enumerate(self.costs):
            lines += [f" x{j + 1} cost {cost}", *(f" x{j + 1} r{i} {r[0][j]}" for i, r in rows)]
        lines += [" M 'MARKER' 'INTEND'", "RHS", f" R cost {-self.constant}"]
        lines += [f" R r{i} {low if high is None else high}" for i, (_, low, high) in rows]
        lines += ["RANGES", *(f" R r{i} {r[1] - r[2]}" for i, r in rows if kinds[i] == "E")]
        lines += ["BOUNDS"]
        for j, (low, high) in enumerate(self.bounds, 1):
            lines += [f" LO B x{j} {low}", f" UP B x{j} {high}"]
        return "\n".join([*lines, "ENDATA", ""])

    def nl(self):
        lines = ["g3 1 1 0", "4 3 1 0 0", "0 0", "0 0", "0 0 0", "0 0 0 1", "0 4 0 0 0", "12 4"]
        lines += ["0 0", "0 0 0 0 0", *(f"C{i}\nn0" for i in range(3))]
        lines += [f"O0 {int(self.maximizes)}", f"n{self.constant}", "r"]
        for _, low, high in self.rows:
            lines += [
                f"1 {high}" if low is None else f"2 {low}" if high is None else f"0 {low} {high}"
            ]
        lines += ["b", *(f"0 {low} {high}" for low, high in self.bounds)]
        parts = {**{f"J{i}": row[0] for i, row in enumerate(self.rows)}, "G0": self.costs}
        for name, factors in parts.items():
            lines += [f"{name} 4", *(f"{j} {a}" for j, a in enumerate(factors))]
        return "\n".join([*lines, ""])


def dot(factors, point):
    return sum(a * int(x) for a, x in zip(factors, point, strict=True))


def spelled(factors):
    return " ".join(f"{a:+} x{j}" for j, a in enumerate(factors, 1))
