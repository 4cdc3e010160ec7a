"""``dlmsat FILE --alternatives N``."""

import argparse
from contextlib import suppress

from dlmsat._core import Formula
from dlmsat.cli.answers import comment, print_answer, print_json
from dlmsat.common._base import Budget, Stopped
from dlmsat.common.errors import UsageError
from dlmsat.formats.reading import load
from dlmsat.model.result import Result, require_listable
from dlmsat.portfolio.alternatives import DEFAULT_GAP, Alternatives
from dlmsat.task.monitor import Monitor
from dlmsat.task.settings import Settings

FOR_ONE_ANSWER = ("proof", "profile", "minisat", "explain")


def print_alternatives(
    arguments: argparse.Namespace, settings: Settings, budget: Budget, monitor: Monitor
) -> str:
    """Each as an answer of its own, the best first. Gives the status of that."""
    if clash := next((name for name in FOR_ONE_ANSWER if getattr(arguments, name)), None):
        raise UsageError(f"--alternatives does not go with --{clash}")
    gap, settings.gap = DEFAULT_GAP if settings.gap is None else settings.gap, None
    formula, results = Formula(), [Result(settings.seed)]
    with suppress(Stopped):
        formula = load(arguments.file, budget, maxsat=arguments.maxsat, force=arguments.force)
        require_listable(formula)
        finder = Alternatives(formula, settings, arguments.alternatives, gap)
        finder.search(budget, Monitor(monitor.say))
        results = finder.results or [finder.first]
    arguments.quiet = True  # which prints the cost with each answer
    for number, result in enumerate(results, 1):
        if arguments.json:
            print_json(result, formula, not arguments.no_model, None)
            continue
        if len(results) > 1:
            comment(f"alternative {number} of {len(results)}")
        print_answer(result, formula, arguments)
    return results[0].status
