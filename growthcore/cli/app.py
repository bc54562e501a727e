"""Start the dashboard."""

import os
import socket
import subprocess
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path

import psutil


def _port(text: str) -> int:
    if not text.isdecimal() or not 0 < int(text) < 65536:
        raise ArgumentTypeError("a port is a number from 1 to 65535")
    return int(text)


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--port", type=_port, metavar="N", help="default: 8501, or the next free")
    parser.add_argument("--host", default="127.0.0.1", metavar="H", help="default: this computer")
    parser.add_argument(
        "--room", dest="host", action="store_const", const="0.0.0.0", help="open it to this network"
    )


def _addresses() -> list[str]:
    """This computer's own on each network that it is on. Nothing is sent to find them."""
    up = {name for name, state in psutil.net_if_stats().items() if state.isup}
    found = (a for name, each in psutil.net_if_addrs().items() if name in up for a in each)
    own = (a.address for a in found if a.family == socket.AF_INET)
    return [address for address in own if not address.startswith(("127.", "169.254."))]


def run(arguments: Namespace) -> int:
    package = Path(__file__).resolve().parents[1]
    # An editable install has no copy of the dashboard, but has the checkout around it.
    os.chdir(package / "_app" if (package / "_app").is_dir() else package.parent)
    command = [sys.executable, "-m", "streamlit", "run", "app.py"]
    command += [f"--server.address={arguments.host}", "--browser.gatherUsageStats=false"]
    port = arguments.port
    if arguments.host == "0.0.0.0":
        # Streamlit's own welcome would ask the internet for an address.
        port = port or 8501
        command.append("--logger.hideWelcomeMessage=true")
        links = [f"  http://{address}:{port}" for address in _addresses()]
        print(f"On this computer, open http://localhost:{port}")
        print("In the room, open" if links else "This computer is on no network.", *links, sep="\n")
    command += [f"--server.port={port}"] if port else []
    if arguments.host not in ("127.0.0.1", "localhost", "::1"):
        print("There is no login: anyone who can reach this computer can use it.", flush=True)
    if os.name == "posix":
        # As the same process, so that whatever stops this one stops the server.
        os.execv(sys.executable, command)
    return subprocess.call(command)
