"""gunicorn's threaded worker, made so that slow requests cannot take all of its threads.

A few threads are fastest and need few database connections. But a thread waits as long as its
client or the file store does, and gunicorn's --timeout watches only the process.
"""

import json
import queue
import socket
import struct
import threading
import time
from collections.abc import Callable
from concurrent.futures import Executor, Future
from contextlib import suppress
from typing import Any

from django.conf import settings
from django.db import connections
from gunicorn.http.errors import LimitRequestLine
from gunicorn.workers.gthread import ThreadWorker

from portal.limits import TOO_LONG

MOST_THREADS = 40
_SLOW_SECONDS, _GOODBYE_SECONDS = 0.5, 2.0


class Pool(Executor):
    """Keeps `usual` threads for quick work, by adding one for each that has become slow."""

    def __init__(self, usual: int, most: int = MOST_THREADS) -> None:
        self.usual, self.most = usual, max(usual, most)
        self._waiting: queue.SimpleQueue[tuple[Future[Any], Callable[[], Any]]] = (
            queue.SimpleQueue()
        )
        self._busy_since: dict[int, float] = {}
        self._threads, self._counting = 0, threading.Lock()
        self._top_up()
        threading.Thread(target=self._watch, daemon=True).start()

    def submit(self, work: Callable[..., Any], /, *args: Any, **options: Any) -> Future[Any]:
        future: Future[Any] = Future()
        self._waiting.put((future, lambda: work(*args, **options)))
        return future

    def is_stuck(self) -> bool:
        return self._slow() >= self.most

    def _slow(self) -> int:
        before = time.monotonic() - _SLOW_SECONDS
        return sum(since < before for since in self._busy_since.copy().values())

    def _watch(self) -> None:
        while True:
            time.sleep(_SLOW_SECONDS / 4)
            self._top_up()

    def _top_up(self) -> None:
        with self._counting:
            while self._threads < min(self.usual + self._slow(), self.most):
                self._threads += 1
                threading.Thread(target=self._work, daemon=True).start()

    def _work(self) -> None:
        while True:
            future, work = self._waiting.get()
            self._busy_since[threading.get_ident()] = time.monotonic()
            try:
                future.set_result(work())
            except BaseException as error:
                future.set_exception(error)
            del self._busy_since[threading.get_ident()]
            with self._counting:
                if self._threads > self.usual + self._slow():
                    self._threads -= 1
                    break
        connections.close_all()


def _part_with(link: socket.socket) -> None:
    """Wait here for the client's goodbye, or the one thread that accepts requests would.

    What it still sends is read, since closing on unread bytes can cost it the end of its reply.
    """
    deadline = time.monotonic() + _GOODBYE_SECONDS
    with suppress(OSError):
        link.shutdown(socket.SHUT_WR)
        while (left := deadline - time.monotonic()) > 0:
            link.settimeout(left)
            if not link.recv(1 << 16):
                break
    with suppress(OSError):
        link.shutdown(socket.SHUT_RDWR)


class Worker(ThreadWorker):
    def get_thread_pool(self) -> Pool:
        return Pool(self.cfg.threads)

    def notify(self) -> None:
        """With every thread stuck it falls silent, and after --timeout it is replaced."""
        if not self.tpool.is_stuck():
            super().notify()

    def handle(self, conn: Any) -> Any:
        # In the kernel, since gunicorn clears Python's own time-out on each request.
        limit = struct.pack("ll", settings.CLIENT_SECONDS, 0)
        for option in (socket.SO_RCVTIMEO, socket.SO_SNDTIMEO):
            conn.sock.setsockopt(socket.SOL_SOCKET, option, limit)
        keep = super().handle(conn)
        if not keep:
            _part_with(conn.sock)
        return keep

    def handle_error(self, req: Any, client: Any, addr: Any, exc: Exception) -> None:
        if not isinstance(exc, LimitRequestLine):
            super().handle_error(req, client, addr, exc)
            return
        body = json.dumps({"detail": TOO_LONG})
        head = "HTTP/1.1 414 URI Too Long\r\nConnection: close\r\nContent-Type: application/json"
        with suppress(OSError):
            client.sendall(f"{head}\r\nContent-Length: {len(body)}\r\n\r\n{body}".encode())
