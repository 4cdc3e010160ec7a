"""The test problems of the papers, as formulas over x1, x2, ... and all as minimisations."""

import math
from typing import Any, NamedTuple

from dlmsat.optimize import Model

GRID_STEP = 1e-4


class Formulas(NamedTuple):
    optimum: float
    bounds: list[tuple[float, float]]
    objective: str
    constraints: tuple[str, ...] = ()
    form: str = "continuous"

    @property
    def names(self) -> list[str]:
        return [f"x{i + 1}" for i in range(len(self.bounds))]

    @property
    def steps(self) -> list[float | None]:
        """Chen's equation 5.7. A mixed problem has its even-numbered variables on the grid."""
        period = {"continuous": 0, "discrete": 1, "mixed": 2}[self.form]
        return [
            GRID_STEP * min(1, upper - lower) if period and i % period == 0 else None
            for i, (lower, upper) in enumerate(self.bounds, 1)
        ]

    def model(self) -> Model:
        variables: dict[str, Any] = {
            name: {"lower": lower, "upper": upper, "step": step}
            for name, (lower, upper), step in zip(self.names, self.bounds, self.steps, strict=True)
        }
        return Model(variables=variables, minimize=self.objective, constraints=self.constraints)


def each(term: str, last: int, joint: str = " + ", first: int = 1) -> str:
    """``term`` with each number from ``first`` to ``last`` in place of ``#``."""
    return f"({joint.join(term.replace('#', str(i)) for i in range(first, last + 1))})"


G4_U = "85.334407 + 0.0056858*x2*x5 + 0.0006262*x1*x4 - 0.0022053*x3*x5"
G4_V = "80.51249 + 0.0071317*x2*x5 + 0.0029955*x1*x2 + 0.0021813*x3^2"
G4_W = "9.300961 + 0.0047026*x3*x5 + 0.0012547*x1*x3 + 0.0019085*x3*x4"

