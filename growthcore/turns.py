"""Has the pages of many users take turns at Python's one core.

Threads that all work at once lose much of their time in handing the core to each other, and every
one of them ends late. One after another, they need less time in all, and most end far sooner.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from threading import Condition

LONGEST_TURN = 0.5
"""In seconds. Work that needs more is slow: it goes on, but nobody waits for it."""
_SECONDS_BETWEEN_LOOKS = 0.1
# While quick work has its turn, slow work rests this many times as long as it worked, but never
# so long at once that it seems stuck.
_REST_FOR_WORK = 4
_LONGEST_REST = 0.2


class Work:
    """One page that is being worked out, for one user."""

    def __init__(self, line: "Line", look: Callable[[], object], seconds: float) -> None:
        self.seconds_left = seconds
        """For how much longer others will wait for it, over all of its turns."""
        self._line = line
        self._look = look
        self._is_aside = False
        self.arrived = self._last_look = self._last_rest = time.monotonic()

    def look(self) -> None:
        """Now and then, give the caller a chance to end this work by raising something."""
        if time.monotonic() - self._last_look > _SECONDS_BETWEEN_LOOKS:
            self._last_look = time.monotonic()
            self._look()

    def pause(self) -> None:
        """End the work if it is no longer wanted, and rest if the turn is another's."""
        self.look()
        if not self._is_aside and self._line.whose_turn() not in (self, None):
            time.sleep(min(_REST_FOR_WORK * (time.monotonic() - self._last_rest), _LONGEST_REST))
        self._last_rest = time.monotonic()

    @contextmanager
    def aside(self) -> Iterator[None]:
        """Let others work during a wait, and then go ahead of those who arrived later."""
        self._line.leave(self)
        self._is_aside = True
        try:
            yield
        finally:
            self._is_aside = False
        self._line.wait_for_a_turn(self)


_WORK: ContextVar[Work | None] = ContextVar("work", default=None)


class Line:
    """Gives one piece of work the turn at a time, in the order of their arrival."""

    def __init__(self, longest_turn: float = LONGEST_TURN) -> None:
        self._longest_turn = longest_turn
        self._waiting: list[Work] = []
        self._working: Work | None = None
        self._turn_ends = 0.0
        self._changed = Condition()

    @contextmanager
    def turn(self, look: Callable[[], object] = lambda: None) -> Iterator[Work]:
        """Wait for a turn, and do a `with` block in it. `look` can end the wait, by raising."""
        work = Work(self, look, self._longest_turn)
        token = _WORK.set(work)
        try:
            self.wait_for_a_turn(work)
            yield work
        finally:
            self.leave(work)
            _WORK.reset(token)

    def whose_turn(self) -> Work | None:
        """The work that has the turn. A turn ends by itself, so no fault can block the line."""
        return self._working if time.monotonic() < self._turn_ends else None

    def wait_for_a_turn(self, work: Work) -> None:
        """Join the line, and return once the turn has come."""
        with self._changed:
            self._waiting.append(work)
            self._waiting.sort(key=lambda waiting: waiting.arrived)
        while True:
            with self._changed:
                if self.whose_turn() is None and self._waiting[0] is work:
                    self._working = self._waiting.pop(0)
                    self._turn_ends = time.monotonic() + work.seconds_left
                    work.seconds_left = 0.0
                    return
                self._changed.wait(_SECONDS_BETWEEN_LOOKS)
            work.look()

    def leave(self, work: Work) -> None:
        """Give up the turn, or the place in the line."""
        with self._changed:
            if work in self._waiting:
                self._waiting.remove(work)
            if self._working is work:
                self._working = None
                work.seconds_left = max(self._turn_ends - time.monotonic(), 0.0)
            self._changed.notify_all()


@contextmanager
def out_of_turn() -> Iterator[None]:
    """Wait for something in a `with` block, while other users' pages go on."""
    if work := _WORK.get():
        with work.aside():
            yield
    else:
        yield
