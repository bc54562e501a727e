"""Start the dashboard."""

import os
import subprocess
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path

from growthcore.cli.network import EVERY_NETWORK, THIS_COMPUTER, addresses
from growthcore.text import translate
from growthcore.text.languages import ENGLISH, current_language

LANGUAGE_VARIABLE = "GROWTHCORE_LANGUAGE"
"""Tells the dashboard which language to start in, in place of the browser's."""
_USUAL_PORT = 8501
_HIGHEST_PORT = 65535


def _port(text: str) -> int:
    if not text.isdecimal() or not 0 < int(text) <= _HIGHEST_PORT:
        raise ArgumentTypeError("a port is a number from 1 to 65535")
    return int(text)


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the command's options."""
    parser.add_argument("--port", type=_port, metavar="N", help="default: 8501, or the next free")
    parser.add_argument("--host", default="127.0.0.1", metavar="H", help="default: this computer")
    parser.add_argument(
        "--room",
        dest="host",
        action="store_const",
        const=EVERY_NETWORK,
        help="open it to this network",
    )


def run(arguments: Namespace) -> int:
    """Start Streamlit on the dashboard, and run until it is stopped."""
    package = Path(__file__).resolve().parents[1]
    # An editable install has no copy of the dashboard, but has the checkout around it.
    os.chdir(package / "_app" if (package / "_app").is_dir() else package.parent)
    command = [sys.executable, "-m", "streamlit", "run", "app.py"]
    command += [f"--server.address={arguments.host}", "--browser.gatherUsageStats=false"]
    port = arguments.port
    if arguments.host == EVERY_NETWORK:
        # Streamlit's own welcome would ask the internet for an address.
        command.append("--logger.hideWelcomeMessage=true")
        port = port or _USUAL_PORT
        _print_links(port)
    if port:
        command.append(f"--server.port={port}")
    if arguments.host not in THIS_COMPUTER:
        no_login = translate("There is no login: anyone who can reach this computer can use it.")
        print(no_login, flush=True)
    if current_language() is not ENGLISH:
        os.environ[LANGUAGE_VARIABLE] = current_language().code
    if os.name == "posix":
        # As the same process, so that whatever stops this one stops the server.
        os.execv(sys.executable, command)
    return subprocess.call(command)


def _print_links(port: int) -> None:
    print(translate("On this computer, open {link}", link=f"http://localhost:{port}"))
    reachable = addresses()
    if not reachable:
        print(translate("This computer is on no network."))
    for address in reachable:
        print(translate("In the room, open {link}", link=f"http://{address}:{port}"))
