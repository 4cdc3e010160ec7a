"""Keeping a loop in Python within a budget."""

from collections.abc import Generator, Iterable, Iterator
from typing import TypeVar

from dlmsat.common._base import Budget, Stopped

Item = TypeVar("Item")

Steps = Generator[None, None, Item]
"""Work that returns a value. It yields wherever it can pause, so a limit can interrupt it."""


def within(budget: Budget, items: Iterable[Item]) -> Iterator[Item]:
    """Hand on ``items``, but raise ``Stopped`` once the budget has ended."""
    for item in items:
        if budget.ended:
            raise Stopped
        yield item
