"""Single runs of real processes that behave, or misbehave, in every way that is known."""

import json
import shlex
import sys
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sweep_support import CNF, RIGHT, WCNF, is_gone, lines_of, solver, write

from dlmsat.sweep.instances import find_instances
from dlmsat.sweep.output import SolverOutput
from dlmsat.sweep.result import Run, Unreadable
from dlmsat.sweep.runner import close_runners, execute
from dlmsat.sweep.solver import Rules, parse_solver

RULES = Rules(time_limit=60, grace=60, memory_limit=None, maxsat=False, stop_at_best=False)
PYTHON = shlex.quote(sys.executable)


@pytest.fixture(scope="module", autouse=True)
def supervisors():
    yield
    close_runners()


@pytest.fixture
def run(tmp_path):
    def go(script, formula=CNF, *, name="f.cnf", file="{file}", target=None, **rules):
        (instance,) = find_instances([str(write(tmp_path / name, formula))])
        text = solver("mock", f"cd {tmp_path}; {script}", file).removeprefix("--solver=")
        return execute(Run(parse_solver(text, RULES._replace(**rules)), instance, 7, target))

    return go


@pytest.mark.parametrize(
    ("formula", "script", "outcome", "detail"),
    [
        (CNF, RIGHT, "satisfiable", ""),
        (CNF, "printf 's SATISFIABLE\\r\\nv 1 2'", "satisfiable", ""),
        (CNF, "echo s UNSATISFIABLE; exit 20", "unsatisfiable", ""),
        (CNF, "echo s UNKNOWN", "unknown", ""),
        (CNF, "echo done; exit 10", "unknown", "no s line"),
        (CNF, "echo SATISFIABLE; exit 10", "unknown", "/dev/stdout"),
        (CNF, "printf 'SAT\\r\\n1 2 0\\r\\nSATISFIABLE'; exit 10", "satisfiable", ""),
        (CNF, "echo SAT; echo 1 -2 0; exit 10", "wrong", "clause 2"),
        (CNF, "echo UNSAT; echo UNSATISFIABLE; exit 20", "unsatisfiable", ""),
        (CNF, "echo INDET", "unknown", ""),
        (WCNF, "echo UNSAT; echo 7; echo o 3; echo UNSAT; echo v 10", "satisfiable", ""),
        (CNF, "echo s SATISFIABLE; echo v 1 -2 0", "wrong", "clause 2"),
        (CNF, "echo s SATISFIABLE; echo v 1 -2 0; kill -KILL $$", "wrong", "clause 2"),
        (CNF, "echo s SATISFIABLE", "wrong", "no v line"),
        (CNF, "echo s SATISFIABLE; printf 'v 1 -'; kill -KILL $$", "crash", "signal 9"),
        (CNF, "echo no licence >&2; exit 3", "crash", "exit 3: no licence"),
        (CNF, "echo s UNSATISFIABLE; kill -KILL $$", "crash", "signal 9"),
        (WCNF, "echo o 3; echo s OPTIMUM FOUND; echo v 10", "optimum", ""),
        (WCNF, "echo o 5 1200 0.3; echo c verified; echo v 01; exit 10", "satisfiable", ""),
        (WCNF, "echo o 1; echo s SATISFIABLE; echo v 10", "wrong", "costs 3"),
        (WCNF, "echo o 3", "unknown", "a cost but no whole model"),
    ],
)
def test_outcomes(run, formula, script, outcome, detail):
    result = run(script, formula)
    assert result.outcome == outcome
    assert detail in result.detail


def test_rounded_weights_are_judged_at_their_true_cost(run):
    formula, true = "1e30 1 0\n0.25 2 0\n", f"{10**30}.25"

    def claim(cost, file):
        script = f"echo o {cost}; echo s SATISFIABLE; echo v 00"
        result = run(script, formula, name="f.wcnf", file=file)
        return result.outcome, result.cost

    assert claim(true, "{file}") == claim(10**18, "{plain}") == ("satisfiable", true)
    assert claim(10**30, "{file}") == claim(10**18 + 1, "{plain}") == ("wrong", None)


@pytest.mark.parametrize(("values", "outcome"), [("11", "optimum"), ("10", "satisfiable")])
def test_an_optimum_in_rounded_weights_counts_only_if_they_hide_nothing(run, values, outcome):
    script = f"echo o 0; echo s OPTIMUM FOUND; echo v {values}"
    assert run(script, "1e30 1 0\n0.25 2 0\n", name="f.wcnf", file="{plain}").outcome == outcome


def test_file_name_stays_one_word(run, tmp_path):
    name = "-a 'b' \"c\" $(touch made) {seed};.cnf"
    run('printf "%s\\n" "$@" > words', name=name)
    assert lines_of(tmp_path / "words") == [str(tmp_path / name), "7"]
    assert not (tmp_path / "made").exists()


def test_hang_that_ignores_sigterm_is_killed(run):
    result = run("trap '' TERM; sleep 600", time_limit=1, grace=0.1)
    assert (result.outcome, result.exit_status) == ("timeout", -9)
    assert result.wall_seconds >= 1.1


@pytest.mark.parametrize(
    ("formula", "answer", "outcome"),
    [(CNF, RIGHT, "timeout"), (WCNF, "echo s OPTIMUM FOUND; echo v 10", "satisfiable")],
)
def test_answer_to_sigterm_counts_in_maxsat_only(run, formula, answer, outcome):
    result = run(f"trap '{answer}; exit' TERM; sleep 600 & wait", formula, time_limit=1)
    assert result.outcome == outcome


