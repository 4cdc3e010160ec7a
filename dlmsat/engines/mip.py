"""Branch and bound by HiGHS. Its linear relaxation counts where clauses cannot.

HiGHS computes in floating point, and now and then calls a feasible program infeasible, or a poor
solution optimal. So its points are checked like any other, and its verdict is only advice. If the
program is well scaled, a second pass without presolve and without a start checks that advice.

A pass is one run, unless a conditional row has no bound on its sum and is left out, or the best
point leans on a switch that is a hair off. Then the pass has a run for each value of that variable.
"""

from math import inf
from typing import TYPE_CHECKING

from dlmsat._core import Formula, is_plain, whole_weights
from dlmsat.engines.bases.engine import Engine
from dlmsat.task.hints import Advice
from dlmsat.task.task import Task

if TYPE_CHECKING:
    from dlmsat.common.arrays import Vector
    from dlmsat.engines.backends.counted import CountedRun

MOST_LITERALS = 5_000_000  # HiGHS takes some hundreds of bytes for each
STARTING_WORK = 100_000_000  # to import it and SciPy, which a plain formula may do without
WORK_PER_LITERAL = 1000  # to hold it back from large programs, where it is slow to help
SMALL_COVER = 50_000  # literals
NEAR = 0.98  # of the cost, for a bound
SEEDS = 2**31


def is_small_cover(task: Task) -> bool:
    is_small = task.formula.literals <= SMALL_COVER
    return is_small and None in whole_weights(task.formula) and not task.traits.propagates


