import gzip
import io
import shlex
from collections import Counter
from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pysat.examples.rc2 import RC2
from pysat.formula import CNF, WCNF
from pysat.solvers import Solver

from dlmsat.cli import main
from dlmsat.generators import families
from dlmsat.generators.sampling import Sampler


def text_of(instance, **options):
    file = io.BytesIO()
    families.write(instance, file, **options)
    return file.getvalue().decode()


def satisfiable(text):
    with Solver(bootstrap_with=CNF(from_string=text)) as solver:
        return solver.solve()


def optimum(formula):
    with RC2(formula) as solver:
        solver.compute()
        return solver.cost


@given(st.lists(st.tuples(*[st.integers(1 - 2**63, 2**63 - 1).filter(bool)] * 2), min_size=1))
def test_rows_are_formatted_as_python_would(rows):
    assert families.format_rows(np.array(rows)).decode() == "".join(f"{a} {b} 0\n" for a, b in rows)


@pytest.mark.parametrize("vertices", [2, 3, 4, 9, 10, 300])
def test_every_pair_comes_once(vertices):
    pairs = np.sort(np.concatenate(list(Sampler(1).pairs(vertices)))).tolist()
    assert sorted(map(tuple, pairs)) == list(combinations(range(vertices), 2))


def test_subsets_are_uniform():
    counts = Counter(map(frozenset, Sampler(1).subsets(5, 3, 20_000).tolist()))
    assert set(counts) == set(map(frozenset, combinations(range(5), 3)))
    assert all(1850 < count < 2150 for count in counts.values())


def test_degrees_spread_as_in_a_random_graph():
    edges = np.concatenate(list(families.random_edges(Sampler(1), 4096, 20_480)))
    assert np.bincount(edges.ravel()).var() == pytest.approx(10, rel=0.1)  # Poisson with mean 10


def test_k_sat_has_the_shape_asked_for_across_blocks():
    text = text_of(families.k_sat(1, variables=40, clauses=15_000, length=5, planted=False))
    clauses = CNF(from_string=text).clauses
    assert text.startswith("p cnf 40 15000\n") and len(clauses) == 15_000
    assert all(len(set(map(abs, clause))) == 5 for clause in clauses)
    assert {literal for clause in clauses for literal in clause} == set(range(-40, 41)) - {0}


@pytest.mark.parametrize("planted", [True, False])
def test_dense_formulas_are_satisfiable_only_if_planted(planted):
    k_sat = families.k_sat(2, variables=30, clauses=600, length=3, planted=planted)
    colouring = families.colouring(2, vertices=12, edges=48, colours=3, planted=planted)
    assert satisfiable(text_of(k_sat)) == satisfiable(text_of(colouring)) == planted


@pytest.mark.parametrize("header", [True, False])
def test_complete_graph_admits_its_heaviest_vertex_alone(header):
    instance = families.independent_set(3, vertices=6, edges=15, max_weight=1000)
    formula = WCNF(from_string=text_of(instance, header=header))
    assert (len(formula.hard), len(formula.soft)) == (15, 6)
    assert optimum(formula) == sum(formula.wght) - max(formula.wght)


def test_max_cut_costs_the_uncut_edges():
    formula = WCNF(from_string=text_of(families.max_cut(3, vertices=5, edges=10, max_weight=1)))
    assert optimum(formula) == 10 - 2 * 3


def test_set_cover_costs_the_cheapest_cover():
    instance = families.set_cover(3, sets=8, elements=12, covers=3, max_weight=50)
    formula = WCNF(from_string=text_of(instance))
    assert optimum(formula) == min(
        np.dot(chosen, formula.wght)
        for chosen in product([0, 1], repeat=8)
        if all(any(chosen[one - 1] for one in holders) for holders in formula.hard)
    )


def test_each_shipped_instance_is_what_its_first_line_makes(instances, tmp_path):
    files = sorted(instances.glob("*cnf"))
    assert files
    for file in files:
        words = shlex.split(file.read_text().splitlines()[0])[2:]
        assert main([*words, "-o", str(tmp_path / "again.gz")]) == 0
        assert gzip.decompress((tmp_path / "again.gz").read_bytes()) == file.read_bytes()
        assert main([*words, "--seed", "99", "-o", str(tmp_path / "other")]) == 0
        assert (tmp_path / "other").read_text().splitlines()[2:] != file.read_text().splitlines()[
            2:
        ]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("uniform -n 2 -k 3", "at least 3 variables"),
        ("uniform -k 9", "give --clauses"),
        ("planted -n 300000000", "exceed the limit"),
        ("max-cut -n 4 -m 7", "at most 6 edges"),
        ("colouring -n 4 -k 2 -m 5", "at most 4 edges"),
        ("set-cover -n 3", "5 of 3 sets"),
        (f"independent-set -w {2**62}", "could sum to more"),
        ("sudoku", "invalid choice"),
    ],
)
def test_impossible_requests_leave_the_file_alone(words, cause, tmp_path, capsys):
    file = tmp_path / "kept.cnf"
    file.write_text("kept")
    assert main(["generate", *words.split(), "-o", str(file)]) == 2
    assert cause in capsys.readouterr().err
    assert file.read_text() == "kept"
