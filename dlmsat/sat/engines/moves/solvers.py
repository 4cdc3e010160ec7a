"""The engines that solve the part that a guided move leaves, each within an effort."""

from typing import Literal, NamedTuple

from dlmsat.sat._core import Perturbation
from dlmsat.sat.engine import Engine
from dlmsat.sat.engines.minimise import Minimise
from dlmsat.sat.engines.mip import PATIENCE, Mip
from dlmsat.sat.engines.moves.parts import Part
from dlmsat.sat.engines.row_search import Rows
from dlmsat.sat.policy import SECONDS_PER_WORK

LOADING_PER_LITERAL = 300  # for HiGHS
SWEEPS = 600, 2000  # the least and the most work of a perturbation, for each literal
EASY = 1 / 4  # of the effort

# HiGHS goes without what pays only in a long run, and without neighbourhood searches of its own.
QUICK_OPTIONS = {
    "mip_pscost_minreliable": 0,
    "mip_detect_symmetry": False,
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
}


class Outcome(NamedTuple):
    """The part's best model is in its incumbent. An easy part is one that was solved at once."""

    ending: Literal["easy", "solved", "unsolved"]
    work: int


def by_dlm(part: Part, effort: int) -> Outcome:
    engine = Rows(part) if part.formula.rows else Minimise(part)
    return Outcome("unsolved", engine.backlog() + work_of(engine, effort))


def by_perturbation(part: Part, effort: int) -> Outcome:
    """It gets the work for a few hundred sweeps at least, or it would find nothing."""
    formula, budget = part.formula, part.whole.budget
    search = Perturbation(formula, part.settings.seed, 0, budget)
    least, most = (sweeps * formula.literals for sweeps in SWEEPS)
    if values := search.run(budget, min(max(effort, least), most)):
        part.incumbent.offer(values, "perturbation")
    return Outcome("unsolved", search.work)


def by_highs(part: Part, effort: int) -> Outcome:
    """Its own time limit ends a presolve in which it does not ask whether to stop."""
    engine = Mip(part)
    engine.options = {**QUICK_OPTIONS, "time_limit": PATIENCE * SECONDS_PER_WORK * effort}
    work = LOADING_PER_LITERAL * part.formula.literals + work_of(engine, effort)
    if not (part.settled or engine.ending in ("optimal", "infeasible")):
        return Outcome("unsolved", work)
    return Outcome("easy" if work < EASY * effort else "solved", work)


def work_of(engine: Engine, effort: int) -> int:
    try:
        return engine.run(effort)
    finally:
        engine.reset()