# Michalewicz and Schoenauer's G1 to G10.
G = {
    "G1": Formulas(
        -15,
        [(0, 1)] * 9 + [(0, 100)] * 3 + [(0, 1)],
        f"5*{each('x# - x#^2', 4)} - {each('x#', 13, first=5)}",
        (
            "2*x1 + 2*x2 + x10 + x11 <= 10",
            "2*x1 + 2*x3 + x10 + x12 <= 10",
            "2*x2 + 2*x3 + x11 + x12 <= 10",
            "x10 <= 8*x1",
            "x11 <= 8*x2",
            "x12 <= 8*x3",
            "x10 <= 2*x4 + x5",
            "x11 <= 2*x6 + x7",
            "x12 <= 2*x8 + x9",
        ),
    ),
    "G2": Formulas(
        -0.803619,
        [(0, 10)] * 20,
        f"-abs({each('cos(x#)^4', 20)} - 2*{each('cos(x#)^2', 20, '*')})/sqrt{each('#*x#^2', 20)}",
        (f"{each('x#', 20, '*')} >= 0.75", f"{each('x#', 20)} <= 150"),
    ),
    "G3": Formulas(
        -1, [(0, 1)] * 10, f"-10^5*{each('x#', 10, '*')}", (f"{each('x#^2', 10)} == 1",)
    ),
    "G4": Formulas(
        -30665.539,
        [(78, 102), (33, 45), (27, 45), (27, 45), (27, 45)],
        "5.3578547*x3^2 + 0.8356891*x1*x5 + 37.293239*x1 - 40792.141",
        (
            *(f"{G4_U} >= 0", f"{G4_U} <= 92", f"{G4_V} >= 90"),
            *(f"{G4_V} <= 110", f"{G4_W} >= 20", f"{G4_W} <= 25"),
        ),
    ),
    "G5": Formulas(
        5126.498,
        [(0, 1200), (0, 1200), (-0.55, 0.55), (-0.55, 0.55)],
        "3*x1 + 0.000001*x1^3 + 2*x2 + 0.000002/3*x2^3",
        (
            "x3 - x4 <= 0.55",
            "x4 - x3 <= 0.55",
            "1000*sin(-x3 - 0.25) + 1000*sin(-x4 - 0.25) + 894.8 == x1",
            "1000*sin(x3 - 0.25) + 1000*sin(x3 - x4 - 0.25) + 894.8 == x2",
            "1000*sin(x4 - 0.25) + 1000*sin(x4 - x3 - 0.25) + 1294.8 == 0",
        ),
    ),
    "G6": Formulas(
        -6961.814,
        [(13, 100), (0, 100)],
        "(x1 - 10)^3 + (x2 - 20)^3",
        ("(x1 - 5)^2 + (x2 - 5)^2 >= 100", "(x1 - 6)^2 + (x2 - 5)^2 <= 82.81"),
    ),
    "G7": Formulas(
        24.306209,
        [(-10, 10)] * 10,
        "x1^2 + x2^2 + x1*x2 - 14*x1 - 16*x2 + (x3 - 10)^2 + 4*(x4 - 5)^2 + (x5 - 3)^2"
        " + 2*(x6 - 1)^2 + 5*x7^2 + 7*(x8 - 11)^2 + 2*(x9 - 10)^2 + (x10 - 7)^2 + 45",
        (
            "4*x1 + 5*x2 - 3*x7 + 9*x8 <= 105",
            "10*x1 - 8*x2 - 17*x7 + 2*x8 <= 0",
            "-8*x1 + 2*x2 + 5*x9 - 2*x10 <= 12",
            "3*(x1 - 2)^2 + 4*(x2 - 3)^2 + 2*x3^2 - 7*x4 <= 120",
            "5*x1^2 + 8*x2 + (x3 - 6)^2 - 2*x4 <= 40",
            "x1^2 + 2*(x2 - 2)^2 - 2*x1*x2 + 14*x5 - 6*x6 <= 0",
            "0.5*(x1 - 8)^2 + 2*(x2 - 4)^2 + 3*x5^2 - x6 <= 30",
            "-3*x1 + 6*x2 + 12*(x9 - 8)^2 - 7*x10 <= 0",
        ),
    ),
    "G8": Formulas(
        -0.095825,
        [(0, 10)] * 2,
        "-sin(2*pi*x1)^3*sin(2*pi*x2)/(x1^3*(x1 + x2))",
        ("x1^2 - x2 + 1 <= 0", "1 - x1 + (x2 - 4)^2 <= 0"),
    ),
    "G9": Formulas(
        680.63006,
        [(-10, 10)] * 7,
        "(x1 - 10)^2 + 5*(x2 - 12)^2 + x3^4 + 3*(x4 - 11)^2 + 10*x5^6 + 7*x6^2 + x7^4"
        " - 4*x6*x7 - 10*x6 - 8*x7",
        (
            "2*x1^2 + 3*x2^4 + x3 + 4*x4^2 + 5*x5 <= 127",
            "7*x1 + 3*x2 + 10*x3^2 + x4 - x5 <= 282",
            "23*x1 + x2^2 + 6*x6^2 - 8*x7 <= 196",
            "4*x1^2 + x2^2 - 3*x1*x2 + 2*x3^2 + 5*x6 - 11*x7 <= 0",
        ),
    ),
    "G10": Formulas(
        7049.248,
        [(100, 10000), (1000, 10000), (1000, 10000)] + [(10, 1000)] * 5,
        "x1 + x2 + x3",
        (
            "0.0025*(x4 + x6) <= 1",
            "0.0025*(x5 + x7 - x4) <= 1",
            "0.01*(x8 - x5) <= 1",
            "833.33252*x4 + 100*x1 - x1*x6 <= 83333.333",
            "1250*x5 + x2*x4 - x2*x7 - 1250*x4 <= 0",
            "x3*x8 - x3*x5 + 2500*x5 >= 1250000",
        ),
    ),
}
BEST_GRID_POINTS = {"G5": 5131.88, "G6": -6961.095}


def g_problems(form: str) -> dict[str, Formulas]:
    optima = BEST_GRID_POINTS if form == "discrete" else {}
    return {
        name: problem._replace(form=form, optimum=optima.get(name, problem.optimum))
        for name, problem in G.items()
    }


