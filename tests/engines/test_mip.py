"""What HiGHS may claim."""

import json
import sys

import pytest
from engine_runs import alone, set_share, solved
from hypothesis import given, settings
from linear_cases import problems

from dlmsat import Formula, solve
from dlmsat.cli import main
from dlmsat.common._base import Budget
from dlmsat.common.highs import Run
from dlmsat.engines.branching import Branching
from dlmsat.engines.mip import Mip, is_small_cover
from dlmsat.model.matrix import Matrix
from dlmsat.portfolio.incremental import Incremental
from dlmsat.task.settings import Settings


@pytest.fixture
def here(monkeypatch):
    monkeypatch.setattr("dlmsat.portfolio.parallel.placement.WORK_IN_PROCESS", 10**15)


def pigeons(holes, weight=1):
    formula = Formula(range(p * holes + 1, (p + 1) * holes + 1) for p in range(holes + 1))
    for hole in range(1, holes + 1):
        guests = range(hole, holes * (holes + 1) + 1, holes)
        sizes = [weight + (weight > 1) * place for place in range(holes + 1)]
        formula.add_atmost(guests, sizes[-1], sizes)
    return formula


def knapsack():
    formula = Formula()
    formula.add_linear({1: 5, 2: 4, 3: 3}, upper=7)
    formula.set_objective({1: 6, 2: 5, 3: 4}, maximize=True)
    return formula


@settings(max_examples=60)
@given(problems(largest=1000))
def test_on_small_numbers_it_proves_what_brute_force_finds(problem):
    if not Mip.suits(formula := problem.formula()):
        return
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("dlmsat.portfolio.parallel.placement.WORK_IN_PROCESS", 10**15)
        result = solved(alone(Mip, formula))
    assert (result.status == "UNSATISFIABLE") == (not problem.models())
    if problem.models() and problem.objective is not None:
        assert (result.status, result.cost) == ("OPTIMUM FOUND", problem.optimum())


def test_it_takes_covers_with_any_soft_clauses(here):
    formula = Formula([[1, 2], [2, 3], [1, 3, 4]])
    for weight, clause in enumerate([[], [1, -1], [-1], [-2, -3], [-2], [-4], [2], [-3]], 1):
        formula.add_clause(clause, weight)
    assert is_small_cover(alone(Mip, formula).task)
    assert not is_small_cover(alone(Mip, Formula([[1], [-1, 2]], weighted=True)).task)
    result = solved(alone(Mip, formula))
    assert (result.cost, result.proved_by, result.exact) == (solve(formula).cost, "highs", False)


@pytest.mark.unsanitized
def test_the_command_says_what_a_refutation_by_counting_rests_on(tmp_path, capsys):
    rows = pigeons(20).linear_constraints()
    lines = [" ".join(f"+1 x{x}" for x in clause) + " >= 1;" for clause in pigeons(20).clauses()]
    lines += [" ".join(f"+1 x{-x}" for _, x in terms) + " <= 1;" for terms, _, _ in rows]
    (path := tmp_path / "pigeons.opb").write_text("\n".join(lines))
    assert main([str(path), "-q"]) == 20
    assert capsys.readouterr().out.startswith("c this answer rests on floating point")
    main([str(path), "--json", "--exact", "-t", "2"])
    answer = json.loads(capsys.readouterr().out)
    assert answer["exact"] and answer["engine"] != "highs"


@pytest.mark.parametrize(("weight", "exact"), [(10**4, False), (1, True)])
def test_large_numbers_or_the_option_keep_its_verdict_out(here, weight, exact):
    assert solved(alone(Mip, pigeons(4, 100))).status == "UNSATISFIABLE"
    assert solved(alone(Mip, pigeons(4, weight), exact=exact)).status == "UNKNOWN"


def test_large_costs_keep_its_verdict_out(here):
    formula = Formula([[1, 2]])
    formula.set_objective({1: 10**9 + 1, 2: 3})
    result = solved(alone(Mip, formula))
    assert (result.status, result.cost, result.lower_bound) == ("SATISFIABLE", 3, 0)


def lie_in(monkeypatch, runs):
    """Have these runs, counted from 0, call the program infeasible. Gives each run's options."""
    seen, begin = [], Run.__init__

    def lying(run, program, options, scale):
        begin(run, program, options, scale)
        if len(seen) in runs:
            run.ending, run.bound = "infeasible", float("inf")
        seen.append(options)

    monkeypatch.setattr(Run, "__init__", lying)
    return seen


def test_a_second_run_without_presolve_catches_a_false_refutation(here, monkeypatch):
    seen = lie_in(monkeypatch, {0})
    result = solved(alone(Mip, knapsack()))
    assert (result.status, result.cost) == ("SATISFIABLE", 9)
    assert [options["presolve"] for options in seen] == ["choose", "off"]


def test_the_exact_engines_catch_two_runs_that_agree_on_a_falsehood(here, monkeypatch):
    seen = lie_in(monkeypatch, {0, 1})
    set_share(monkeypatch, "branching", lambda task, record: task.has_verdict)
    result = solved(Incremental(knapsack(), Settings(), kinds=[Mip, Branching]))
    assert (result.cost, result.proved_by, result.exact, len(seen)) == (9, "branching", True, 2)


def test_a_verdict_does_not_carry_over_to_the_next_call(here):
    solver = alone(Mip, knapsack(), once=False)
    assert solver.solve(Budget()).trusted
    assert solver.solve(Budget(0)).bound == 0


def test_a_refused_program_or_option_is_noticed():
    program = Matrix(pigeons(3)).program
    with Run(program._replace(matrix=program.matrix * 1e20), {}) as run:
        run.resume(bool)
    assert (run.ending, run.warned) == ("stopped", True)
    with pytest.raises(RuntimeError, match="colour"):
        Run(program, {"colour": 1})


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux freezes workers")
def test_a_run_that_is_frozen_again_and_again_ends_as_usual(monkeypatch):
    monkeypatch.setattr("dlmsat.portfolio.parallel.placement.longest_turn", lambda *_: 1e-3)
    solver = alone(Mip, pigeons(9))
    turns = []
    set_share(monkeypatch, "highs", lambda task, record: turns.append(record.turns) or 1)
    assert solved(solver).status == "UNSATISFIABLE" and max(turns) > 3
