"""Seeded random arrays for the generators, made a block at a time."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.int64]

BLOCK = 1 << 15  # numbers handled at once: few enough to stay in the cache
FEISTEL_ROUNDS = 6


def spans(count: int, width: int = 1) -> Iterator[Numbers]:
    """The numbers below ``count``, in pieces that fill a block if each stands for ``width``."""
    step = max(1, BLOCK // width)
    for start in range(0, count, step):
        yield np.arange(start, min(start + step, count), dtype=np.int64)


def first_rows(count: int, blocks: Iterator[Numbers]) -> Iterator[Numbers]:
    """The first ``count`` rows of a stream of blocks."""
    while count:
        block = next(blocks)[:count]
        count -= len(block)
        yield block


class Sampler:
    """Draws from PCG64's raw bits, which NumPy keeps stable, unlike its distributions."""

    def __init__(self, seed: int) -> None:
        self.bits = np.random.PCG64(seed)

    def below(self, bound: int, count: int) -> Numbers:
        return (self.bits.random_raw(count) % np.uint64(bound)).astype(np.int64)

    def subsets(self, population: int, size: int, count: int) -> Numbers:
        """``count`` rows of ``size`` distinct numbers below ``population``, by Floyd's method."""
        columns = np.empty((size, count), dtype=np.int64)
        for filled, largest in enumerate(range(population - size, population)):
            drawn = self.below(largest + 1, count)
            columns[filled] = np.where((columns[:filled] == drawn).any(axis=0), largest, drawn)
        return columns.T

    def shuffled(self, count: int) -> Iterator[Numbers]:
        """The numbers below ``count`` in random order, in constant memory.

        A Feistel network permutes the next power of four, and what falls outside is dropped.
        """
        half = ((count - 1).bit_length() + 1) // 2
        keys = self.bits.random_raw(FEISTEL_ROUNDS)
        mask = (1 << half) - 1
        for numbers in spans(1 << 2 * half):
            left, right = numbers >> half, numbers & mask
            for key in keys:
                left, right = right, left ^ (scramble(right, key) & mask)
            numbers = left << half | right
            yield numbers[numbers < count]

    def pairs(self, vertices: int) -> Iterator[Numbers]:
        """Every unordered pair of vertices once, in random order, as rows of two."""
        for numbers in self.shuffled(vertices * (vertices - 1) // 2):
            # With the vertices on a circle, a pair is one end and a distance of up to half a turn.
            distance, end = np.divmod(numbers, vertices)
            yield np.column_stack([end, (end + distance + 1) % vertices])


def scramble(numbers: Numbers, key: np.uint64) -> Numbers:
    """A keyed hash of each number: two rounds of multiplying and folding."""
    mixed = numbers.view(np.uint64) ^ key
    for _ in range(2):
        mixed *= np.uint64(0x9E3779B97F4A7C15)
        mixed ^= mixed >> np.uint64(32)
    return mixed.view(np.int64)
