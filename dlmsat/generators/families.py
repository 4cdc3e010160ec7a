"""Seeded SAT and MAX-SAT instances, written a block of clauses at a time."""

from collections.abc import Iterable, Iterator
from itertools import chain
from typing import IO, NamedTuple

import numpy as np

from dlmsat._core import MAX_VARIABLES
from dlmsat.common.errors import UsageError
from dlmsat.generators.sampling import BLOCK, Numbers, Sampler, first_rows, spans

MAX_CLAUSES = 2**31 - 1
MAX_WEIGHT = 2**63 - 1


class Block(NamedTuple):
    """Clauses of one length, a row each. Without weights they are hard."""

    literals: Numbers
    weights: Numbers | None = None


class Instance(NamedTuple):
    """A formula whose clauses are made as they are read. ``top`` is None in plain CNF."""

    variables: int
    clauses: int
    blocks: Iterable[Block]
    top: int | None = None


def require(condition: bool, otherwise: str) -> None:
    if not condition:
        raise UsageError(otherwise)


def require_size(variables: int, clauses: int) -> None:
    require(variables <= MAX_VARIABLES, f"{variables} variables exceed the limit, {MAX_VARIABLES}")
    require(clauses <= MAX_CLAUSES, f"{clauses} clauses exceed the limit, {MAX_CLAUSES}")


def top_weight(soft_clauses: int, max_weight: int) -> int:
    """A weight above any cost, known before the weights are drawn."""
    top = soft_clauses * max_weight + 1
    require(top <= MAX_WEIGHT, f"weights up to {max_weight} could sum to more than 2^63-2")
    return top


