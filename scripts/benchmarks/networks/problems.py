"""The learning problems of Shang's thesis (section 4.4.1), with their rules for a right answer."""

import json
import string
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from dlmsat.network import parity, two_spiral
from dlmsat.network.criteria import meets_criterion, nearest_targets
from dlmsat.network.encoding import standard_units, targets_of
from dlmsat.network.table import Table
from dlmsat.network.topology import Array, Flags
from dlmsat.network.training import Patterns

SYMBOLS = string.ascii_lowercase + "_.,"
WINDOW = 7
NETTALK_OUTPUTS = 26


class Benchmark(NamedTuple):
    train: Patterns
    test: Patterns | None
    is_right: Callable[[Array, Flags], Flags]


def is_nearest(outputs: Array, targets: Flags) -> Flags:
    return np.asarray((nearest_targets(outputs, exclusive=True) == targets).all(axis=1))


def classification(
    train: tuple[Array, Any], test: tuple[Array, Any] | None, *, standardize: bool
) -> Benchmark:
    offset, scale = standard_units(train[0]) if standardize else (0.0, 1.0)
    classes = np.unique(train[1])
    exclusive = len(classes) > 2

    def patterns(features: Array, labels: Any) -> Patterns:
        return Patterns((features - offset) / scale, targets_of(labels, classes), exclusive)

    rule = is_nearest if exclusive else meets_criterion
    return Benchmark(patterns(*train), patterns(*test) if test else None, rule)


def split_table(path: Path, inputs: range, label: int, flag: int, training: object) -> Benchmark:
    table = Table(str(path))
    features, labels = table.features(inputs), table.labels(label)
    chosen = table.labels(flag) == training
    train, test = (features[chosen], labels[chosen]), (features[~chosen], labels[~chosen])
    return classification(train, test, standardize=False)


def spirals() -> Benchmark:
    return classification(two_spiral(), two_spiral(test=True), standardize=True)


def ten_parity(_: Path) -> Benchmark:
    return classification(parity(10), None, standardize=True)


def sonar(folder: Path) -> Benchmark:
    return split_table(folder / "sonar" / "sonar.csv", range(3, 63), 2, 1, "train")


def vowel(folder: Path) -> Benchmark:
    return split_table(folder / "vowel" / "vowel-context.data", range(3, 13), 13, 0, 0)


def letter_windows(words: list[str]) -> Any:
    """Seven letters around each letter, in unary. Each word stands between blanks."""
    margin = "_" * (WINDOW // 2)
    windows = [
        [SYMBOLS.index(letter) for letter in (margin + word + margin)[at : at + WINDOW]]
        for word in words
        for at in range(len(word))
    ]
    return np.eye(len(SYMBOLS), dtype=bool)[windows].reshape(len(windows), -1)


def codes(entries: dict[str, Any], positions: dict[str, int]) -> dict[str, Flags]:
    return {
        symbol: np.isin(np.arange(NETTALK_OUTPUTS), [positions[name] for name in entry["features"]])
        for symbol, entry in entries.items()
    }


def nettalk(folder: Path) -> Benchmark:
    """The thousand commonest words against the whole dictionary, by the best-guess criterion."""
    folder /= "nettalk"
    encoding = json.loads((folder / "phoneme_features.json").read_text())
    phonemes = codes(encoding["phonemes"], encoding["_feature_indices"])
    stresses = codes(encoding["stress_encoding"], encoding["_stress_indices"])
    lines = [line.split("\t") for line in (folder / "nettalk.data").read_text().splitlines()]
    entries = [e[:3] for e in lines if len(e) == 4 and len(e[0]) == len(e[1]) == len(e[2]) > 0]
    common = (folder / "nettalk.list").read_text().rsplit("(", 1)[1].strip(")\n").lower().split()
    first_entry = {entry[0]: entry for entry in reversed(entries)}

    def patterns(chosen: list[list[str]]) -> Patterns:
        sounds = (zip(spoken, stressed, strict=True) for _, spoken, stressed in chosen)
        targets = [
            phonemes[phoneme] | stresses[stress] for word in sounds for phoneme, stress in word
        ]
        return Patterns(letter_windows([entry[0] for entry in chosen]), np.array(targets), False)

    known = np.array(list(phonemes.values()))
    directions = known / np.linalg.norm(known, axis=1, keepdims=True)

    def is_best_guess(outputs: Array, targets: Flags) -> Flags:
        """The phoneme at the smallest angle to the outputs is the right one. Stress is left out."""
        guesses = known[(outputs @ directions.T).argmax(axis=1)]
        return np.asarray((guesses == (targets & known.any(axis=0))).all(axis=1))

    training = [first_entry[word] for word in common if word in first_entry]
    return Benchmark(patterns(training), patterns(entries), is_best_guess)
