"""Check dlmsat's claims against brute force and dynamic programming, and count them by engine.

Each seed makes a problem, and picks a front and often an engine to go first. A fault names its
seed, so --first SEED --count 1 repeats it. The exit status is 1 if there is a fault.
"""

import argparse
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from random import Random

import cpmpy_models
import mixed
from forcing import going_first
from fronts import FRONTS, Answer
from modelled import Claims, enumerating, solving
from problems import Problem

IN_WORKERS = 0.01  # the part of the problems; a worker takes longer to start than they to solve

Counts = Counter[tuple[str, str]]


def engines_for(problem: Problem, front: str) -> list[str]:
    if front == "Solver":
        return ["Partner", "Partner", "Rows" if problem.rows else "Satisfy"]
    others = ["Branching", "Mip", "Perturbing", "Rows"] if problem.rows else []
    return [
        "Cdcl",
        "Cores",
        "Fixing",
        "LinearSearch",
        "Lns",
        "Mip",
        "Relaxation",
        "Simplifier",
        *others,
    ]


def verify(problem: Problem, answer: Answer) -> str:
    """The kind of the answer. Raises AssertionError if it is wrong."""
    model, assumptions = answer.model, list(answer.assumptions)
    optimum = problem.optimum(assumptions)
    if model is None:
        assert not answer.prover or optimum is None, f"{answer.prover} refutes a feasible problem"
        return "refutations" if answer.prover else "no answer"
    cost = problem.cost_of(model)
    assert list(map(abs, model)) == list(range(1, problem.variables + 1)), "other variables"
    assert cost is not None and set(assumptions) <= set(model), "the model breaks a constraint"
    assert optimum is not None and optimum <= cost, "the reference is wrong"
    assert answer.cost in (None, cost), f"the model costs {cost}, not {answer.cost}"
    assert (answer.bound or 0) <= optimum, f"the bound {answer.bound} is above {optimum}"
    assert not answer.prover or cost == optimum, f"{answer.prover} proves {cost}, not {optimum}"
    return "optima" if answer.prover else "models"


def with_an_engine_first(random: Random) -> Claims:
    problem, front = Problem(random), random.choice(list(FRONTS))
    engine = random.choice(engines_for(problem, front))
    try:
        with going_first(engine, in_workers=random.random() < IN_WORKERS):
            for answer in FRONTS[front](problem, random):
                yield answer.prover or "", verify(problem, answer)
    except Exception as error:
        error.add_note(f"{front}, {engine} first")
        raise


# Each kind of trial, and how often it is chosen.
TRIALS = {
    "literals": {with_an_engine_first: 7, solving: 1, enumerating: 1},
    "cpmpy": {cpmpy_models.trial: 1},
    "mixed": {mixed.trial: 4},
}


def trial(only: str | None, seed: int) -> Counts:
    random, counts = Random(seed), Counts()
    odds = {kind: n for name in TRIALS if only in (None, name) for kind, n in TRIALS[name].items()}
    (kind,) = random.choices(list(odds), list(odds.values()))
    try:
        counts.update(kind(random))
    except Exception as error:
        notes = getattr(error, "__notes__", [f"{kind.__module__}.{kind.__name__}"])
        print(f"seed {seed}, {', '.join(notes)}: {error!r}", flush=True)
        counts["", "faults"] += 1
    return counts


def main() -> int:
    parser = argparse.ArgumentParser("differential", description=__doc__)
    parser.add_argument("--count", type=int, default=1000, help="problems (default: 1000)")
    parser.add_argument("--first", type=int, default=0, help="seed (default: 0)")
    parser.add_argument("--jobs", type=int, default=1, help="processes (default: 1)")
    parser.add_argument("--only", choices=TRIALS, help="one kind of problem")
    arguments = parser.parse_args()
    run = partial(trial, arguments.only)
    seeds = range(arguments.first, arguments.first + arguments.count)
    with ProcessPoolExecutor(arguments.jobs) as pool:
        each = pool.map(run, seeds, chunksize=20) if arguments.jobs > 1 else map(run, seeds)
        counts = sum(each, Counts())
    print("| Engine | Optima | Refutations |\n|---|--:|--:|")
    for engine in sorted({engine for engine, kind in counts if kind != "open"} - {""}):
        print(f"| `{engine}` | {counts[engine, 'optima']:,} | {counts[engine, 'refutations']:,} |")
    for cause in sorted(cause for cause, kind in counts if kind == "open"):
        print(f"{counts[cause, 'open']:,} without a proof: {cause}")
    kinds = ("models", "no answer", "rays", "enumerations", "explanations", "faults")
    others = (f"{counts['', kind]:,} {kind}" for kind in kinds)
    print(f"\n{len(seeds):,} problems; also {', '.join(others)}")
    return bool(counts["", "faults"])


if __name__ == "__main__":
    sys.exit(main())
