"""Print on how many instances two threads end with a lower or a higher mean gap than one thread.

One thread is measured at the time limit, and at 1.8 times the limit. Each FOLDER has a
best-costs.csv. Runs with two threads are made one at a time.
"""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import median

from scripts.benchmarks.common import launch, listed_costs, parser_for, print_table, run_jobs
from scripts.benchmarks.gaps import TIE, Instance, instance_of
from scripts.benchmarks.traces import own_command

LONGER = 1.8


def joined(one: Instance, two: Instance) -> Instance:
    return Instance(one.name, min(one.best, two.best), one.runs | two.runs)


def cells(instances: list[Instance], limit: float) -> Iterator[str]:
    for at in (limit, LONGER * limit):
        gains = [each.gap("one", at) - each.gap("two", limit) for each in instances]
        yield f"{sum(gain > TIE for gain in gains)} : {sum(gain < -TIE for gain in gains)}"
        yield f"{median(gains):.2%}"


def main() -> None:
    parser = parser_for(__doc__, time_limit=15, seeds=3, jobs=1)
    parser.add_argument("folders", nargs="+", type=Path, metavar="FOLDER")
    parser.add_argument("--store", type=Path, help="as in scripts.benchmarks.gaps")
    arguments = parser.parse_args()
    limit, rest = arguments.time_limit, (arguments.seeds, arguments.store)
    one = partial(instance_of, {"one": own_command(1)}, LONGER * limit, *rest)
    two = partial(instance_of, {"two": own_command(2)}, limit, *rest)
    sets: dict[str, list[Instance]] = {}
    for folder in arguments.folders:
        listed = [item for item in listed_costs(folder).items() if item[1] is not None]
        alone = list(run_jobs(one, listed, arguments.jobs))
        sets[folder.name] = list(map(joined, alone, map(two, listed)))
    sets["All"] = [each for instances in sets.values() for each in instances]
    times = (f"Wins : losses against {at:g} s" for at in (limit, LONGER * limit))
    header = ["Set", "Instances", *(word for title in times for word in (title, "Median gain"))]
    print_table(header, ([name, len(each), *cells(each, limit)] for name, each in sets.items()))


if __name__ == "__main__":
    launch(main)