def random_clauses(sampler: Sampler, variables: int, length: int) -> Iterator[Numbers]:
    rows = max(1, BLOCK // length)
    while True:
        signs = 2 * sampler.below(2, rows * length).reshape(rows, length) - 1
        yield signs * (sampler.subsets(variables, length, rows) + 1)


def k_sat(seed: int, *, variables: int, clauses: int, length: int, planted: bool) -> Instance:
    """Uniform random k-SAT; if ``planted``, only clauses that a hidden assignment satisfies."""
    require_size(variables, clauses)
    require(length <= variables, f"clauses of {length} literals need at least {length} variables")
    sampler = Sampler(seed)
    blocks = random_clauses(sampler, variables, length)
    if planted:
        hidden = np.concatenate([sampler.below(2, len(span)) == 1 for span in spans(variables)])
        blocks = (rows[(hidden[abs(rows) - 1] == (rows > 0)).any(axis=1)] for rows in blocks)
    return Instance(variables, clauses, map(Block, first_rows(clauses, blocks)))


def random_edges(sampler: Sampler, vertices: int, edges: int) -> Iterator[Numbers]:
    most = vertices * (vertices - 1) // 2
    require(edges <= most, f"{vertices} vertices have at most {most} edges, not {edges}")
    return first_rows(edges, sampler.pairs(vertices))


def colourable_edges(
    sampler: Sampler, vertices: int, edges: int, colours: int
) -> Iterator[Numbers]:
    """Random edges between vertices that differ in a hidden, balanced colouring."""
    hidden = np.concatenate(list(sampler.shuffled(vertices))) % colours
    most = (vertices**2 - int((np.bincount(hidden) ** 2).sum())) // 2
    require(edges <= most, f"{vertices} vertices in {colours} colours have at most {most} edges")
    allowed = (ends[hidden[ends[:, 0]] != hidden[ends[:, 1]]] for ends in sampler.pairs(vertices))
    return first_rows(edges, allowed)


def colouring(seed: int, *, vertices: int, edges: int, colours: int, planted: bool) -> Instance:
    """Each vertex has a colour, and no edge has one colour at both ends.

    Variable ``v * colours + c + 1`` gives vertex ``v`` colour ``c``, both counted from 0.
    """
    variables, clauses = vertices * colours, vertices + edges * colours
    require_size(variables, clauses)
    sampler = Sampler(seed)
    if planted:
        graph = colourable_edges(sampler, vertices, edges, colours)
    else:
        graph = random_edges(sampler, vertices, edges)
    coloured = (
        Block(span[:, None] * colours + np.arange(1, colours + 1))
        for span in spans(vertices, colours)
    )
    apart = (Block(-(ends * colours + colour + 1)) for ends in graph for colour in range(colours))
    return Instance(variables, clauses, chain(coloured, apart))


def weighted_units(sampler: Sampler, variables: int, sign: int, max_weight: int) -> Iterator[Block]:
    for span in spans(variables):
        yield Block(sign * (span[:, None] + 1), sampler.below(max_weight, len(span)) + 1)


def set_cover(seed: int, *, sets: int, elements: int, covers: int, max_weight: int) -> Instance:
    """Choose the cheapest sets that cover all elements, each of which is in ``covers`` sets."""
    require_size(sets, sets + elements)
    require(covers <= sets, f"an element cannot be in {covers} of {sets} sets")
    sampler = Sampler(seed)
    covered = (
        Block(sampler.subsets(sets, covers, len(span)) + 1) for span in spans(elements, covers)
    )
    prices = weighted_units(sampler, sets, -1, max_weight)
    return Instance(sets, sets + elements, chain(covered, prices), top_weight(sets, max_weight))


def max_cut(seed: int, *, vertices: int, edges: int, max_weight: int) -> Instance:
    """Split the vertices in two. The cost is the weight of the edges that are not cut."""
    require_size(vertices, 2 * edges)
    sampler = Sampler(seed)
    graph = random_edges(sampler, vertices, edges)
    weighted = ((ends + 1, sampler.below(max_weight, len(ends)) + 1) for ends in graph)
    blocks = (Block(sign * ends, weights) for ends, weights in weighted for sign in (1, -1))
    return Instance(vertices, 2 * edges, blocks, top_weight(2 * edges, max_weight))


def independent_set(seed: int, *, vertices: int, edges: int, max_weight: int) -> Instance:
    """Choose vertices with no edge between them. The cost is the weight of those left out."""
    require_size(vertices, vertices + edges)
    sampler = Sampler(seed)
    apart = (Block(-(ends + 1)) for ends in random_edges(sampler, vertices, edges))
    blocks = chain(apart, weighted_units(sampler, vertices, 1, max_weight))
    return Instance(vertices, vertices + edges, blocks, top_weight(vertices, max_weight))


def format_rows(rows: Numbers) -> bytes:
    """A line of positive or negative numbers for each row, closed by a 0.

    Every number gets a field of one width, padded with NULs that are dropped at the end, so that
    each digit position takes one array operation.
    """
    largest = int(abs(rows).max())
    rest = abs(rows).astype(np.min_scalar_type(largest))
    width = len(str(largest)) + 2
    lines = np.empty((len(rows), rows.shape[1] * width + 2), dtype=np.uint8)
    fields = lines[:, :-2]
    fields[:, ::width] = (rows < 0) * ord("-")
    for position in range(width - 2, 0, -1):
        higher = rest // 10
        fields[:, position::width] = (rest - 10 * higher + ord("0")) * (rest > 0)
        rest = higher
    fields[:, width - 1 :: width] = ord(" ")
    lines[:, -2:] = list(b"0\n")
    return lines.tobytes().translate(None, b"\0")


def format_block(block: Block, hard_mark: bytes) -> bytes:
    if not len(block.literals):
        return b""
    if block.weights is not None:
        return format_rows(np.column_stack([block.weights, block.literals]))
    lines = format_rows(block.literals)
    return hard_mark + lines.replace(b"\n", b"\n" + hard_mark, len(block.literals) - 1)


def write(instance: Instance, file: IO[bytes], *, header: bool = True) -> None:
    """Write DIMACS. Weighted instances without ``header`` mark their hard clauses with ``h``."""
    hard_mark = b""
    if instance.top is None:
        file.write(b"p cnf %d %d\n" % (instance.variables, instance.clauses))
    elif header:
        file.write(b"p wcnf %d %d %d\n" % (instance.variables, instance.clauses, instance.top))
        hard_mark = b"%d " % instance.top
    else:
        hard_mark = b"h "
    for block in instance.blocks:
        file.write(format_block(block, hard_mark))
