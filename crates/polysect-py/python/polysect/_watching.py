"""Watching and stopping long calls."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple


class Progress(NamedTuple):
    """How far a call is. No count falls within one call."""

    steps: int
    """The steps that are known so far, such as the booleans of a model. Some calls count none."""
    steps_done: int
    tasks_done: int
    """The tasks that threads have finished. Their total is not known, but this rises within a long step."""


_callback: ContextVar[Callable[[Progress], object] | None] = ContextVar("callback", default=None)


@contextmanager
def watching(callback: Callable[[Progress], object]) -> Iterator[None]:
    """Within the block, each long call calls `callback` about 20 times a second, on the same thread.

    An exception from it stops the call, and goes on to the caller. The operands stay as they were.
    """
    token = _callback.set(callback)
    try:
        yield
    finally:
        _callback.reset(token)


def report(steps: int, steps_done: int, tasks_done: int) -> None:
    if (callback := _callback.get()) is not None:
        callback(Progress(steps, steps_done, tasks_done))
