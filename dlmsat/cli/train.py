"""Train a small feed-forward network by Novel, or apply one that was saved.

  dlmsat train two-spiral --hidden 5 --plot regions.png
  dlmsat train data.csv --label kind --ignore id --save net.json
  dlmsat train new.csv --load net.json

Training ends when every pattern meets the 40-20-40 criterion, at a limit, or on Ctrl-C, which
keeps the best network so far. Without a limit it ends after a fixed amount of work.
"""

import argparse
import json
import math
import sys
from typing import Any

import numpy as np
from tqdm import tqdm

from dlmsat.cli.arguments import add_shared, bounded, positive
from dlmsat.cli.signals import on_signals
from dlmsat.common._base import Budget
from dlmsat.common.errors import InputError, UsageError
from dlmsat.common.files import require_outputs
from dlmsat.common.plotting import new_figure, save_figure
from dlmsat.network.classifier import LOSSES, MODES, NetworkClassifier, fit_within
from dlmsat.network.plot import draw_regions
from dlmsat.network.sources import Columns, Data, further_data, training_data
from dlmsat.network.training import Training

SETTINGS = ("hidden", "shortcuts", "loss", "alpha", "mode", "weight_range", "max_descents")


def layer_sizes(text: str) -> int | tuple[int, ...]:
    sizes = tuple(map(bounded(int, 0, 10**6, "numbers of units, as in 5 or 8,4"), text.split(",")))
    return sizes[0] if len(sizes) == 1 else sizes


def configure(parser: argparse.ArgumentParser) -> None:
    usual, amount = NetworkClassifier(), bounded(float, 0, 1e6, "a number from 0 to 1e6")
    parser.add_argument("data", metavar="DATA", help="a CSV file, -, two-spiral or parity-BITS")
    add_shared(parser, "seed", "time-limit", "threads", "json", "quiet")

    add = parser.add_argument_group("the table").add_argument
    add("--label", metavar="COLUMN", help="the classes, by name or number (default: the last)")
    add("--ignore", action="append", default=[], metavar="COLUMN", help="skip it; may be repeated")
    add("--decimal", choices=[".", ","], metavar="MARK", help="where 1,234 has two readings")
    add("--exact-labels", action="store_true", help="Oak and oak are two classes, not a slip")

    add = parser.add_argument_group("the network").add_argument
    add("--hidden", type=layer_sizes, metavar="N", help=f"hidden units (default: {usual.hidden})")
    layered: dict[str, Any] = {"dest": "shortcuts", "action": "store_false", "default": None}
    add("--layered", **layered, help="no shortcuts; --hidden may then list layers, as in 8,4")
    add("--loss", choices=LOSSES, help=f"the error of an output (default: {usual.loss})")
    add("--alpha", type=amount, metavar="X", help=f"weight decay (default: {usual.alpha})")
    add("--mode", choices=MODES, help=f"what a gradient is taken over (default: {usual.mode})")
    add("--weight-range", type=amount, metavar="X", help=f"of the trace ({usual.weight_range})")
    add("--max-descents", type=positive, metavar="N", help="stop after so many local searches")

    add = parser.add_argument_group("other files").add_argument
    add("--test", metavar="DATA", help="also score the network on these patterns")
    add("--save", metavar="FILE", help="write the network as JSON")
    add("--load", metavar="FILE", help="do not train, but print this network's predictions")
    add("--plot", metavar="FILE", help="draw the decision regions of two inputs")


def check_outputs(arguments: argparse.Namespace) -> None:
    """Find out before a long training that its result could not be kept."""
    require_outputs(
        [arguments.save, arguments.plot], arguments.data, arguments.test, arguments.load
    )


