"""The dashboard's speed beside the release's: for one user, for a room, and for a large farm.

The visitors have no browsers, so the times are the server's own. Name parts to run only those.
"""

import asyncio
import json
import shutil
import sys
import tempfile
import time
from collections.abc import Awaitable, Callable
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.comparison import simulate
from benchmarks.reference import reference
from benchmarks.release import ROOT, unpacked
from benchmarks.visitor import Server, Shown, Visitor, serving, visiting
from growthcore.arrays import Floats

USERS, PAUSE = 30, 5.0
# As many as `growthcore app --room` starts on two cores. The release has none, and ignores this.
WORKERS = 2
# The last visitor must be long gone, for the next to count as alone.
SECONDS_UNTIL_ALONE = 31
PAGES = ("fit", "diagnostics", "compare", "gulland-holt", "ponds", "forecast", "report", "guide")
_BARE = """
import json
import plotly.io
import streamlit as st

@st.cache_resource
def figures(page):
    return [plotly.io.from_json(spec) for spec in json.load(open("figures.json"))[page]]

for figure in figures(st.query_params["of"]):
    st.plotly_chart(figure)
"""


def salmon() -> bytes:
    """A real file of 2,716 weights of tagged fish."""
    return reference("farm/salmon_tagged.csv").read_bytes()


def own_file(user: int) -> bytes:
    """One user's own simulated file: 64 rows, from eight ponds."""
    return simulate(user, 0.2).to_csv(index=False).encode()


