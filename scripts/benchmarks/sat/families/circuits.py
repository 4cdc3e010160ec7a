"""Arithmetic circuits as clauses, with the outputs given and the inputs to be found."""

from functools import reduce
from random import Random

Clauses = list[list[int]]
Word = list[int]  # literals, the lowest bit first


class Circuit:
    """Tseitin's encoding. Each variable keeps the value that the hidden inputs give it."""

    def __init__(self) -> None:
        self.clauses: Clauses = []
        self._values = [False]
        self.zero = self.variable(False)
        self.clauses.append([-self.zero])

    def variable(self, value: bool) -> int:
        self._values.append(value)
        return len(self._values) - 1

    def value(self, literal: int) -> bool:
        return self._values[abs(literal)] == (literal > 0)

    def word(self, number: int, bits: int) -> Word:
        return [self.variable(bool(number >> bit & 1)) for bit in range(bits)]

    def reveal(self, word: Word) -> None:
        self.clauses += [[literal if self.value(literal) else -literal] for literal in word]

    def both(self, a: int, b: int) -> int:
        gate = self.variable(self.value(a) and self.value(b))
        self.clauses += [[-gate, a], [-gate, b], [gate, -a, -b]]
        return gate

    def differ(self, a: int, b: int) -> int:
        gate = self.variable(self.value(a) != self.value(b))
        self.clauses += [[-gate, a, b], [-gate, -a, -b], [gate, -a, b], [gate, a, -b]]
        return gate

    def add(self, left: Word, right: Word) -> Word:
        """By ripple carry, modulo the length of the words."""
        total, carry = [], self.zero
        for a, b in zip(left, right, strict=True):
            half = self.differ(a, b)
            total.append(self.differ(half, carry))
            carry = -self.both(-self.both(a, b), -self.both(half, carry))
        return total

    def multiply(self, left: Word, right: Word) -> Word:
        rows = (
            [self.zero] * shift
            + [self.both(a, b) for a in left]
            + [self.zero] * (len(right) - shift)
            for shift, b in enumerate(right)
        )
        return reduce(self.add, rows)


def random_prime(random: Random, bits: int) -> int:
    while True:
        number = random.getrandbits(bits) | 1 << bits - 1 | 1
        if all(number % divisor for divisor in range(3, 1 << (bits + 1) // 2, 2)):
            return number


def factoring(random: Random, bits: int) -> Clauses:
    circuit = Circuit()
    factors = (circuit.word(random_prime(random, bits), bits) for _ in range(2))
    circuit.reveal(circuit.multiply(*factors))
    return circuit.clauses


def sums(random: Random, words: int, bits: int) -> Clauses:
    """Words with given sums, of three words at a time."""
    circuit = Circuit()
    hidden = [circuit.word(random.getrandbits(bits), bits) for _ in range(words)]
    for _ in range(2 * words // 3):
        circuit.reveal(reduce(circuit.add, random.sample(hidden, 3)))
    return circuit.clauses


def preimage(random: Random, rounds: int, bits: int) -> Clauses:
    """The key of a cipher that adds, rotates and XORs."""
    circuit = Circuit()
    key = [circuit.word(random.getrandbits(bits), bits) for _ in range(2)]
    left, right = key
    for number in range(rounds):
        left = circuit.add(left[7:] + left[:7], right)
        left = list(map(circuit.differ, left, key[number % 2]))
        right = list(map(circuit.differ, right[-2:] + right[:-2], left))
    circuit.reveal(left + right)
    return circuit.clauses


def miter(random: Random, words: int, bits: int) -> Clauses:
    """Unsatisfiable: words add up to different sums in two orders."""
    circuit = Circuit()
    terms = [circuit.word(0, bits) for _ in range(words)]
    totals = (reduce(circuit.add, order) for order in (terms, random.sample(terms, words)))
    circuit.clauses.append(list(map(circuit.differ, *totals)))
    return circuit.clauses
