"""The values of a formula's named and integer variables, as words such as ``-y`` and ``n=3``."""

from collections.abc import Callable, Iterator
from decimal import Decimal
from itertools import chain
from operator import itemgetter

from dlmsat._core import Formula
from dlmsat.common.errors import InputError
from dlmsat.formats.answer import COST
from dlmsat.model.names import literal_reader


def values_by_name(formula: Formula, values: bytes) -> Iterator[tuple[str, int | Decimal]]:
    """In the order of the variables, with the constants last."""
    bits, integers = formula.names or {}, formula.integers
    firsts = ((name, own[0][1] if own else len(values)) for name, (_, own) in integers.items())
    for name, bit in sorted(chain(bits.items(), firsts), key=itemgetter(1)):
        if name in integers:
            constant, terms = integers[name]
            yield name, constant + sum(step for step, digit in terms if values[digit])
        else:
            yield name, values[bit]


def word_for(formula: Formula, name: str, value: int | Decimal) -> str:
    """A name that could pass for a number or a negated literal is written with its value too."""
    if name in formula.integers or name[0] in "+-~0123456789" or "=" in name:
        return f"{name}={Decimal(value):f}"
    return name if value else f"-{name}"


def digits_of(
    value: int | Decimal, constant: int, terms: list[tuple[int, int]]
) -> list[int] | None:
    """The literals that give an integer this value, or None if it cannot have it.

    >>> digits_of(9, 5, [(1, 1), (2, 2), (2, 3)])
    [3, 2, -1]
    """
    if not terms:
        return [] if value == constant else None
    if not constant <= value <= constant + sum(step for step, _ in terms) or value != int(value):
        return None
    rest, literals = int(value) - constant, []
    for step, bit in sorted(terms, reverse=True):
        literals.append(bit if step <= rest else -bit)
        rest -= step if step <= rest else 0
    return literals


def word_reader(formula: Formula) -> Callable[[str], list[int]]:
    """From a word to the literals that it makes true.

    The message of an :class:`InputError` is a phrase that can follow the word.
    """
    names, integers = formula.names or {}, formula.integers
    literal_of = literal_reader(names, may_be_numbered=not integers)

    def literals_of(word: str) -> list[int]:
        name, _, number = word.rpartition("=")
        if name in integers or name in names:
            constant, terms = integers.get(name) or (0, [(1, names[name])])
            is_number = COST.fullmatch(number)
            literals = digits_of(Decimal(number), constant, terms) if is_number else None
            if literals is None:
                raise InputError(f"is not a value that {name} can have")
            return literals
        if (name := word.lstrip("-~")) in integers:
            raise InputError(f"is an integer variable, and needs a value as in {name}=1")
        if literal := literal_of(word):
            return [literal]
        raise InputError("is no variable of the formula")

    return literals_of
