"""The engines that solve the part that a guided move leaves, and the work that each gets."""

from types import MappingProxyType
from typing import Literal, NamedTuple

from dlmsat.sat.engine import Engine
from dlmsat.sat.engines.minimise import Minimise
from dlmsat.sat.engines.mip import WORK_PER_LITERAL, Mip
from dlmsat.sat.engines.moves.parts import Part
from dlmsat.sat.engines.row_search import Rows

DLM_EFFORT, HIGHS_EFFORT = 100_000_000, 150_000_000
EASY = HIGHS_EFFORT // 8
LONGEST_LOADING = 4 * HIGHS_EFFORT


class Outcome(NamedTuple):
    """The part's best model is in its incumbent. An easy part is one that was solved at once."""

    ending: Literal["easy", "solved", "unsolved"]
    work: int


class QuickMip(Mip):
    """Without what pays only in a long run, and without neighbourhood searches of its own."""

    options = MappingProxyType(
        {
            "mip_pscost_minreliable": 0,
            "mip_detect_symmetry": False,
            "mip_allow_restart": False,
            "mip_allow_cut_separation_at_nodes": False,
            "mip_heuristic_run_feasibility_jump": False,
            "mip_heuristic_run_rins": False,
            "mip_heuristic_run_rens": False,
            "mip_heuristic_run_root_reduced_cost": False,
        }
    )


def by_dlm(part: Part) -> Outcome:
    engine = Rows(part) if part.formula.rows else Minimise(part)
    return Outcome("unsolved", engine.backlog() + work_of(engine, DLM_EFFORT))


def by_highs(part: Part) -> Outcome:
    if (loading := WORK_PER_LITERAL * part.formula.literals) > LONGEST_LOADING:
        return Outcome("unsolved", 0)
    work = loading + work_of(QuickMip(part), HIGHS_EFFORT)
    if not (part.settled or part.hints.advice):
        return Outcome("unsolved", work)
    return Outcome("easy" if work < EASY else "solved", work)


def work_of(engine: Engine, effort: int) -> int:
    try:
        return engine.run(effort)
    finally:
        engine.reset()
