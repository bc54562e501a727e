"""Lets long work be interrupted, and makes sure that no result is worked out twice at once."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from contextvars import ContextVar
from dataclasses import dataclass, field
from threading import Lock, RLock
from typing import TypeVar, cast

from growthcore.turns import out_of_turn

T = TypeVar("T")

LISTENER: ContextVar[Callable[[], None] | None] = ContextVar("listener", default=None)
"""What `pause` calls. It can end the work by raising something that is not an `Exception`."""

# While it waits for another thread's result, a thread pauses this often.
_SECONDS_BETWEEN_PAUSES = 0.2


def pause() -> None:
    """Give the caller a chance to show progress or to give the work up. Long loops call this."""
    if listener := LISTENER.get():
        listener()


@dataclass
class _Entry:
    """One result, and the lock that is held while it is worked out."""

    lock: "RLock" = field(default_factory=RLock)
    is_done: bool = False
    result: object = None

    def wait_until_free(self) -> None:
        """Wait for the thread that holds the lock, and keep no other user waiting meanwhile."""
        with out_of_turn():
            while not self.lock.acquire(timeout=_SECONDS_BETWEEN_PAUSES):
                pause()
            self.lock.release()


class Memo:
    """Keeps the latest results. Each is worked out once, however many threads ask for it."""

    def __init__(self, most: int | None = None) -> None:
        self._most = most
        self._entries: OrderedDict[Hashable, _Entry] = OrderedDict()
        self._entries_lock = Lock()

    def __contains__(self, key: Hashable) -> bool:
        entry = self._entries.get(key)
        return entry is not None and entry.is_done

    def __call__(self, key: Hashable, make: Callable[[], T]) -> T:
        """The result that is kept under `key`. If there is none yet, `make` works it out."""
        entry = self._entry_for(key)
        while not entry.lock.acquire(blocking=False):
            entry.wait_until_free()
        try:
            if not entry.is_done:
                entry.result = make()
                entry.is_done = True
            return cast(T, entry.result)
        finally:
            entry.lock.release()

    def _entry_for(self, key: Hashable) -> _Entry:
        """Find or add an entry. If there are too many, the one unused for longest is dropped."""
        with self._entries_lock:
            if key not in self._entries:
                self._entries[key] = _Entry()
            self._entries.move_to_end(key)
            if self._most and len(self._entries) > self._most:
                self._entries.popitem(last=False)
            return self._entries[key]
