"""When a server has workers, and which pages use them."""

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager

from growthcore.workers.pool import POOL, Pool

WORKERS_VARIABLE = "GROWTHCORE_WORKERS"
"""The environment variable that sets the number of workers, for any server."""
# With two, one user's long analysis does not stop the room. Each takes about 200 MB.
_FEWEST_WORKERS, _MOST_WORKERS = 2, 4
# A user has company if another opened a page within this many seconds.
_RECENTLY = 30

_pools: list[Pool] = []
_last_seen: dict[str, float] = {}


@contextmanager
def workers_for_the_server(is_a_room: bool) -> Iterator[None]:
    """Keep a pool for as long as the server runs, if it serves a room or is told to."""
    usual = min(max((os.cpu_count() or 1) - 1, _FEWEST_WORKERS), _MOST_WORKERS) if is_a_room else 0
    asked = os.environ.get(WORKERS_VARIABLE, "")
    if size := int(asked) if asked.isdecimal() else usual:
        _pools.append(Pool(size))
    try:
        yield
    finally:
        while _pools:
            _pools.pop().close()


@contextmanager
def workers_for_a_page(session: str) -> Iterator[None]:
    """Send a page's analyses to the pool. A user who is alone is served faster without it."""
    now = time.monotonic()
    _last_seen[session] = now
    for other, seen in list(_last_seen.items()):
        if now - seen > _RECENTLY:
            _last_seen.pop(other, None)
    token = POOL.set(_pools[0] if _pools and len(_last_seen) > 1 else None)
    try:
        yield
    finally:
        POOL.reset(token)
