"""A solver's output as it arrives, reduced to what the sweep keeps, in bounded memory."""

import re
import time
from decimal import Decimal

from dlmsat.formats.answer import BARE_LITERALS, MINISAT_VERDICTS, Answer
from dlmsat.model.decimals import EXACT

CLAIMS = "|".join([r"[sov](?:[ \t].*)?", BARE_LITERALS.pattern, *MINISAT_VERDICTS])
TELLING_LINE = re.compile(rf"(?m)^[ \t]*(?:{CLAIMS}|c (engine|flips): *(.*))\r?$".encode())
BYTES_PER_VARIABLE, SPARE_BYTES = 32, 1 << 20
# Points of the trace lie this much apart, so that an hour takes a few hundred.
TRACE_RATIO, TRACE_SECONDS = 1.05, 0.001


class SolverOutput:
    """Costs are divided by ``10**decimals``, for a solver that was given whole weights.

    Less is better throughout a sweep, so the trace of one that ``maximizes`` has them negated.
    """

    def __init__(
        self,
        variables: int,
        decimals: int | None = None,
        maximizes: bool = False,
        name_bytes: int = 0,
    ) -> None:
        self.maximizes = maximizes
        self.answer = Answer()
        self.engine: str | None = None
        self.flips: int | None = None
        self.trace: list[tuple[float, Decimal]] = []  # seconds and cost of the improvements
        self.whole_weights, self.decimals = decimals is not None, decimals or 0
        self.room = BYTES_PER_VARIABLE * variables + name_bytes + SPARE_BYTES
        self.unfinished = bytearray()
        self.started = time.monotonic()

    def feed(self, chunk: bytes) -> None:
        finished, newline, rest = chunk.rpartition(b"\n")
        if newline:
            for line in TELLING_LINE.finditer(bytes(self.unfinished) + finished):
                self.add_line(line)
            self.unfinished.clear()
        if len(self.unfinished) <= self.room:
            self.unfinished += rest

    def add_line(self, line: re.Match[bytes]) -> None:
        if line[1] == b"engine":
            self.engine = line[2][:40].decode(errors="replace").strip()
        elif line[1] == b"flips":
            count = re.match(rb"\d{1,18}\b", line[2])
            self.flips = int(count[0]) if count else None
        else:
            self.add_claim(line[0].decode(errors="replace"))

    def add_claim(self, line: str) -> None:
        answer, earlier_cost = self.answer, self.answer.cost
        answer.add_line(line)
        if answer.value_characters > self.room:
            answer.fault = "the v lines are far longer than any model of the formula"
            answer.value_lines.clear()
        if answer.cost is not None and answer.cost is not earlier_cost:
            answer.cost = EXACT.scaleb(answer.cost, -self.decimals)
            self.add_cost(self.minimised(answer.cost))

    def minimised(self, cost: Decimal) -> Decimal:
        return EXACT.minus(cost) if self.maximizes else cost

    def add_cost(self, cost: Decimal) -> None:
        if self.trace and cost >= self.trace[-1][1]:
            return
        now = time.monotonic() - self.started
        if len(self.trace) > 1 and now < self.trace[-2][0] * TRACE_RATIO + TRACE_SECONDS:
            self.trace.pop()
        self.trace.append((now, cost))
