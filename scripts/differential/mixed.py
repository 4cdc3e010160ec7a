"""Mixed programs through each front, with every claim held against the reference."""

import pickle
import warnings
from collections.abc import Callable, Iterator
from copy import copy
from dataclasses import replace
from math import inf
from random import Random
from typing import Any
from unittest.mock import patch

from families import HARD, everyday, hard, some
from forcing import LEADS, going_first
from modelled import Claims
from programs import TOLERANCE, Point, Program, Reference, Row, exact
from stating import formula_of

import dlmsat
from dlmsat.common._base import Budget
from dlmsat.engines.backends.verdicts import is_well_scaled
from dlmsat.maxsat import MaxSAT
from dlmsat.model.lowering import Lowering
from dlmsat.model.matrix import Matrix
from dlmsat.task.task import incumbent_for

SECONDS = 0.4
IN_WORKERS = 0.005
LNS_LEAD = 20_000_000  # its usual lead would take all of the time
ENGINES = ["Branching", "Cdcl", "Cores", "LinearSearch", "Lns", "Mip", "Mip", "Relaxation", "Rows"]
ENGINES += ["Diving", "Jumping", "MatrixRelaxation"]
ALLOWANCE = TOLERANCE / 1000  # no program may be refuted that is missed by only this
MOST_ENUMERATED = 12


def point_in(program: Program, value: Callable[[int], Any]) -> Point:
    return {x: exact(value(x) + 0) for x in program.columns}


def noise_of(program: Program, cost: Any) -> Any:
    """What floating point may add to a cost."""
    sizes = [abs(exact(a)) for a, _ in program.objective or []]
    sizes += [exact(row.unit_weight) for row in program.rows if row.unit_weight]
    return 0 if program.is_exact else (abs(cost) + 10 * sum(sizes)) / 10**11


def verify_solution(
    program: Program, point: Point, claimed: Any, least: Any, is_proved: bool
) -> Any:
    """Gives its true cost. ``least`` is that of another solution."""
    cost = program.cost_at(point)
    assert cost is not None, f"{point} is no solution"
    noise = noise_of(program, cost) or abs(cost) / 10**30  # a recurring decimal is cut
    if claimed is not None:
        assert abs(program.sense * exact(claimed) - cost) <= noise, (
            f"it costs {cost}, not {claimed}"
        )
    excused = noise + (0 if program.is_exact else TOLERANCE * abs(cost))
    assert not is_proved or cost - excused <= least, f"{float(cost)} is proved, not {float(least)}"
    return cost


def verify_refutation(program: Program, literals: list[int]) -> None:
    least = Reference(program, ALLOWANCE).under(literals)
    assert least == inf, f"a program with a solution of cost {least} is refuted"


def verify_ray(program: Program, point: Point) -> None:
    """A sum that must differ from a value does so from some point of the ray on."""
    columns = {
        x: own._replace(values=[int(point[x])]) if own.values else own
        for x, own in program.columns.items()
    }
    rows = [row for row in program.rows if row.demand != "differs"]
    at_point = Reference(replace(program, columns=columns, rows=rows), TOLERANCE)
    assert at_point.optimum == -inf, "a bounded program is called unbounded"


def why_open(program: Program, options: dict[str, Any]) -> str:
    if options.get("exact"):
        return "exact=True"
    formula = Lowering(formula_of(program), Budget()).formula
    matrix, unit = Matrix(formula), incumbent_for(formula).exact_unit
    is_sound = is_well_scaled(matrix.unconditional()[0], matrix.is_switch, unit)
    return "time, or HiGHS is in doubt" if is_sound else "ill scaled"


def restated(program: Program, random: Random) -> dlmsat.Formula:
    """As it was built, copied, unpickled, or joined from two parts."""
    formula, cut = formula_of(program), random.randint(0, len(program.rows))
    if random.random() < 0.2:
        formula = formula_of(program, slice(cut), has_objective=False)
        formula.extend(formula_of(program, slice(cut, None)))
    ways = [lambda same: same, copy, dlmsat.Formula, lambda one: pickle.loads(pickle.dumps(one))]
    return random.choice(ways)(formula)


