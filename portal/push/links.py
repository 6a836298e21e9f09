"""A connection to a subscriber's server: to a checked address, and for a limited time."""

import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from assessments.core.errors import Refusal
from portal.push import guard

CONNECT_SECONDS = 5
MOST_ADDRESSES = 4


class Undelivered(Exception):
    """Its message is shown in the delivery log, so it quotes neither a secret nor the server."""


class Unwanted(Undelivered):
    """Trying again cannot help until the owner has done something."""


@contextmanager
def link(
    host: str, port: int, seconds: float, *, encrypted: bool = True
) -> Iterator[socket.socket]:
    """It is cut after `seconds`, since a server that trickles never trips a socket's time-out."""
    try:
        addresses = guard.checked(host, encrypted=encrypted)
    except Refusal as refusal:
        raise Undelivered(str(refusal)) from None
    expired = threading.Event()
    # TLS takes the socket over, so the timer has a handle of its own.
    with _connect(addresses, port) as opened, opened.dup() as handle:

        def cut() -> None:
            expired.set()
            with suppress(OSError):
                handle.shutdown(socket.SHUT_RDWR)

        timer = threading.Timer(seconds, cut)
        timer.daemon = True
        timer.start()
        opened.settimeout(seconds + 1)
        try:
            yield opened
        except Exception as error:
            if expired.is_set():
                raise Undelivered(f"It did not finish within {seconds:g} seconds.") from None
            if isinstance(error, OSError | EOFError):
                raise Undelivered("The connection was lost.") from None
            raise
        finally:
            timer.cancel()


def _connect(addresses: list[str], port: int) -> socket.socket:
    for address in addresses[:MOST_ADDRESSES]:
        with suppress(OSError):
            return socket.create_connection((address, port), CONNECT_SECONDS)
    raise Undelivered("The server refused the connection, or did not answer.")
