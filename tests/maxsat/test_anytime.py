import json
import pickle
import signal
import subprocess
import sys
from decimal import Decimal
from random import Random

import pytest
from hypothesis import given, settings
from pysat.examples.rc2 import RC2
from weighted_cases import all_costs, cost_of, formulas, random_wcnf, wcnf_of

import dlmsat
from dlmsat.common.profile import Profile


def rc2_cost(wcnf):
    with RC2(wcnf.copy()) as solver:
        solver.compute()
        return solver.cost


@pytest.fixture
def hard_to_prove():
    return random_wcnf(Random(2), 300, 300, 4000, 100)


@settings(max_examples=20)
@given(formulas())
def test_auto_proves_what_brute_force_finds(wcnf):
    costs, result = all_costs(wcnf), dlmsat.solve(wcnf)
    expected = ("OPTIMUM FOUND", costs[0]) if costs else ("UNSATISFIABLE", None)
    assert (result.status, result.cost) == expected


@pytest.mark.parametrize(("heaviest", "threads"), [(1, 1), (30, 3), (2**56, 1)])
def test_auto_agrees_with_rc2(heaviest, threads):
    wcnf = random_wcnf(Random(3), 20, 50, 55, heaviest)
    result = dlmsat.solve(wcnf, threads=threads)
    assert (result.status, result.proved_by) == ("OPTIMUM FOUND", "rc2")
    assert result.cost == result.lower_bound == cost_of(wcnf, result.model) == rc2_cost(wcnf)


def test_the_sat_solver_supplies_a_first_solution(monkeypatch):
    monkeypatch.setattr("dlmsat.task.task.Task.is_opening", False)
    wcnf = random_wcnf(Random(1), 60, 220, 60, 9)
    result = dlmsat.solve(wcnf, algorithm="dlm", callback=lambda result: True)
    assert cost_of(wcnf, result.model) == result.cost


def test_the_callback_sees_each_improvement_and_runs_repeat(hard_to_prove):
    seen = []
    result = dlmsat.solve(hard_to_prove, max_flips=300_000, callback=seen.append)
    costs = [each.cost for each in seen]
    assert costs == sorted(set(costs), reverse=True) and costs[-1] == result.cost
    assert costs == [cost_of(hard_to_prove, each.model) for each in seen]
    assert dlmsat.solve(hard_to_prove, max_flips=300_000).model == result.model


def test_a_warm_start_is_kept_and_is_no_optimum(hard_to_prove):
    first = dlmsat.solve(hard_to_prove, max_flips=50_000)
    again = dlmsat.solve(hard_to_prove, start=first.model, target=first.cost)
    assert (again.status, again.model, again.engine) == ("SATISFIABLE", first.model, "start")
    assert pickle.loads(pickle.dumps(again)).given_up == first.given_up


def test_ctrl_c_leaves_the_best_solution_on_the_exception(hard_to_prove):
    with pytest.raises(KeyboardInterrupt) as caught:
        dlmsat.solve(hard_to_prove, callback=lambda result: signal.raise_signal(signal.SIGINT))
    result = caught.value.result
    assert result.cost == cost_of(hard_to_prove, result.model)


def test_decimal_costs_and_targets_are_exact():
    wcnf = wcnf_of(1, [], [([1], 0.1), ([1], 0.2), ([-1], 0.31)])
    assert dlmsat.solve(wcnf, algorithm="dlm", target=0.3).cost == Decimal("0.3")


def test_empty_soft_clauses_are_a_bound_that_needs_no_partner():
    result = dlmsat.solve(wcnf_of(1, [], [([], 5), ([1], 2)]), algorithm="dlm")
    assert (result.status, result.cost, result.proved_by) == ("OPTIMUM FOUND", 5, "trivial bound")


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"algorithm": "a3"}, "plain CNF"), ({"target": -1}, "target"), ({"callback": 1}, "callback")],
)
def test_bad_options_name_their_cause(options, cause):
    with pytest.raises(dlmsat.UsageError, match=cause):
        dlmsat.solve([[1]], maxsat=True, **options)


def test_the_profile_has_the_cost(instances, tmp_path):
    result = dlmsat.solve(instances / "max-cut-30.wcnf", max_flips=500, profile=tmp_path / "p")
    assert min(Profile.load(tmp_path / "p")["cost"]) >= result.cost > 0


def test_the_command_prints_bits_literals_or_json(command, tmp_path):
    path = tmp_path / "f.wcnf"
    path.write_text("h 1 0\nh -2 0\n0.0000001 0\n")
    bits = command(path, "--quiet")
    assert (bits.returncode, bits.stdout) == (30, "o 0.0000001\ns OPTIMUM FOUND\nv 10\n")
    assert command(path, "--literals").stdout.endswith("v 1 -2 0\n")
    answer = json.loads(command(path, "--json").stdout, parse_float=Decimal)
    assert (answer["cost"], answer["model"]) == (Decimal("1e-7"), [1, -2])


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_prints_the_best_solution(hard_to_prove, tmp_path, number):
    hard_to_prove.to_file(tmp_path / "f.wcnf")
    words = [sys.executable, "-m", "dlmsat", tmp_path / "f.wcnf"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as process:
        lines = []
        for line in process.stdout:
            lines.append(line.split())
            if line.startswith("o "):
                process.send_signal(number)
                break
        lines += [line.split() for line in process.stdout]
    cost = int([line for line in lines if line[0] == "o"][-1][1])
    model = [v if bit == "1" else -v for v, bit in enumerate(lines[-1][1], 1)]
    assert (process.returncode, lines[-2]) == (10, ["s", "SATISFIABLE"])
    assert cost_of(hard_to_prove, model) == cost
    assert any("Ctrl-C" in line for line in lines)


@pytest.mark.filterwarnings("ignore::dlmsat.InputWarning")
def test_the_listed_answers_of_the_shared_inputs(shared):
    table = (shared / "inputs" / "expected.tsv").read_text().splitlines()
    rows = [row.split("\t") for row in table if ".wcnf\t" in row]
    answered = [row for row in rows if row[1] != "1"]
    assert answered
    for name, status, note in answered:
        result = dlmsat.solve(shared / "inputs" / name)
        if status == "20":
            assert result.status == "UNSATISFIABLE", name
        else:
            assert (result.status, f"cost {result.cost}") == ("OPTIMUM FOUND", note), name
