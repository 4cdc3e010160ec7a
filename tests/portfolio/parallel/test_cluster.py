"""One formula on a real scheduler with two workers."""

import os
import signal
import socket
import sys
from contextlib import contextmanager
from random import Random
from threading import Thread, Timer

import pytest
from dask_support import LOOPBACK, processes, start_scheduler
from drat import accepts
from engine_runs import set_share
from pysat.examples.genhard import PHP
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF
from sweep_support import wait_until

import dlmsat
from dlmsat._core import pack
from dlmsat.cli import main
from dlmsat.maxsat import MaxSAT
from dlmsat.portfolio.parallel.cluster import Cluster

distributed = pytest.importorskip("distributed")
pytestmark = pytest.mark.unsanitized

PIGEONS = PHP(11).clauses  # local search never ends on them
SEARCHER = "dlmsat.portfolio.parallel.searcher"


def planted(variables, count, spacing=1):
    random = Random(1)
    triples = (random.sample(range(1, variables + 1), 3) for _ in range(count))
    signs = ((1, random.choice((1, -1)), random.choice((1, -1))) for _ in range(count))
    return [[spacing * s * v for s, v in zip(next(signs), one, strict=True)] for one in triples]


@pytest.fixture(autouse=True)
def impatient(monkeypatch):
    monkeypatch.setattr("dlmsat.common.connection.SURVEY_SECONDS", 0.05)
    monkeypatch.setattr("dlmsat.portfolio.parallel.cluster.NOTICE_SECONDS", 0.1)


class Site:
    """The processes of a cluster. They last from test to test, unless one kills them."""

    def __init__(self, start, folders):
        self.start, self.folders = start, folders
        self.scheduler, self.client, self.workers = None, None, []

    def open(self):
        if self.scheduler is None or self.scheduler.poll() is not None:
            self.scheduler, self.address = start_scheduler(self.start, self.folders.mktemp("dask"))
            self.client = distributed.Client(self.address, set_as_default=False)

    def have_workers(self, count):
        options = [self.address, *LOOPBACK, "--nthreads", 1, "--no-nanny"]
        while len(self.workers) < count:
            self.workers.append(self.start("distributed.cli.dask_worker", *options))
        while len(self.workers) > count:
            self.workers.pop().kill()
        wait_until(lambda: len(self.client.nthreads()) == count)


@pytest.fixture(scope="module")
def lasting_site(tmp_path_factory):
    with processes(tmp_path_factory.mktemp("workers")) as start:
        yield (site := Site(start, tmp_path_factory))
        site.client.close()


@pytest.fixture
def site(lasting_site):
    lasting_site.open()
    return lasting_site


@pytest.fixture
def client(site):
    site.have_workers(2)
    return site.client


def searching(client):
    return sum(client.run(lambda dask_worker: len(dask_worker.active_threads)).values())


def wait_until_clean(client):
    """No worker runs a task, or holds a search or the formula."""
    wait_until(lambda: not searching(client))
    wait_until(lambda: not any(client.run(lambda dask_worker: len(dask_worker.data)).values()))


@contextmanager
def once_both_search(client, action):
    thread = Thread(target=lambda: (wait_until(lambda: searching(client) == 2), action()))
    thread.start()
    try:
        yield
    finally:
        thread.join()


def test_an_unreachable_scheduler_or_a_missing_dask_is_named(monkeypatch, capsys, instances):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{probe.getsockname()[1]}"
    monkeypatch.setattr("dlmsat.common.connection.CONNECT_SECONDS", 0.3)
    with pytest.warns(RuntimeWarning, match="had not answered"):
        assert dlmsat.solve([[1]], scheduler=address, time_limit=0.05).status == "UNKNOWN"
    with pytest.raises(dlmsat.InputError, match=f"no scheduler answers at {address}"):
        dlmsat.solve([[1]], scheduler=address)
    with pytest.raises(dlmsat.UsageError, match="an address or a distributed"):
        dlmsat.solve([[1]], scheduler=8786)
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert main([str(min(instances.glob("**/*.cnf"))), "--scheduler", address]) == 1
    assert "dlmsat[cluster]" in capsys.readouterr().err


