"""The dashboard's entry point: `streamlit run app.py`."""

import asyncio
import ctypes
import gc
import importlib
import os
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from pathlib import Path

import streamlit as st

# The matrices are small, and the threads of one user's algebra would only fight the others'.
for library in ("OPENBLAS", "MKL", "OMP"):
    os.environ.setdefault(f"{library}_NUM_THREADS", "1")
os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")

# The server is at rest if it used less than this many seconds of the processor between two looks.
_SECONDS_BETWEEN_LOOKS = 10
_SECONDS_OF_WORK_AT_REST = 0.5
# These are loaded as the server starts, so that no user's page waits for them.
_SLOW_TO_LOAD = (
    "growthcore.presenting.export.document",
    "growthcore.project_file",
    "scipy.stats",
    "statsmodels.regression.linear_model",
)


async def _give_memory_back() -> None:
    """Return unused memory to the system, whenever the server has been at rest for a while."""
    while True:
        before = time.process_time()
        await asyncio.sleep(_SECONDS_BETWEEN_LOOKS)
        if time.process_time() - before < _SECONDS_OF_WORK_AT_REST:
            gc.collect()
            with suppress(OSError, AttributeError, TypeError):  # Only glibc has it, or needs it.
                ctypes.CDLL(None).malloc_trim(0)


@asynccontextmanager
async def _serving(_: st.App) -> AsyncIterator[None]:
    """Prepare the server before its first page, and tidy its memory while it runs."""
    for module in _SLOW_TO_LOAD:
        importlib.import_module(module)
    # Collections then pass over the libraries, and take milliseconds.
    gc.freeze()
    tidying = asyncio.create_task(_give_memory_back())
    # Imported only now, so that numpy is loaded after the limits on its threads are set.
    from growthcore.cli.network import THIS_COMPUTER
    from growthcore.workers.sharing import workers_for_the_server

    with workers_for_the_server(is_a_room=st.get_option("server.address") not in THIS_COMPUTER):
        yield
    tidying.cancel()


# A plain script here would let the `pages` folder hijack navigation on a cold link.
app = st.App(Path(__file__).resolve().parent / "pages" / "_shell.py", lifespan=_serving)
