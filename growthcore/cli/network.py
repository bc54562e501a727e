"""Where others in a room can reach this computer."""

import socket

import psutil

EVERY_NETWORK = "0.0.0.0"
THIS_COMPUTER = ("127.0.0.1", "localhost", "::1")
# No other computer can reach a loopback address, or one that no router gave out.
_UNREACHABLE = ("127.", "169.254.")


def addresses() -> list[str]:
    """This computer's address on each network that it is on. Nothing is sent to find them."""
    connected = {name for name, state in psutil.net_if_stats().items() if state.isup}
    return [
        entry.address
        for name, entries in psutil.net_if_addrs().items()
        if name in connected
        for entry in entries
        if entry.family == socket.AF_INET and not entry.address.startswith(_UNREACHABLE)
    ]
