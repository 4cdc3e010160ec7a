"""Literals as the Pseudo-Boolean Competition spells them, such as ``x1`` and ``-bridge``."""

from collections.abc import Callable


def number_in(name: object) -> int:
    if not isinstance(name, str):
        return 0
    digits = name[1:].lstrip("0")
    is_numbered = name.startswith("x") and digits.isascii() and digits.isdigit()
    return int(digits) if is_numbered and len(digits) < 20 else 0


def literal_reader(names: dict[str, int], may_be_numbered: bool = True) -> Callable[[str], int]:
    """From a word to its literal, or to 0 if it names no variable. Padding with 0s may differ.

    >>> list(map(literal_reader({"x01": 1}), ["~x01", "x1", "y"]))
    [-1, 1, 0]
    """
    numbered = may_be_numbered and all(
        number_in(name) == variable for name, variable in names.items()
    )

    def literal_of(word: str) -> int:
        name = word[1:] if word.startswith(("-", "~")) else word
        variable = names.get(name) or (number_in(name) if numbered else 0)
        return variable if name == word else -variable

    return literal_of
