"""Solve a formula with a partner alone, as a solver for `dlmsat sweep`.

`cadical` is one unbroken call with the settings that `auto` gives it, `sliced` is the same in turns
and in a worker, and `kissat` is python-sat's, which takes no seed.
"""

import dlmsat
from dlmsat._core import model_of
from dlmsat.common._base import Budget
from dlmsat.engines.cdcl import Cdcl
from dlmsat.portfolio.incremental import Incremental
from dlmsat.task.settings import Settings
from scripts.benchmarks.common import BenchmarkError, launch, parser_for

ENDLESS = 2**60


def by_cadical(formula: dlmsat.Formula, seed: int, sliced: bool) -> list[int] | None:
    settings = Settings(seed=seed)
    settings.once = True
    solver = Incremental(formula, settings, kinds=[Cdcl])
    if sliced:
        solver.solve(Budget())
    else:
        solver.idle()
        Cdcl(solver.task).run(ENDLESS)
    if not (solver.incumbent.given or solver.incumbent.refuted):
        raise BenchmarkError("CaDiCaL stopped without an answer")
    return solver.incumbent.given and model_of(solver.incumbent.given)


def by_kissat(formula: dlmsat.Formula) -> list[int] | None:
    from pysat.solvers import Kissat404

    kissat = Kissat404(bootstrap_with=formula)
    return kissat.get_model() if kissat.solve() else None


def main() -> int:
    parser = parser_for(__doc__)
    parser.add_argument("partner", choices=["cadical", "sliced", "kissat"])
    parser.add_argument("file")
    parser.add_argument("seed", type=int)
    arguments = parser.parse_args()
    formula = dlmsat.read(arguments.file)
    if formula.rows or formula.weighted:
        raise BenchmarkError(f"{arguments.file} is not plain CNF")
    if arguments.partner == "kissat":
        model = by_kissat(formula)
    else:
        model = by_cadical(formula, arguments.seed, arguments.partner == "sliced")
    if model is None:
        print("s UNSATISFIABLE")
        return 20
    print("s SATISFIABLE\nv", *model, 0)
    return 10


if __name__ == "__main__":
    launch(main)