def train(network: NetworkClassifier, data: Data, budget: Budget, quiet: bool) -> None:
    """Shows progress as a bar on a terminal, and elsewhere as a line for each gain."""
    patterns, shown = len(data.features), math.inf
    with tqdm(unit=" descents", disable=quiet or None, leave=False) as bar:

        def show(training: Training) -> None:
            nonlocal shown
            best = training.best
            state = f"{patterns - best.misclassified} of {patterns} right, error {best.error:.4g}"
            bar.set_postfix_str(state, refresh=False)
            bar.update()
            if bar.disable and best.misclassified < shown:
                shown = best.misclassified
                print(
                    f"{budget.elapsed:.1f} s, descent {training.descents}: {state}", file=sys.stderr
                )

        with on_signals(budget.stop):
            fit_within(
                network, data.features, data.labels, budget, data.names, None if quiet else show
            )


def scores(network: NetworkClassifier, data: Data, prefix: str) -> dict[str, float]:
    if data.labels is None:
        return {}
    # A file's labels may all look like numbers when those of the training set did not.
    labels = data.labels.astype(str) if network.classes_.dtype.kind == "U" else data.labels
    return {
        f"{prefix}accuracy": network.score(data.features, labels),
        f"{prefix}strict_accuracy": network.strict_score(data.features, labels),
    }


def print_report(report: dict[str, Any], arguments: argparse.Namespace) -> None:
    if arguments.json:
        print(json.dumps(report))
        return
    predictions = report.pop("predictions", None)
    if predictions is not None:
        print(*predictions, sep="\n")
    for name, value in report.items():
        if not arguments.quiet or ("accuracy" in name and predictions is None):
            shown = f"{value:.2%}" if "accuracy" in name else f"{value:.4g}" if value % 1 else value
            title = name.replace("strict_accuracy", "accuracy, 40-20-40").replace("_", " ")
            print(f"{title:<26}{shown}", file=sys.stdout if predictions is None else sys.stderr)


def network_and_data(
    arguments: argparse.Namespace, columns: Columns
) -> tuple[NetworkClassifier, Data]:
    """The network that was saved, or else one that is ready to be trained."""
    settings = {name: value for name in SETTINGS if (value := vars(arguments)[name]) is not None}
    if not arguments.load:
        network = NetworkClassifier(**settings, seed=arguments.seed, threads=arguments.threads)
        return network, training_data(arguments.data, columns)
    if settings:
        raise UsageError("--load does not train, so it takes none of the network's options")
    network = NetworkClassifier.load(arguments.load)
    names = list(getattr(network, "feature_names_in_", []))
    inputs, classes = network.n_features_in_, network.classes_.tolist()
    return network, further_data(arguments.data, columns, names, inputs, classes)


def held_out(path: str, columns: Columns, network: NetworkClassifier, data: Data) -> Data:
    inputs = data.features.shape[1]
    labels: Any = getattr(network, "classes_", data.labels)
    test = further_data(path, columns, data.names, inputs, np.unique(labels).tolist())
    if test.labels is None or test.features.shape[1] != inputs:
        raise InputError(f"{path}: a test set needs {inputs} inputs and labels (--label)")
    return test


def run(arguments: argparse.Namespace) -> int:
    budget = Budget(arguments.time_limit)
    check_outputs(arguments)
    columns = Columns(arguments.label, arguments.ignore, arguments.decimal, arguments.exact_labels)
    network, data = network_and_data(arguments, columns)
    inputs = data.features.shape[1]
    test = held_out(arguments.test, columns, network, data) if arguments.test else None
    if arguments.plot and inputs != 2:
        raise UsageError(f"--plot draws problems with two inputs, and this has {inputs}")
    figure = new_figure() if arguments.plot else None

    report: dict[str, Any]
    if arguments.load:
        report = {
            "predictions": network.predict(data.features).tolist(),
            **scores(network, data, ""),
        }
    else:
        train(network, data, budget, arguments.quiet)
        report = scores(network, data, "train_") | {"loss": network.loss_}
        report |= {"weights": len(network.weights_), "descents": network.n_descents_}
        report |= {"seed": arguments.seed, "seconds": budget.elapsed}
    if arguments.save:
        network.save(arguments.save)
    print_report(report | (scores(network, test, "test_") if test else {}), arguments)
    if figure is not None:
        draw_regions(network, data.features, data.labels, data.names or ["x1", "x2"], figure)
        save_figure(figure, arguments.plot)
    return 0
