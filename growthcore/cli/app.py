"""Start the dashboard."""

import os
import subprocess
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path


def _port(text: str) -> int:
    if not text.isdecimal() or not 0 < int(text) < 65536:
        raise ArgumentTypeError("a port is a number from 1 to 65535")
    return int(text)


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--port", type=_port, metavar="N", help="default: 8501, or the next free")
    parser.add_argument("--host", default="127.0.0.1", metavar="H", help="default: this computer")


def run(arguments: Namespace) -> int:
    package = Path(__file__).resolve().parents[1]
    # An editable install has no copy of the dashboard, but has the checkout around it.
    os.chdir(package / "_app" if (package / "_app").is_dir() else package.parent)
    command = [sys.executable, "-m", "streamlit", "run", "app.py"]
    command += [f"--server.address={arguments.host}", "--browser.gatherUsageStats=false"]
    command += [f"--server.port={arguments.port}"] if arguments.port else []
    if arguments.host not in ("127.0.0.1", "localhost", "::1"):
        print("There is no login: anyone who can reach this computer can use it.", flush=True)
    if os.name == "posix":
        # As the same process, so that whatever stops this one stops the server.
        os.execv(sys.executable, command)
    return subprocess.call(command)
