"""A dashboard server on loopback, and visitors who speak its protocol with no browser."""

import asyncio
import os
import socket
import subprocess
import sys
import time
import uuid
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, contextmanager, suppress
from dataclasses import dataclass
from http.client import HTTPConnection
from pathlib import Path
from typing import Any

import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.asyncio.client import ClientConnection, connect

from growthcore.workers.sharing import WORKERS_VARIABLE

LOOPBACK = "127.0.0.1"
# How the release's headlines start, and the Report page's list of them.
_HEADLINES = ("##### ", "- **")


@dataclass(frozen=True)
class Server:
    """A running dashboard."""

    port: int
    process: int

    def seconds(self) -> float:
        """Its processor time so far."""
        times = psutil.Process(self.process).cpu_times()
        return times.user + times.system

    def megabytes(self) -> float:
        """The memory that it and its workers hold."""
        server = psutil.Process(self.process)
        return sum(p.memory_info().rss for p in [server, *server.children(recursive=True)]) / 2**20

    async def at_rest(self) -> None:
        """Wait until it has stopped working."""
        before = -1.0
        while self.seconds() - before > 0.02:
            before = self.seconds()
            await asyncio.sleep(0.5)


@contextmanager
def serving(folder: Path, script: str = "app.py", workers: int = 0) -> Iterator[Server]:
    """Run the dashboard of a folder on a free port, for the length of a `with` block."""
    with socket.socket() as probe:
        probe.bind((LOOPBACK, 0))
        port = probe.getsockname()[1]
    options = [f"--server.port={port}", f"--server.address={LOOPBACK}", "--server.headless=true"]
    # The visitors keep no cookies, and leave for good.
    options += ["--server.enableXsrfProtection=false", "--server.disconnectedSessionTTL=2"]
    command = [sys.executable, "-m", "streamlit", "run", script, "--browser.gatherUsageStats=false"]
    environment = {n: v for n, v in os.environ.items() if not n.endswith("_NUM_THREADS")}
    environment |= {"PYTHONPATH": str(folder), WORKERS_VARIABLE: str(workers)}
    with subprocess.Popen(
        [*command, *options], cwd=folder, env=environment, stdout=subprocess.DEVNULL
    ) as process:
        try:
            for _ in range(200):
                time.sleep(0.2)
                with suppress(OSError), socket.create_connection((LOOPBACK, port)):
                    break
            yield Server(port, process.pid)
        finally:
            process.kill()


@dataclass(frozen=True)
class Shown:
    """A page as a visitor received it."""

    headline: float
    """Seconds until the page's last headline, which is no stand-in, or else until its end."""
    seconds: float
    elements: list[Any]

    def of(self, kind: str) -> list[Any]:
        """Its elements of one kind, such as "plotly_chart"."""
        return [getattr(e, kind) for e in self.elements if e.WhichOneof("type") == kind]


class Visitor:
    """One user, who sends what a browser would."""

    def __init__(self, server: Server, connection: ClientConnection) -> None:
        self._server, self._connection, self._session = server, connection, ""

    async def open(self, page: str, *widgets: WidgetState, query: str = "") -> Shown:
        """Ask for a page, and wait until all of it has come."""
        message, start = BackMsg(), time.perf_counter()
        message.rerun_script.page_name, message.rerun_script.query_string = page, query
        message.rerun_script.widget_states.widgets.extend(widgets)
        await self._connection.send(message.SerializeToString())
        elements, headline = [], None
        while True:
            reply = ForwardMsg.FromString(await self._connection.recv(decode=False))
            kind = reply.WhichOneof("type")
            if kind == "new_session":
                self._session = reply.new_session.initialize.session_id
            elif kind == "delta":
                elements.append(element := reply.delta.new_element)
                if element.heading.tag == "h3" or element.markdown.body.startswith(_HEADLINES):
                    headline = time.perf_counter() - start
                if "went wrong" in element.alert.body or element.HasField("exception"):
                    raise SystemExit(f"The page {page!r} failed.")
            elif (
                kind == "script_finished"
                and reply.script_finished != reply.FINISHED_EARLY_FOR_RERUN
            ):
                seconds = time.perf_counter() - start
                return Shown(headline or seconds, seconds, elements)

    async def upload(self, name: str, content: bytes) -> Shown:
        """Drop a file on the Data page."""
        state = WidgetState(id=(await self.open("")).of("file_uploader")[0].id)
        file = state.file_uploader_state_value.uploaded_file_info.add(name=name, size=len(content))
        file.file_id = file.file_urls.file_id = str(uuid.uuid4())
        await asyncio.to_thread(self._put, file.file_id, name, content)
        return await self.open("", state)

    def _put(self, file: str, name: str, content: bytes) -> None:
        head = f'--{file}\r\nContent-Disposition: form-data; name="file"; filename="{name}"\r\n\r\n'
        connection = HTTPConnection(LOOPBACK, self._server.port)
        connection.request(
            "PUT",
            f"/_stcore/upload_file/{self._session}/{file}",
            head.encode() + content + f"\r\n--{file}--\r\n".encode(),
            {"Content-Type": f"multipart/form-data; boundary={file}"},
        )
        if (status := connection.getresponse().status) >= 300:
            raise SystemExit(f"The upload was refused with status {status}.")
        connection.close()


@asynccontextmanager
async def visiting(server: Server) -> AsyncIterator[Visitor]:
    """Connect one visitor, for the length of a `with` block."""
    address = f"ws://{LOOPBACK}:{server.port}/_stcore/stream"
    async with connect(
        address, max_size=None, ping_interval=None, compression=None, proxy=None
    ) as connection:
        yield Visitor(server, connection)
