import json
import os
import shutil
import subprocess

import pytest

from dlmsat.cli import main

pytestmark = [
    pytest.mark.skipif(not shutil.which("minizinc"), reason="needs MiniZinc"),
    pytest.mark.unsanitized,
]

MARKET_SPLIT = """
array[1..40] of var 0..1: x;
array[1..5] of var 0..1000: rest;
constraint forall(i in 1..5)(
    sum(j in 1..40)((i * i * 7919 + j * j * j * i * 31 + j * 17) mod 101 * x[j]) + rest[i] = 1000);
solve minimize sum(rest);
output ["rest \\(sum(rest))\\n"];
"""


@pytest.fixture
def minizinc(tmp_path, capsys):
    assert main(["minizinc-config"]) == 0
    (tmp_path / "dlmsat.msc").write_text(capsys.readouterr().out)

    def run(model, *words):
        (tmp_path / "model.mzn").write_text(model)
        command = ["minizinc", "--solver", "dlmsat", "model.mzn", *words]
        settings = {"cwd": tmp_path, "env": os.environ | {"MZN_SOLVER_PATH": str(tmp_path)}}
        done = subprocess.run(command, capture_output=True, text=True, timeout=60, **settings)
        assert done.returncode == 0 and not done.stderr
        return done.stdout.splitlines()

    return run


@pytest.mark.parametrize(
    "model, lines",
    [
        (
            "var bool: b; var -1.5..2.5: t; var {1, 5, 9}: n;"
            "constraint b <-> n > 4; constraint t + n <= 7; solve maximize 2 * t + n;",
            ["b = true;", "t = 2.0;", "n = 5;", "-" * 10, "=" * 10],
        ),
        ("var 1..3: x; constraint x = 2; solve minimize x;", ["x = 2;", "-" * 10, "=" * 10]),
        ('solve satisfy; output ["nothing to do"];', ["nothing to do", "-" * 10]),
        ("var 1..3: x; var 1..3: y; constraint 2 * x = 2 * y + 1;", ["=====UNSATISFIABLE====="]),
        ("var int: x; var int: y; constraint x > y; solve maximize x;", ["=====UNBOUNDED====="]),
    ],
    ids=["mixed", "constant objective", "no variable", "unsatisfiable", "unbounded"],
)
def test_the_output_is_the_models_own(minizinc, model, lines):
    assert minizinc(model) == lines


def test_a_solution_at_the_time_limit_is_shown_and_not_called_optimal(minizinc):
    solution, separator = minizinc(MARKET_SPLIT, "--time-limit", "3000", "-r", "-5", "-p", "2")
    assert solution.startswith("rest ") and separator == "-" * 10


def test_data_and_other_forms_of_output_work(minizinc):
    model = "int: n; var 1..n: x; constraint x != n; solve maximize x;"
    solution, status = map(json.loads, minizinc(model, "-D", "n=7", "--json-stream"))
    assert (solution["output"]["dzn"], status["status"]) == ("x = 6;\n", "OPTIMAL_SOLUTION")


def test_a_number_in_place_of_a_variable_is_named():
    from dlmsat.cli.minizinc import for_driver

    flat = for_driver("constraint int_lin_eq([-1,1],[1,X_2_],0);\n")
    assert "var 1..1: dlmsat_fixed_0;" in flat and "([-1,1],[dlmsat_fixed_0,X_2_],0)" in flat