def test_workers_that_join_later_get_work(site):
    site.have_workers(0)
    assert dlmsat.solve(PHP(6).clauses, scheduler=site.client).engine.startswith("cadical")
    clauses, hiring = planted(300, 1000, spacing=1000), Thread(target=site.have_workers, args=[2])
    hiring.start()
    with pytest.warns(RuntimeWarning, match="has no worker"):
        result = dlmsat.solve(clauses, algorithm="dlm", scheduler=site.address)
    hiring.join()
    true = {literal for literal in result.model if literal % 1000 == 0}
    assert result.engine == "dlm" and result.flips and all(true & set(one) for one in clauses)
    wait_until_clean(site.client)


def test_a_workers_refutation_or_bound_over_rows_ends_the_run(client):
    formula = dlmsat.Formula()
    formula.add_linear({1: 2, 2: 3, 3: 4}, lower=7)
    formula.set_objective({1: 1, 2: 5, 3: 4})
    result = dlmsat.solve(formula, algorithm="dlm", scheduler=client, time_limit=60)
    assert (result.status, result.cost) == ("OPTIMUM FOUND", 9)
    formula.add_linear({2: 3, 3: 4, 4: 1}, upper=5)
    result = dlmsat.solve(formula, algorithm="dlm", scheduler=client, time_limit=60)
    assert result.status == "UNSATISFIABLE"


def test_stuck_searches_leave_the_run_to_the_other_engines(client, monkeypatch):
    def is_stuck(cluster):
        return cluster._stuck_in == cluster.task.call

    def patient(task, record):
        return float(bool(stuck) and is_stuck(stuck[0]))

    stuck, run = [], Cluster.run
    monkeypatch.setattr(Cluster, "run", lambda self, work: stuck.append(self) or run(self, work))
    set_share(monkeypatch, "cdcl", patient)
    set_share(monkeypatch, "branching", lambda *_: 0)
    set_share(monkeypatch, "highs", lambda *_: 0)
    formula = dlmsat.Formula([[1], [2]])
    formula.add_atmost([1, 2, 3], 1)
    result = dlmsat.solve(formula, scheduler=client, simplify=False, time_limit=60)
    assert result.status == "UNSATISFIABLE" and result.engine.startswith("cadical")


def test_the_workers_get_the_rows(client):
    formula = dlmsat.Formula(range(first, first + 4) for first in range(1, 41, 4))
    formula.add_atmost(range(1, 41), 10)
    result = dlmsat.solve(formula, algorithm="dlm", scheduler=client)
    assert sum(literal > 0 for literal in result.model) == 10


def test_the_neighbourhood_search_runs_on_the_workers_with_integers_and_reals(client, monkeypatch):
    for part in "dive", "jumps", "relaxation", "lns", "highs":
        set_share(monkeypatch, part, lambda *_: 0)
    formula, random, engines = dlmsat.Formula(), Random(1), set()
    columns = [formula.integer(0, 300) for _ in range(30)] + [formula.real(0, 1)]
    for _ in range(10):
        formula.add_linear({x: random.randint(1, 99) for x in columns}, upper=5000.5)
    formula.set_objective({x: random.randint(1, 99) for x in columns}, maximize=True)

    def note(result):
        engines.add(result.engine)
        return result.engine == "lns"

    dlmsat.solve(formula, scheduler=client, time_limit=60, callback=note)
    assert "lns" in engines
    wait_until_clean(client)


def test_searches_differ_and_share_the_limit_on_flips(client):
    def note_streams():
        from dlmsat.engines.bases import team

        search, team.streams = team.Search, set()
        team.Search = lambda *given: (team.streams.add(given[2]), search(*given))[1]

    client.run(note_streams)
    result = dlmsat.solve(PIGEONS, algorithm="dlm", scheduler=client, max_flips=20_001)
    assert (result.status, result.flips) == ("UNKNOWN", 20_001)
    streams = client.run(lambda: sys.modules["dlmsat.engines.bases.team"].streams)
    assert sorted(map(sorted, streams.values())) == [[0], [1]]


