"""Long work stops here now and then, so that its caller can show progress or give it up."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from contextvars import ContextVar
from threading import Lock, RLock
from typing import TypeVar, cast

T = TypeVar("T")

LISTENER: ContextVar[Callable[[], None] | None] = ContextVar("listener", default=None)
"""It ends the work by raising something that is not an `Exception`."""


def pause() -> None:
    if listener := LISTENER.get():
        listener()


class Memo:
    """The latest results, each worked out once however many threads ask for it together."""

    def __init__(self, most: int | None = None) -> None:
        self._most, self._guard = most, Lock()
        self._entries: OrderedDict[Hashable, tuple[RLock, list[object]]] = OrderedDict()

    def __contains__(self, key: Hashable) -> bool:
        entry = self._entries.get(key)
        return bool(entry and entry[1])

    def __call__(self, key: Hashable, make: Callable[[], T]) -> T:
        with self._guard:
            lock, made = self._entries.setdefault(key, (RLock(), []))
            self._entries.move_to_end(key)
            if self._most and len(self._entries) > self._most:
                self._entries.popitem(last=False)
        while not lock.acquire(timeout=0.2):
            pause()
        try:
            if not made:
                made.append(make())
            return cast(T, made[0])
        finally:
            lock.release()