class Mip(Engine):
    """For programs, and for covers and packings that are small or have a tight relaxation."""

    name = "highs"
    movable = overruns = advises = True
    _run: "CountedRun | None" = None
    _known_cost: float
    _found: bytes | None

    @classmethod
    def suits(cls, formula: Formula) -> bool:
        is_program = bool(formula.rows or formula.weighted)
        return not is_plain(formula) or (is_program and 0 < formula.literals <= MOST_LITERALS)

    def reset(self) -> None:
        self.pause()
        self._literals = 0
        self._is_small_cover: bool | None = None

    def pause(self) -> None:
        self._close()
        self._nodes: list[list[int]] = [[]]  # the conditions of each run that this pass still needs
        self._bound = inf  # the least of all runs that have ended
        self._may_guess = self._counts = True
        self._seeks_point = False  # the objective is left out, as it may be unbounded

    @property
    def _passes(self) -> int:
        advice = self.task.hints.advice
        return 0 if advice is None else advice.runs or 2

    def has_work(self) -> bool:
        """After its first pass, it goes on only to check a verdict that still stands."""
        formula, hints = self.task.formula, self.task.hints
        if hints.advice:
            return hints.advice.runs == 1 and self.task.agrees_with(hints.advice.bound)
        is_guided = hints.guide is not None and not self.task.traits.propagates
        if formula.rows or is_guided or not is_plain(formula):
            return True
        if self._is_small_cover is None:
            self._is_small_cover = is_small_cover(self.task)
        return self._is_small_cover

    def is_promising(self) -> bool:
        """True while it checks a verdict, and where only a proof seems to be left to find."""
        task = self.task
        is_near = (
            task.traits.kind not in ("clauses", "cover", "large")
            or self.incumbent.bound > NEAR * self.incumbent.cost
        )
        is_seeking = self.incumbent.values is None and not is_plain(task.formula)
        return bool(task.hints.advice) or (is_near and task.has_stalled and not is_seeking)

    def backlog(self) -> int:
        unseen = self.task.formula.literals - self._literals
        is_optional = is_plain(self.task.formula) and not self._literals
        return WORK_PER_LITERAL * unseen + STARTING_WORK * is_optional

    def run(self, work: int) -> int:
        task, done, passes = self.task, 0, self._passes
        while done < work and self._passes == passes and not task.over:
            run = self._run or self._begin_run()
            if self.incumbent.values and self.incumbent.cost < self._known_cost and not passes:
                best = task.matrix.point_of(self.incumbent.values)
                if self._program.admits(best):  # it may lie in another branch
                    run.offer(best)
            self._known_cost, point = self.incumbent.cost, run.point
            done += run.advance(work - done, lambda: task.over or self._is_closed())
            if run.point is not None and run.point is not point:
                self._take(run.point)
            if self._is_guess and (run.ending or self.incumbent.values):
                self._close()
            elif run.ending or self._is_closed():
                self._conclude(run)
        self.advised_bound = self._run.bound if self._run and self._run.bound > -inf else None
        return done

    def _program_at(self, node: list[int], guesses: bool = False) -> bool:
        """State the program, with what the best cost implies. Tells whether it is well scaled."""
        from dlmsat.engines.backends.verdicts import is_well_scaled

        matrix, cost = self.task.matrix, self.incumbent.cost if self.incumbent.values else inf
        assumed = self.task.assumptions + node
        self._program, self._loose = matrix.unconditional(assumed, cost, guesses)
        return is_well_scaled(self._program, matrix.is_switch, self.incumbent.exact_unit)

    def _begin_run(self) -> "CountedRun":
        from dlmsat.engines.backends.counted import CountedRun, is_timed

        task, is_first = self.task, self._may_guess and not self.incumbent.values
        if is_first and not is_plain(task.formula) and task.matrix.implied_bounds() is None:
            self.incumbent.refute("propagation")
        self._is_well_scaled = self._program_at(self._nodes[-1], guesses=is_first)
        self._may_guess, self._is_guess = False, is_first and bool(self._loose)
        self._literals, self._known_cost, self._found = task.formula.literals or 1, inf, None
        options = {
            "time_limit": min(task.budget.remaining, 1e9),  # its heuristics do not poll
            "presolve": "off" if self._passes else "choose",
            "random_seed": (task.settings.seed + self._passes) % SEEDS,
        }
        program = self._program._replace(costs=self._program.costs * (not self._seeks_point))
        self._run = CountedRun(program, options, is_timed(task))
        if task.hints.closest and not self.incumbent.values and not program.whole.all():
            self._take(task.matrix.point_of(task.hints.closest))  # a start may lack its reals
        return self._run

    def _take(self, point: "Vector") -> None:
        from dlmsat.engines.backends.counted import take_point

        self._found, _ = take_point(self.task, self._program, point, self.name)
        if self._found and not self._loose:
            self._known_cost = min(self._known_cost, self.incumbent.cost)

    def _is_closed(self) -> bool:
        """Whether the run has shown that it will find nothing that is worth the wait."""
        run = self._run
        return run is not None and not self._seeks_point and self.task.is_settled_by(run.bound)

    def _close(self) -> None:
        if self._run:
            self._run.close()
        self._run = None

    def _conclude(self, run: "CountedRun") -> None:
        from dlmsat.engines.backends.counted import raise_safe_bound
        from dlmsat.engines.backends.rays import direction_from

        task, is_closed, node = self.task, self._is_closed(), self._nodes[-1]
        had_no_objective, self._seeks_point = self._seeks_point, False
        is_optimal, loose = run.ending == "optimal" and not had_no_objective, self._loose
        self._close()
        if is_optimal and run.duals is not None:
            raise_safe_bound(task, self._program, run.duals, self.incumbent.cost)
        if not self._is_well_scaled and self._program_at(node):
            return  # the new best cost has cut the big Ms, so a run with those can count
        self._nodes.pop()
        if is_optimal and run.point is not None and not (is_closed or loose):
            # The point has gained from the tolerances, and may still be a solution as it is.
            self.incumbent.consider(task.matrix.values_in(run.point), self.name)
            is_closed = task.is_settled_by(run.bound)
        variable = task.matrix.to_decide(loose, run.point) if loose or is_optimal else 0
        if is_closed or run.ending == "infeasible":
            self._bound = min(self._bound, run.bound)
            self._counts &= self._is_well_scaled and not run.warned
        elif variable and {variable, -variable}.isdisjoint(node):
            self._nodes += [*node, -variable], [*node, variable]
        elif run.ending == "unbounded" and not had_no_objective:
            self._nodes.append(node)
            self._seeks_point = True
        else:
            self._counts, self._nodes = False, []
            if had_no_objective and self._found:
                direction = direction_from(task.matrix, self._found, lambda: task.over)
                self.incumbent.consider_ray(self._found, direction, self.name)
        if not self._nodes:
            self._end_pass()

    def _end_pass(self) -> None:
        """Say how many passes agree that nothing beats the best solution; 0 if none will."""
        from dlmsat.engines.backends.verdicts import tells_units_apart

        task, passes, self._nodes = self.task, self._passes + 1, [[]]
        counts = self._counts and not task.settings.exact and task.agrees_with(self._bound)
        if counts and (values := self.incumbent.values) and (unit := self.incumbent.exact_unit):
            counts = tells_units_apart(task.matrix.program, task.matrix.point_of(values), unit)
        bound, first = self._bound, task.hints.advice
        if first:
            bound, counts = min(bound, first.bound), counts and task.agrees_with(first.bound)
        task.hints.advice, self._bound = Advice(passes * counts, bound, self.name), inf
