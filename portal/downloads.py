"""A download lasts as long as its reader takes, so only so many may run in each web process."""

import threading
from collections.abc import Iterator
from typing import Any

from django.http import HttpRequest

from portal.middleware import Respond, refused

# Each holds a thread and a database connection.
MOST_AT_ONCE = 16
_places = threading.BoundedSemaphore(MOST_AT_ONCE)


class _Counted:
    """Django closes what it streams, even if none of it was read."""

    def __init__(self, content: Iterator[bytes]) -> None:
        self.content, self.is_open = content, True

    def __iter__(self) -> Iterator[bytes]:
        yield from self.content
        self.close()

    def close(self) -> None:
        if self.is_open:
            self.is_open = False
            _places.release()

    __del__ = close


def middleware(respond: Respond) -> Respond:
    def counted(request: HttpRequest) -> Any:
        response: Any = respond(request)
        if not response.streaming:
            return response
        if _places.acquire(blocking=False):
            response.streaming_content = _Counted(response.streaming_content)
            return response
        busy = refused(request, "Too many downloads are running. Try again shortly.", 503)
        busy["Retry-After"] = 10
        return busy

    return counted