def by_function(program: Program, random: Random) -> Claims:
    chosen = some(random, program.of_kind("bool"))[: random.choice([0, 0, 0, 3])]
    assumed = [random.choice([x, -x]) for x in chosen]
    options = random.choice([{}] * 8 + [{"exact": True}, {"gap": random.choice([0.01, 0.3])}])
    least, seed = Reference(program).under(assumed), random.randrange(99)
    formula = restated(program, random)
    options = options if formula.weighted or "exact" in options else {}
    result = dlmsat.solve(formula, seed=seed, time_limit=SECONDS, assumptions=assumed, **options)
    assert result.exact or not options.get("exact"), "a verdict counts in spite of exact=True"
    if result.status == "UNSATISFIABLE":
        assert result.core is not None and set(result.core) <= set(assumed), "a foreign core"
        verify_refutation(program, result.core)
        yield result.engine or "", "refutations"
        return
    if result.status == "UNKNOWN":
        yield why_open(program, options), "open"
        return
    point = point_in(program, pickle.loads(pickle.dumps(result)).value)
    assert all(point[abs(x)] == (x > 0) for x in assumed), "an assumption is false"
    cost = verify_solution(program, point, result.cost, least, result.status == "OPTIMUM FOUND")
    if result.cost is None:
        yield "", "models"
        return
    soft = [at for at, row in enumerate(program.rows) if row.is_soft]
    broken = [at for at in soft if program.miss(program.rows[at], point)]
    assert result.given_up_labels == broken, f"{broken} are given up, not {result.given_up_labels}"
    if result.lower_bound is not None:
        bound, noise = program.sense * exact(result.lower_bound), noise_of(program, cost)
        noise += abs(cost) * (TOLERANCE * (not result.exact and noise > 0) + exact(1e-30))
        assert bound - noise <= min(cost, least), (
            f"the bound {float(bound)} is above {float(least)}"
        )
    if result.status == "UNBOUNDED":
        verify_ray(program, point)
        yield "", "rays"
    elif result.status == "OPTIMUM FOUND":
        most = 0 if program.is_exact else 1.001 * TOLERANCE * abs(cost) + noise_of(program, cost)
        assert result.precision <= most, f"the precision is {result.precision} at {result.cost}"
        yield result.proved_by or "", "optima"
    elif result.gap is not None and result.gap <= options.get("gap", -1):
        yield "", "models"
    else:
        yield why_open(program, options), "open"


def has_only_windows(program: Program) -> bool:
    """Whether the reference tries every value of each integer, and so misses nothing."""
    columns = [program.columns[x] for x in program.of_kind("integer")]
    return all(
        None not in own[1:3] and (not own.values or len(own.values) > own.upper - own.lower)
        for own in columns
    )


def by_maxsat(program: Program, random: Random) -> Claims:
    """A clause comes between two calls."""
    clause = [random.choice([x, -x]) for x in some(random, program.of_kind("bool"))[:2]]
    with MaxSAT(restated(program, random), seed=random.randrange(99), time_limit=SECONDS) as solver:
        for is_late in False, True:
            if is_late:
                solver.add_clause(clause, weight := random.choice([None, 3]))
                row = Row([(1, (x,)) for x in clause], 1, weight=weight)
                program = replace(program, rows=[*program.rows, row])
            least = Reference(program).optimum
            try:
                model = solver.compute()
            except dlmsat.InputError:
                result = dlmsat.solve(formula_of(program), time_limit=10 * SECONDS)
                verify_ray(program, point_in(program, result.value))
                return
            if model is not None:
                point = point_in(program, solver.value)
                verify_solution(program, point, solver.cost, least, solver.proved)
            elif solver.proved:
                verify_refutation(program, [])
            if not solver.proved:
                yield why_open(program, {}), "open"
                return
    yield "", "models"


