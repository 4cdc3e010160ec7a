"""Starts, from Python and from the files of other solvers."""

import numpy as np
import pytest

from dlmsat import Formula, InputError, solve
from dlmsat._core import numbers_in
from dlmsat.formats.solutions import read_start
from dlmsat.formats.start import start_values

FILES = {
    "words": "c a comment\no 7\ns SATISFIABLE\nv -c v\nv n=2 t=0.5\n",
    "json": ' {"model": [1], "values": {"c": 0, "v": 1, "n": 2, "t": 5e-1}}',
    "MIPLIB": "=obj= 7\nv 1\nn 2\nt 0.5\n",
    "Gurobi": "# Solution for model m\n# Objective value = 7\nc -0\nv 0.9999999\nn 2\nt 5e-01\n",
    "SCIP": "solution status: optimal solution found\nobjective value:   7\n"
    "v    1 \t(obj:4)\nn    2 \t(obj:3)\nt  0.5 \t(obj:-1)\n",
    "CBC": "Optimal - objective value 7.00000000\n  0 room  3  0\n  0 c  1e-9  5\n  1 v  1  4\n"
    "**  2 n  2  -3\n  3 t  0.5  0\n",
    "HiGHS": "Model status\nOptimal\n\n# Primal solution values\nFeasible\nObjective 7\n"
    "# Columns 4\nc 0\nv 1\nn 2\nt 0.5\n# Rows 1\nroom 3\n\n# Dual solution values\nNone\n",
    "sparse": "Model status\nOptimal\n# Columns -3\nv 1 1\nn 2 2\nt 0.5 3\n",
    "typed": "v = 1\r\n\r\n  n\t+2.0  # crates\r\nt .5",
}


def mixed():
    formula = Formula()
    formula.variable("c"), formula.variable("v")
    formula.integer(1, 3, name="n"), formula.real(-1, 2.5, name="t")
    return formula


def values_of(start, formula=None):
    formula = mixed() if formula is None else formula
    return numbers_in(formula, start_values(start, formula))[1:]


@pytest.mark.parametrize("writer", FILES)
def test_files(writer, tmp_path):
    (tmp_path / "start").write_text(FILES[writer])
    assert values_of(read_start(tmp_path / "start")) == [0, 1, 2, 0.5]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("m 1", "'m=1' is no variable"),
        ("n 4", "'n=4' is above the variable's upper bound of 3"),
        ("t -1.1", "'t=-1.1' is below"),
        ("v 0.5", "'v=0.5' is not a whole number"),
        ("t 0,5", "'t 0,5' is not a name and a number"),
        ("t 1 000", "'t 1 000' is not a name and a number"),
        ("v one", "'v one' is not a name and a number"),
    ],
)
def test_a_fault_in_a_file_names_its_line(line, message, tmp_path):
    (tmp_path / "x.sol").write_text(f"=obj= 1\n\n{line}\n")
    with pytest.raises(InputError, match=f"x.sol: line 3: {message}"):
        values_of(read_start(tmp_path / "x.sol"))


@pytest.mark.parametrize(
    ("start", "values"),
    [
        ([2, "n=3", "t=2.5000001"], [0, 1, 3, 2.5]),
        (["c", "-v"], [1, 0, 1, 0]),
        ({"c": np.True_, -2: False, 3: np.float64(2), "t": -1}, [1, 1, 2, -1]),
    ],
)
def test_lists_and_mappings(start, values):
    assert values_of(start) == values


@pytest.mark.parametrize(
    ("start", "message"),
    [
        (["n"], "is integer"),
        ([3], "is integer"),
        ([5], "beyond"),
        ({"m": 1}, "no variable named 'm'"),
        ({5: 1}, "is no variable"),
        ({-3: 1}, "is no variable"),
        ({"n": 0}, "'n' = 0 is below"),
        ({"t": None}, "no finite number"),
        ({"t": np.nan}, "no finite number"),
        ({"t": 10**400}, "no finite number"),
    ],
)
def test_faults_in_python(start, message):
    with pytest.raises(InputError, match=message):
        solve(mixed(), start=start)


def test_a_result_serves_a_formula_that_has_changed():
    formula = mixed()
    formula.set_objective({"c": 1, "v": -1, "n": 1, "t": 1}, maximize=True)
    result = solve(formula)
    assert solve(formula, start=result).engine == "start"
    formula.integer(4, 9, name="more")
    formula.add_clause(["-c"])
    assert values_of(result, formula) == [1, 0, 3, 2.5, 4]
    assert solve(formula, start=result).cost == 5.5
    rebuilt = Formula()
    rebuilt.real(0, 2, name="t"), rebuilt.variable("new"), rebuilt.variable("c")
    assert values_of(result, rebuilt) == [2, 0, 1]


def test_a_result_without_names_or_without_a_solution():
    assert values_of(solve([[1], [-2], [3]]), Formula(variables=4)) == [1, 0, 1, 0]
    with pytest.raises(InputError, match="no solution"):
        solve([[1]], start=solve([[1], [-1]]))