def test_a_refutation_from_a_worker_comes_with_a_proof(client, tmp_path):
    clauses, proof = [[1, 2], [1, -2], [-1, 2], [-1, -2]], tmp_path / "proof"
    result = dlmsat.solve(clauses, algorithm="dlm", scheduler=client, proof=proof)
    assert (result.status, result.engine) == ("UNSATISFIABLE", "simplifier")
    assert accepts(clauses, proof.read_text())


def test_maxsat_is_solved_and_may_grow(client):
    formula = WCNF()
    formula.extend([[-one for one in clause] for clause in planted(20, 40)])
    formula.extend([[v] for v in range(1, 21)], weights=[0.25 * v for v in range(1, 21)])
    with MaxSAT(formula, scheduler=client) as ours, RC2(formula) as theirs:
        for _ in range(2):
            model, _ = ours.compute(), theirs.compute()
            assert ours.proved and ours.cost == theirs.cost
            for solver in (ours, theirs):
                solver.add_clause([-max(model)])
    result = dlmsat.solve(formula, algorithm="dlm", scheduler=client, target=theirs.cost)
    assert result.engine == "dlm" and result.cost <= theirs.cost


def test_the_time_limit_and_ctrl_c_stop_every_task(client):
    result = dlmsat.solve(PIGEONS, algorithm="dlm", scheduler=client, time_limit=0.3)
    assert result.status == "UNKNOWN"
    wait_until_clean(client)
    press = once_both_search(client, lambda: os.kill(os.getpid(), signal.SIGINT))
    with pytest.raises(KeyboardInterrupt), press:
        dlmsat.solve(PIGEONS, scheduler=client)
    wait_until_clean(client)


def test_the_callers_death_stops_even_an_endless_turn(site, client, tmp_path):
    def set_turn(work):
        import dlmsat.portfolio.parallel.searcher as searcher

        before, searcher.TURN = searcher.TURN, work
        return before

    PHP(11).to_file(path := str(tmp_path / "pigeons.cnf"))
    usual = min(client.run(set_turn, 10**18).values())
    caller = site.start("dlmsat", path, "--algorithm", "dlm", "--scheduler", site.address)
    wait_until(lambda: searching(client) == 2)
    caller.kill()
    wait_until_clean(client)
    client.run(set_turn, usual)


def test_workers_without_dlmsat_are_named(client):
    client.run(lambda: sys.modules.update({SEARCHER: None}))
    try:
        with (
            pytest.warns(RuntimeWarning, match="worker at .* is left out: it needs dlmsat"),
            pytest.raises(dlmsat.InputError, match=r"no worker .* can search: it needs dlmsat"),
        ):
            dlmsat.solve(PIGEONS, algorithm="dlm", scheduler=client)
    finally:
        client.run(lambda: sys.modules.pop(SEARCHER))


def test_a_wrong_model_is_not_believed(client, monkeypatch):
    empty = pack(dlmsat.Formula(variables=dlmsat.Formula(PIGEONS).variables))
    monkeypatch.setattr("dlmsat.portfolio.parallel.searcher.pack", lambda _: empty)
    with (
        pytest.warns(RuntimeWarning, match="its answer is wrong"),
        pytest.raises(dlmsat.InputError) as caught,
    ):
        dlmsat.solve(PIGEONS, algorithm="dlm", scheduler=client)
    assert caught.value.result.model is None


@pytest.mark.filterwarnings("error:the worker")
def test_what_was_reported_outlives_a_worker_and_the_scheduler(site, client):
    costs = []

    def destroy(result):
        costs.append(result.cost)
        if len(costs) == 1:
            site.have_workers(1)
            Timer(0.3, site.scheduler.kill).start()

    with pytest.raises(dlmsat.InputError, match="lost the scheduler") as caught:
        dlmsat.solve(PIGEONS, maxsat=True, algorithm="dlm", scheduler=client, callback=destroy)
    site.scheduler.wait()
    site.workers.pop().kill()
    assert (caught.value.result.cost, caught.value.result.engine) == (min(costs), "dlm")