SHEKEL_WELLS = [
    *[((4, 4, 4, 4), 0.1), ((1, 1, 1, 1), 0.2), ((8, 8, 8, 8), 0.2), ((6, 6, 6, 6), 0.4)],
    *[((3, 7, 3, 7), 0.4), ((2, 9, 2, 9), 0.6), ((5, 5, 3, 3), 0.3), ((8, 1, 8, 1), 0.7)],
    *[((6, 2, 6, 2), 0.5), ((7, 3.6, 7, 3.6), 0.5)],
]
HARTMAN_3 = [
    (1.0, (3, 10, 30), (0.3689, 0.117, 0.2673)),
    (1.2, (0.1, 10, 35), (0.4699, 0.4387, 0.747)),
    (3.0, (3, 10, 30), (0.1091, 0.8732, 0.5547)),
    (3.2, (0.1, 10, 35), (0.03815, 0.5743, 0.8828)),
]
HARTMAN_6 = [
    (1.0, (10, 3, 17, 3.5, 1.7, 8), (0.1312, 0.1696, 0.5569, 0.0124, 0.8283, 0.5886)),
    (1.2, (0.05, 10, 17, 0.1, 8, 14), (0.2329, 0.4135, 0.8307, 0.3736, 0.1004, 0.9991)),
    (3.0, (3, 3.5, 1.7, 10, 17, 8), (0.2348, 0.1451, 0.3522, 0.2883, 0.3047, 0.665)),
    (3.2, (17, 8, 0.05, 10, 0.1, 14), (0.4047, 0.8828, 0.8732, 0.5743, 0.1091, 0.0381)),
]


def squared_distance(centre: tuple[float, ...], weights: tuple[float, ...]) -> str:
    pairs = enumerate(zip(centre, weights, strict=True), 1)
    return " + ".join(f"{weight}*(x{i} - {place})^2" for i, (place, weight) in pairs)


def shekel(wells: int, optimum: float) -> Formulas:
    terms = [f"-1/({squared_distance(at, (1,) * 4)} + {c})" for at, c in SHEKEL_WELLS[:wells]]
    return Formulas(optimum, [(0, 10)] * 4, " ".join(terms))


def hartman(wells: list[Any], optimum: float) -> Formulas:
    terms = [f"-{depth}*exp(-({squared_distance(at, weights)}))" for depth, weights, at in wells]
    return Formulas(optimum, [(0, 1)] * len(wells[0][1]), " ".join(terms))


# Appendix A of Shang's thesis.
SHANG = {
    "Camel": Formulas(
        -1.0316285, [(-5, 5)] * 2, "4*x1^2 - 2.1*x1^4 + x1^6/3 + x1*x2 - 4*x2^2 + 4*x2^4"
    ),
    "Branin": Formulas(
        5 / (4 * math.pi),
        [(-5, 10), (0, 15)],
        "(x2 - 5.1/(4*pi^2)*x1^2 + 5/pi*x1 - 6)^2 + 10*(1 - 1/(8*pi))*cos(x1) + 10",
    ),
    "Goldstein-Price": Formulas(
        3,
        [(-2, 2)] * 2,
        "(1 + (x1 + x2 + 1)^2*(19 - 14*x1 + 3*x1^2 - 14*x2 + 6*x1*x2 + 3*x2^2))"
        " * (30 + (2*x1 - 3*x2)^2*(18 - 32*x1 + 12*x1^2 + 48*x2 - 36*x1*x2 + 27*x2^2))",
    ),
    "Shekel 5": shekel(5, -10.1532),
    "Shekel 7": shekel(7, -10.4029),
    "Shekel 10": shekel(10, -10.5364),
    "Rastrigin": Formulas(-2, [(-1, 1)] * 2, each("x#^2 - cos(18*x#)", 2)),
    "Griewank 2": Formulas(0, [(-100, 100)] * 2, "(x1^2 + x2^2)/200 - cos(x1)*cos(x2/sqrt(2)) + 1"),
    "Griewank 10": Formulas(
        0, [(-600, 600)] * 10, f"{each('x#^2', 10)}/4000 - {each('cos(x#/sqrt(#))', 10, '*')} + 1"
    ),
    "Hartman 3": hartman(HARTMAN_3, -3.86278),
    "Hartman 6": hartman(HARTMAN_6, -3.32237),
}
