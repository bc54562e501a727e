"""A small pool of workers, in which one that fails costs only the user whom it was serving."""

import os
import pickle
import uuid
from collections import deque
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future, wait
from contextvars import ContextVar
from threading import Condition, Timer
from typing import TypeVar

from loky import ProcessPoolExecutor
from loky.process_executor import ShutdownExecutorError

from growthcore.analyses.fit_cache import FitCache
from growthcore.pacing import pause
from growthcore.text import Text, say
from growthcore.turns import out_of_turn
from growthcore.workers import inside
from growthcore.workers.parcels import packed, unpacked

Result = TypeVar("Result")

LONGEST_ANALYSIS = 120.0
"""In seconds. While an analysis runs, its worker serves nobody else."""
_SECONDS_BETWEEN_PAUSES = 0.2

_DIED = say("The calculation was interrupted. Your data and your choices are safe.")
_TOO_LONG = say(
    "The calculation took too long for a computer that others share. Your data and your choices "
    "are safe. Try again when fewer people are working, or choose fewer curves or ponds."
)


class WorkerError(Exception):
    """A worker died or ran too long. It is no DataError, since the data is not at fault."""

    def __init__(self, message: Text) -> None:
        super().__init__(message)
        self.message = message


class _Worker:
    """One process. It has an executor of its own, because a death breaks a whole executor.

    The executor is loky's. It starts a fresh interpreter on every system, as Windows must, and
    unlike the standard one it does not run the main script there, which here is a page.
    """

    def __init__(self) -> None:
        self.restart()

    def restart(self) -> None:
        self.executor = ProcessPoolExecutor(1, initializer=inside.prepare, initargs=(os.getpid(),))
        # The process starts with its first task, and should be ready before a user needs it.
        self.executor.submit(int)

    def submit(self, *task: object) -> Future[bytes]:
        future: Future[bytes]
        try:
            future = self.executor.submit(inside.analyse, *task)
        except (BrokenExecutor, ShutdownExecutorError):
            self.restart()
            future = self.executor.submit(inside.analyse, *task)
        return future

    def kill(self, wait: bool = False) -> None:
        self.executor.shutdown(wait=wait, kill_workers=True)


class Pool:
    """Gives its workers to the users in the order in which they ask."""

    def __init__(self, size: int, longest: float = LONGEST_ANALYSIS) -> None:
        self._workers = [_Worker() for _ in range(size)]
        self._longest = longest
        self._free = list(self._workers)
        self._waiting: deque[object] = deque()
        self._changed = Condition()

    def run(self, fits: FitCache, analysis: Callable[..., Result], *choices: object) -> Result:
        """Have a worker give `analysis(fits, *choices)`, with its own copy of the records."""
        key = fits.keep("key for workers", lambda: uuid.uuid4().hex)
        task = key, pickle.dumps(fits.records), packed((analysis, choices), fits.records)
        with out_of_turn():
            future = self._start(self._take_a_worker(key), task)
            # If the user goes to another page, `pause` ends the wait and the worker goes on.
            while not wait([future], _SECONDS_BETWEEN_PAUSES).done:
                pause()
        try:
            result: Result = unpacked(future.result(), fits.records)
        except BrokenExecutor:
            raise WorkerError(_DIED) from None
        except ShutdownExecutorError:
            raise WorkerError(_TOO_LONG) from None
        return result

    def close(self) -> None:
        """End every worker."""
        for worker in self._workers:
            worker.kill(wait=True)

    def _take_a_worker(self, key: str) -> _Worker:
        """Wait for a free worker. The same records go to the same one, where there is a choice."""
        ticket = object()
        with self._changed:
            self._waiting.append(ticket)
        try:
            while True:
                with self._changed:
                    if self._free and self._waiting[0] is ticket:
                        usual = self._workers[hash(key) % len(self._workers)]
                        return self._free.pop(self._free.index(usual) if usual in self._free else 0)
                    self._changed.wait(_SECONDS_BETWEEN_PAUSES)
                pause()
        finally:
            with self._changed:
                self._waiting.remove(ticket)
                self._changed.notify_all()

    def _start(self, worker: _Worker, task: tuple[object, ...]) -> Future[bytes]:
        """Start a task. However it ends, its worker is then free again."""
        limit = Timer(self._longest, worker.kill)
        limit.daemon = True

        def free(_: object = None) -> None:
            limit.cancel()
            with self._changed:
                self._free.append(worker)
                self._changed.notify_all()

        try:
            future = worker.submit(*task)
        except BaseException:
            free()
            raise
        limit.start()
        future.add_done_callback(free)
        return future


POOL: ContextVar[Pool | None] = ContextVar("pool", default=None)
"""The pool that serves the page which is running, if one does."""


def work_out(fits: FitCache, analysis: Callable[..., Result], *choices: object) -> Result:
    """Give `analysis(fits, *choices)`: from a worker if this page has a pool, or else from here."""
    pool = POOL.get()
    return pool.run(fits, analysis, *choices) if pool else analysis(fits, *choices)