def test_run_stops_at_its_target(run):
    script = "trap 'echo v 10; exit' TERM; echo o 8; echo o 3; sleep 600 & wait"
    result = run(script, WCNF, target=Decimal(3))
    assert (result.outcome, result.cost) == ("satisfiable", "3")
    assert result.wall_seconds < RULES.time_limit
    assert [cost for _, cost in json.loads(result.trace)] == ["8", "3"]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux hands over orphans")
def test_no_process_is_left(run, tmp_path):
    detached = "setsid sh -c 'echo $$ >> pids; exec sleep 600' &"
    script = f"{detached} until [ -s pids ]; do sleep 0.01; done; sleep 600 & echo $! >> pids"
    assert run(f"{script}; {RIGHT}").outcome == "satisfiable"
    assert list(map(is_gone, lines_of(tmp_path / "pids"))) == [True, True]


def test_memory_limit_covers_all_processes_together(run):
    hog = f"{PYTHON} -S -c 'import time; held = b\"x\" * (70 << 20); time.sleep(600)'"
    result = run(f"{hog} & {hog}", memory_limit=120 << 20)
    assert result.outcome == "memory"
    assert result.peak_bytes > 120 << 20


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux hands over orphans")
def test_a_frozen_worker_is_counted_and_ends_with_its_run(run, tmp_path):
    host = f"""if True:
        import signal, sys; sys.path[:] = {sys.path!r}
        from dlmsat.common._base import Budget
        from dlmsat.common.workers.worker import Worker
        worker = Worker("worker_services:hoard")
        print(worker.receive(Budget()), file=open("pid", "w"), flush=True)
        worker.receive(Budget(), deadline=0.5)
        print("o 3", flush=True)
        signal.pause()
    """
    write(tmp_path / "host.py", host)
    result = run(f"{PYTHON} host.py", WCNF, target=Decimal(3))
    assert result.cpu_seconds > 0.5 and result.peak_bytes > 100 << 20
    assert result.wall_seconds < RULES.time_limit and is_gone(*lines_of(tmp_path / "pid"))


def test_usage_is_the_solver_s_own(run):
    ballast = b"x" * (200 << 20)
    busy = "import time\nwhile time.process_time() < 0.2: pass"
    result = run(f"{PYTHON} -S -c '{busy}'; sleep 0.2")
    assert 0.19 < result.cpu_seconds < result.wall_seconds - 0.1
    assert 1 << 20 < result.peak_bytes < len(ballast)


@pytest.mark.parametrize(
    "flood", ["yes c chatter", "yes chatter >&2", "cat /dev/zero", "yes v 1 1"]
)
def test_flood_costs_its_own_run(run, flood):
    assert run(flood, time_limit=0.2).outcome == "timeout"
    assert run(RIGHT).outcome == "satisfiable"


def test_output_holds_little_of_a_flood():
    output = SolverOutput(variables=2)
    for cost in range(20_000, 0, -1):
        output.feed(b"o %d\n" % cost)
    for chunk in [b"v " + b"1 " * 2**16 + b"\n", b"x" * 2**17]:
        for _ in range(100):
            output.feed(chunk)
    assert len(output.trace) < 500 and output.trace[-1][1] == 1
    assert len(output.unfinished) + sum(map(len, output.answer.value_lines)) < 2**22


@given(st.integers(1, 80))
def test_the_answer_is_the_same_however_the_output_is_cut(size):
    text = b"c x\no 9\no 4\nc engine: dlm\nc flips: 12\nsolved\ns SATISFIABLE\nv 1\nv -2 0\n"
    output = SolverOutput(variables=2)
    for start in range(0, len(text), size):
        output.feed(text[start : start + size])
    answer = output.answer
    assert (answer.status, answer.cost, answer.value_lines) == ("SATISFIABLE", 4, ["1", "-2 0"])
    assert (output.engine, output.flips) == ("dlm", 12)


@pytest.mark.parametrize(
    ("formula", "field", "maxsat", "copy"),
    [
        ("c x\np cnf 2  2\n 1 0 -1\n2 0\n%\n0\n", "{plain}", False, CNF),
        (CNF, "{headerless}", False, CNF),
        (CNF, "{plain}", True, "p wcnf 2 2 3\n1 1 0\n1 -1 2 0\n"),
        ("h 1 2 0\n3 -1 0\n5 -2 0\n", "{plain}", True, WCNF),
        (WCNF, "{headerless}", False, "h 1 2 0\n3 -1 0\n5 -2 0\n"),
    ],
)
def test_normalised_copies(run, tmp_path, formula, field, maxsat, copy):
    run('cp "$1" copy', formula, file=field, maxsat=maxsat)
    assert (tmp_path / "copy").read_text() == copy


def test_costs_of_a_copy_with_whole_weights_are_scaled_back(run, tmp_path):
    result = run('cp "$1" copy; echo o 25; echo v 1', "h 1 0\n0.25 -1 0\n", file="{plain}")
    assert lines_of(tmp_path / "copy")[-1] == "25 -1 0"
    assert (result.outcome, result.cost) == ("satisfiable", "0.25")


def test_instance_that_changed_is_refused(tmp_path):
    (instance,) = find_instances([str(write(tmp_path / "f.cnf", CNF))])
    write(tmp_path / "f.cnf", WCNF)
    with pytest.raises(Unreadable, match="changed during the sweep"):
        execute(Run(parse_solver("true", RULES), instance, 1, None))