def crops(number: int, diets: bool = False) -> bytes:
    """A file of crops, stocked over two years and sampled every fortnight for twenty weeks."""
    rng, days, tables = np.random.default_rng(0), np.arange(0, 141, 14), []
    for crop in range(number):
        weight = (
            600 * rng.lognormal(0, 0.1) * np.exp(-4 * np.exp(-0.015 * rng.lognormal(0, 0.1) * days))
        )
        dates = pd.Timestamp("2023-01-01") + pd.to_timedelta(days + crop * 700 // number, "D")
        sampled = (weight * rng.lognormal(0, 0.04, len(days))).round(1)
        diet = {"Diet": "AB"[crop % 2]} if diets else {}
        tables.append(
            pd.DataFrame({"Pond": f"P{crop}", **diet, "Date": dates, "Weight (g)": sampled})
        )
    return pd.concat(tables).to_csv(index=False).encode()


async def warm(server: Server) -> None:
    """Visit every page once, so that no library is loaded during a measurement."""
    async with visiting(server) as visitor:
        await visitor.upload("first.csv", own_file(999))
        for page in PAGES:
            await visitor.open(page)
    await server.at_rest()


async def walk(folders: dict[str, Path]) -> None:
    """Print the processor time for uploading the salmon and opening every page."""
    used = {}
    for name, folder in folders.items():
        with serving(folder) as server:
            await warm(server)
            rounds = []
            for _ in range(3):
                before = server.seconds()
                async with visiting(server) as visitor:
                    await visitor.upload("salmon.csv", salmon())
                    for page in PAGES:
                        await visitor.open(page)
                rounds.append(server.seconds() - before)
            used[name] = float(np.median(rounds))
    ratio = used["now"] / used["release"]
    print(f"A walk through the salmon: {used['now']:.1f} s, {ratio:.2f} of the release's time")


async def again(folders: dict[str, Path]) -> None:
    """Print the time for going back to a page, beside a bare page of the same figures."""

    async def usual(visitor: Visitor, page: str, query: str = "") -> float:
        return float(
            np.median([(await visitor.open(page, query=query)).seconds for _ in range(15)])
        )

    seconds: dict[str, dict[str, float]] = {name: {} for name in (*folders, "bare")}
    figures = {}
    for name, folder in folders.items():
        with serving(folder) as server:
            async with visiting(server) as visitor:
                await visitor.upload("salmon.csv", salmon())
                for page in PAGES[:6]:
                    figures[page] = [
                        plot.spec for plot in (await visitor.open(page)).of("plotly_chart")
                    ]
                    seconds[name][page] = await usual(visitor, page)
    with tempfile.TemporaryDirectory() as bare:
        shutil.copytree(ROOT / ".streamlit", Path(bare, ".streamlit"))
        Path(bare, "bare.py").write_text(_BARE, "utf-8")
        Path(bare, "figures.json").write_text(json.dumps(figures), "utf-8")
        with serving(Path(bare), "bare.py") as server:
            async with visiting(server) as visitor:
                seconds["bare"] = {page: await usual(visitor, "", f"of={page}") for page in figures}
    table = 1000 * pd.DataFrame(seconds)
    print(
        "Going back to a page, in ms",
        table.assign(ratio=table["now"] / table["bare"]).round(1),
        sep="\n",
    )


async def _user(server: Server, number: int, has_file: bool, pause: float) -> list[float]:
    """Open a file and then every page, and give the seconds that each took."""
    rng = np.random.default_rng(number)
    await asyncio.sleep(pause * (number % USERS) / USERS)
    async with visiting(server) as visitor:
        if has_file:
            shown = [await visitor.upload("mine.csv", own_file(number))]
        else:
            shown = [await visitor.open("", query="example=shrimp_ponds")]
        for page in PAGES:
            await asyncio.sleep(pause * rng.uniform(0.5, 1.5))
            shown.append(await visitor.open(page))
    return [page_shown.seconds for page_shown in shown]


async def _full_room(server: Server, has_files: bool, first_user: int = 0) -> Floats:
    numbers = range(first_user, first_user + USERS)
    return np.array(await asyncio.gather(*(_user(server, n, has_files, PAUSE) for n in numbers)))


def _with_and_without_workers(folders: dict[str, Path]) -> dict[str, tuple[Path, int]]:
    return {
        "release": (folders["release"], 0),
        "now, with no workers": (folders["now"], 0),
        "now": (folders["now"], WORKERS),
    }


async def alone(folders: dict[str, Path]) -> None:
    """Print one user's median page. The servers take turns, since a machine's speed drifts."""
    with ExitStack() as running:
        servers = {
            name: running.enter_context(serving(folder, workers=workers))
            for name, (folder, workers) in _with_and_without_workers(folders).items()
        }
        times: dict[str, list[float]] = {name: [] for name in servers}
        for server in servers.values():
            await warm(server)
        for user in range(7):
            await asyncio.sleep(SECONDS_UNTIL_ALONE)
            for name, server in servers.items():
                times[name] += await _user(server, user, True, 0.1)
    for name, seconds in times.items():
        print(f"{name}: one user's median page takes {np.median(seconds):.3f} s")


async def room(folders: dict[str, Path]) -> None:
    """Print how long pages take for thirty users with a file each, and the memory that is held."""
    slowest = {}
    for name, (folder, workers) in _with_and_without_workers(folders).items():
        with serving(folder, workers=workers) as server:
            await warm(server)
            await asyncio.sleep(SECONDS_UNTIL_ALONE)
            by_one = np.median(await _user(server, 998, True, 0.1))
            times = await _full_room(server, has_files=True)
            memory = [server.megabytes()]
            if workers:
                await asyncio.sleep(125)  # By then the workers have forgotten the first room.
                await _full_room(server, has_files=True, first_user=USERS)
                memory.append(server.megabytes())
        slowest[name] = times.max()
        print(
            f"{name}: alone {by_one:.2f} s; the room's median {np.median(times):.2f} s, which is "
            f"{np.median(times) / by_one:.1f} times that; slowest {times.max():.1f} s; MB after "
            f"each room {np.round(memory)}",
            flush=True,
        )
    print(f"The slowest page takes {slowest['now'] / slowest['release']:.2f} of the release's")


async def shared(folders: dict[str, Path]) -> None:
    """Print how long pages take for thirty users on one example."""
    for name, folder in folders.items():
        with serving(folder, workers=WORKERS) as server:
            await warm(server)
            times = await _full_room(server, has_files=False)
        print(f"{name}, one example: median {np.median(times):.2f} s; slowest {times.max():.1f} s")


async def farm(folders: dict[str, Path]) -> None:
    """Print how each page's time grows from 100 crops to 2,000."""

    async def shown(server: Server, file: bytes, pages: tuple[str, ...]) -> dict[str, Shown]:
        async with visiting(server) as visitor:
            uploaded = {"data": await visitor.upload("farm.csv", file)}
            return uploaded | {page: await visitor.open(page) for page in pages}

    files, ours = {"ponds": crops(2000), "two diets": crops(2000, diets=True)}, {}
    with serving(folders["now"]) as server:
        await warm(server)
        both = {n: await shown(server, crops(n), PAGES) for n in (100, 2000)}
        table = pd.DataFrame(
            {n: {p: page_shown.headline for p, page_shown in both[n].items()} for n in both}
        )
        print("Headlines, in s", table.assign(ratio=table[2000] / table[100]).round(2), sep="\n")
        for name, file in files.items():
            ours[name] = (await shown(server, file, ("compare",)))["compare"].seconds
    for name, file in files.items():
        with serving(folders["release"]) as server:
            await warm(server)
            theirs = shown(server, file, ("compare",))
            try:
                done = await asyncio.wait_for(theirs, 6 * ours[name] + 10)
                ratio = f"{ours[name] / done['compare'].seconds:.2f}"
            except TimeoutError:
                ratio = "under 0.17"
        print(f"Compare on 2,000 crops, of {name}: {ours[name]:.1f} s, {ratio} of the release's")


async def neighbour(folders: dict[str, Path]) -> None:
    """Print how much one user's heavy fit slows another user's light page."""
    for name, folder in folders.items():
        with serving(folder) as server:
            await warm(server)
            async with visiting(server) as light, visiting(server) as heavy:
                await light.open("fit", query="example=shrimp_ponds")
                await heavy.upload("farm.csv", crops(2000))
                by_itself = np.median([(await light.open("fit")).seconds for _ in range(9)])
                busy, beside = asyncio.create_task(heavy.open("compare")), []
                await asyncio.sleep(1.5)
                end = time.monotonic() + 5
                while not busy.done() and time.monotonic() < end:
                    beside.append((await light.open("fit")).seconds)
                    await asyncio.sleep(0.2)
                busy.cancel()
            print(
                f"{name}, beside a heavy fit: {np.median(beside):.2f} s; alone, {by_itself:.2f} s"
            )


def main() -> None:
    """Run the parts that are named on the command line, or else all."""
    parts: tuple[Callable[[dict[str, Path]], Awaitable[None]], ...] = (
        walk,
        again,
        alone,
        room,
        shared,
        farm,
        neighbour,
    )

    async def run(folders: dict[str, Path]) -> None:
        for part in (part for part in parts if part.__name__ in sys.argv or not sys.argv[1:]):
            await part(folders)
            sys.stdout.flush()

    with tempfile.TemporaryDirectory() as folder:
        asyncio.run(run({"release": unpacked(Path(folder)), "now": ROOT}))


if __name__ == "__main__":
    main()