def by_enumeration(program: Program, random: Random) -> Claims:
    """Each model must be the best of those that the earlier ones have not ruled out."""
    reference, block = Reference(program), random.choice([0, 0, 1, -1])
    soft = [row for row in program.rows if row.is_soft]
    if block:  # the terms of an objective would count as soft constraints
        program = replace(program, objective=None, sense=1)
        reference = Reference(program)
    wholes = program.of_kind("bool", "integer")
    if (
        reference.optimum == -inf
        or not has_only_windows(program)
        or set(wholes) - {*reference.points}
    ):
        return
    left = [
        ({x: exact(reference.points[x][at]) for x in wholes}, cost)
        for at, cost in enumerate(reference.costs)
    ]
    if block and any(program.has_real(row.terms) for row in soft):
        left = []  # the reference has no values for the reals
    seen: list[Point] = []

    def is_new(point: Point, old: Point) -> bool:
        if not block:
            return any(point[x] != old[x] for x in wholes)
        one, other = (point, old)[::block]
        return any(program.miss(row, one) and not program.miss(row, other) for row in soft)

    with MaxSAT(formula_of(program), seed=random.randrange(99), time_limit=SECONDS) as solver:
        for _, _ in zip(range(MOST_ENUMERATED), solver.enumerate(block), strict=False):
            point, least = point_in(program, solver.value), min((c for _, c in left), default=inf)
            verify_solution(program, point, solver.cost, least, solver.proved)
            assert all(is_new(point, old) for old in seen), f"{point} was ruled out"
            seen.append(point)
            left = [each for each in left if is_new(each[0], point)]
        assert not (left and solver.proved and solver.model is None), f"{left[0]} is left out"
    yield "", "enumerations"


def by_explaining(program: Program, random: Random) -> Claims:
    """Rows that oppose some of the program's make a clash likely."""
    rows = [row for row in program.rows if not row.is_soft]
    for row in some(random, [row for row in rows if row.demand == "within"])[:1]:
        if row.lower is not None:
            rows.append(Row(row.terms, None, row.lower - random.choice([0, 1])))
    program = replace(program, rows=rows, objective=None)
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        clash = dlmsat.explain(formula_of(program), time_limit=2 * SECONDS)
    chosen = [label for label in clash if isinstance(label, int)]

    def part(labels: list[int]) -> Program:
        return replace(program, rows=[rows[label] for label in labels])

    def is_feasible(labels: list[int]) -> bool:
        return Reference(part(labels), TOLERANCE).optimum < inf or not has_only_windows(program)

    if clash.status == "UNSATISFIABLE":
        assert clash, "nothing is named"
        verify_refutation(part(chosen), [])
        for label in chosen * clash.minimal:
            assert is_feasible([each for each in chosen if each != label]), f"{label} is needless"
    elif clash.status == "SATISFIABLE":
        assert is_feasible(list(range(len(rows)))), "a clash is overlooked"
    is_done = clash.minimal or clash.status == "SATISFIABLE"
    yield ("", "explanations") if is_done else (why_open(program, {}), "open")


FRONTS = {by_function: 7, by_maxsat: 1, by_enumeration: 1, by_explaining: 1}


def trial(random: Random) -> Iterator[tuple[str, str]]:
    family, size = random.choice(HARD), 10 ** random.randint(1, 7)
    is_hard = random.random() < 0.3
    program = hard(random, family, size) if is_hard else everyday(random)
    (front,) = random.choices(list(FRONTS), list(FRONTS.values()))
    engine, name = (
        random.choice(ENGINES),
        f"{family.__name__} at {size:.0e}" if is_hard else "everyday",
    )
    try:
        with going_first(engine, random.random() < IN_WORKERS), patch.dict(LEADS, Lns=LNS_LEAD):
            for who, claim in front(program, random):
                kind = "hard" if is_hard else "everyday"
                yield f"{kind}, {who}" if claim == "open" else who, claim
    except Exception as error:
        error.add_note(f"{name}, {front.__name__}, {engine} first")
        raise
