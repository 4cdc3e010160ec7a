"""The signals by which a user, a batch system or the clock asks a command to end."""

import signal
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from threading import current_thread, main_thread
from typing import NoReturn

from dlmsat.common._base import Budget, Stopped

SHORTEST_ALARM = 0.1  # in seconds, so that a small input is read under any limit
LONGEST_ALARM = 1e8  # the most that every system's timer takes


class Terminated(BaseException):
    """Raised by a signal, so that unfinished files are removed on the way out."""

    def __init__(self, number: int) -> None:
        self.number = number


def terminating_signals() -> list[int]:
    """SIGTERM, and those that act like it unless they are ignored, as SIGHUP is under nohup."""
    alike = (signal.SIGHUP, signal.SIGXCPU)
    return [signal.SIGTERM, *(one for one in alike if signal.getsignal(one) != signal.SIG_IGN)]


@contextmanager
def handling(numbers: list[int], act: Callable[[int], object]) -> Iterator[None]:
    def handle(number: int, _: object) -> None:
        # SIGXCPU comes again every second, and would cut short the writing of the answer.
        if number == signal.SIGXCPU:
            signal.signal(number, signal.SIG_IGN)
        act(number)

    handled = numbers if current_thread() is main_thread() else []
    previous = {number: signal.signal(number, handle) for number in handled}
    try:
        yield
    finally:
        for number, handler in previous.items():
            if signal.getsignal(number) is handle:
                signal.signal(number, handler)


def terminate(number: int) -> NoReturn:
    raise Terminated(number)


def on_termination() -> AbstractContextManager[None]:
    """Raise :class:`Terminated` where the process would have ended on the spot."""
    return handling(terminating_signals(), terminate)


def on_signals(stop: Callable[[], object]) -> AbstractContextManager[None]:
    """Call ``stop`` on Ctrl-C and on termination, so that a command can still print its answer."""
    return handling([signal.SIGINT, *terminating_signals()], lambda _: stop())


@contextmanager
def cut_short_by(budget: Budget) -> Iterator[None]:
    """Raise ``Stopped`` at the time limit, in work that has no partial result and heeds none."""

    def stop(_: int) -> NoReturn:
        raise Stopped

    if budget.remaining > LONGEST_ALARM or current_thread() is not main_thread():
        yield
        return
    with handling([signal.SIGALRM], stop):
        signal.setitimer(signal.ITIMER_REAL, max(budget.remaining, SHORTEST_ALARM))
        try:
            yield
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
