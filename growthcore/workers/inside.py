"""What a worker process does."""

import importlib
import os
import pickle
import time
from contextlib import suppress
from threading import Thread

import psutil

from growthcore.analyses.fit_cache import FitCache
from growthcore.workers.parcels import packed, unpacked

# The server draws every user's pages, and so comes first whenever the cores are too few.
_LOW_PRIORITY = getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", 10)
_SLOW_TO_LOAD = ("growthcore.project", "scipy.stats", "statsmodels.regression.linear_model")
# A user's next page builds on the fits of the last. They are kept for this long, and for no more
# rows than this in all.
_SECONDS_KEPT = 120
_MOST_ROWS_KEPT = 200_000
_SECONDS_BETWEEN_LOOKS = 0.5

_KEPT: dict[str, tuple[float, FitCache]] = {}
"""By the key of their records, the time when some fits were last used, and those fits."""


def prepare(server: int) -> None:
    """Get a new worker ready, and have it end when the process `server` does."""
    Thread(target=_keep_house, args=(server,), daemon=True).start()
    with suppress(psutil.Error):
        psutil.Process().nice(_LOW_PRIORITY)
    for module in _SLOW_TO_LOAD:
        importlib.import_module(module)


def analyse(key: str, records: bytes, call: bytes) -> bytes:
    """Run one analysis of some records. `call` holds its function and the user's choices."""
    kept = _KEPT.pop(key, None)
    fits = kept[1] if kept else FitCache(pickle.loads(records))
    _KEPT[key] = time.monotonic(), fits
    function, choices = unpacked(call, fits.records)
    return packed(function(fits, *choices), fits.records)


def _keep_house(server: int) -> None:
    """A server that is killed cannot stop its workers, so each watches for that itself."""
    with suppress(psutil.Error):
        process = psutil.Process(server)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            _forget_old_fits()
            time.sleep(_SECONDS_BETWEEN_LOOKS)
    os._exit(0)


def _forget_old_fits() -> None:
    rows = 0
    for key, (last_used, fits) in reversed(list(_KEPT.items())):
        if rows > _MOST_ROWS_KEPT or time.monotonic() - last_used > _SECONDS_KEPT:
            _KEPT.pop(key, None)
        rows += len(fits.records.measurements)
