"""Calls a function that cannot be interrupted in a worker, which the budget's end can end."""

import os
import pickle
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from dlmsat.common._base import Budget, Stopped
from dlmsat.common.workers.channel import Channel
from dlmsat.common.workers.worker import Worker

IDLE: list[Worker] = []  # kept for the next call, since they have done their imports


def call(
    budget: Budget,
    function: Callable[..., Any],
    *arguments: Any,
    callback: Callable[..., Any] | None = None,
) -> Any:
    """``function(*arguments)``, or ``Stopped`` if the budget ends first. All is sent by pickle.

    With a ``callback``, the function gets a last argument that calls it in this process.
    """
    if budget.ended:
        raise Stopped
    worker = idle_worker() or Worker("dlmsat.common.workers.calls:serve")
    try:
        worker.send([pickle.dumps((function, arguments, callback is not None))])
        while reply := worker.receive(budget):
            is_result, content = pickle.loads(reply)
            if is_result:
                break
            assert callback is not None
            worker.send([pickle.dumps(callback(*content))])
        else:
            raise Stopped
    except BaseException:
        worker.close()
        raise
    IDLE.append(worker)
    return content


def idle_worker() -> Worker | None:
    with suppress(IndexError):  # another thread may take the last one at any time
        while (worker := IDLE.pop()).host != os.getpid():  # this process is a fork
            worker.close()
        return worker
    return None


def close_idle_workers() -> None:
    while worker := idle_worker():
        worker.close()


def serve(channel: Channel) -> None:
    def call_back(*arguments: Any) -> Any:
        channel.send(pickle.dumps((False, arguments)))
        return pickle.loads(channel.receive())

    while True:
        function, arguments, has_callback = pickle.loads(channel.receive())
        channel.send(pickle.dumps((True, function(*arguments, *[call_back] * has_callback))))
