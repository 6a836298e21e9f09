"""Run the web server, the workers and the scheduler together, and stop them together."""

import ctypes
import logging
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import closing, suppress
from http.client import HTTPConnection

from django.conf import settings
from django.db import DatabaseError, connections

from assessments.core.errors import Refusal
from assessments.jobs.queue import DELIVERY, QUEUES, celery_app, forget_nudges
from portal import embedded

PARTS = ("web", "worker", "beat")
DEFAULT_PORT = 8000
_START_SECONDS, _STOP_SECONDS, _WATCH_SECONDS = 120, 6, 2
_PR_SET_PDEATHSIG = 1
logger = logging.getLogger(__name__)


def choose_port(host: str, wanted: int | None) -> int:
    """The port asked for, or else the first free one from 8000."""
    for port in range(DEFAULT_PORT, DEFAULT_PORT + 50) if wanted is None else [wanted]:
        with suppress(OSError, OverflowError), socket.create_server((host, port)) as free:
            return int(free.getsockname()[1])
    raise Refusal(
        f"Cannot listen on {host} port {wanted or DEFAULT_PORT}. Choose another with --port."
    )


def commands(host: str, port: int, queues: str) -> dict[str, list[str]]:
    """Delivery has a worker of its own, which comes with the main queue as well as by name."""
    celery = [sys.executable, "-P", "-m", "celery", "--quiet", "--app", "portal.celery"]

    def worker(name: str, takes: str, at_once: int) -> list[str]:
        return [
            *(*celery, "worker", "--queues", takes, "--hostname", f"{name}{os.getpid()}@%h"),
            *("--concurrency", str(at_once)),
            *("--without-gossip", "--without-mingle", "--without-heartbeat"),
        ]

    asked = queues.split(",")
    found = {
        "web": [
            *(sys.executable, "-P", "-m", "gunicorn", "portal.wsgi", "--preload"),
            *("--bind", f"{host}:{port}", "--workers", str(settings.WEB_WORKERS), "--threads", "4"),
            *("--worker-class", "portal.operations.web_worker.Worker", "--no-sendfile"),
            *("--timeout", "120", "--graceful-timeout", "5", "--limit-request-line", "8190"),
            *("--log-level", "warning", "--no-control-socket"),
        ],
        "beat": [*celery, "beat", "--max-interval", "5"],
    }
    if others := [name for name in asked if name != DELIVERY]:
        found["worker"] = worker("", ",".join(others), settings.JOB_WORKERS)
    if {QUEUES[0], DELIVERY} & set(asked):
        # A server that trickles its reply never trips a socket's time-out.
        limits = ("--soft-time-limit", "120", "--time-limit", "150")
        found[DELIVERY] = [*worker(DELIVERY, DELIVERY, settings.DELIVERY_WORKERS), *limits]
    return found


def run(
    host: str, port: int, parts: list[str], queues: str, when_ready: Callable[[], None]
) -> None:
    """Blocks until Ctrl-C or SIGTERM. A part that dies is started again, the database too."""
    if not os.environ.get("COALFACE_SITE_URL"):
        os.environ["COALFACE_SITE_URL"] = f"http://{host}:{port}"
    connections.close_all()
    stop = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda *_: stop.set())
    wanted = {
        name: command
        for name, command in commands(host, port, queues).items()
        if ("worker" if name == DELIVERY else name) in parts
    }
    if "worker" in parts:
        _send_jobs_again()
    if "beat" in parts:
        _tick_now()
    running = {name: _start(command) for name, command in wanted.items()}
    try:
        if "web" in running:
            _wait_for_pages(running["web"], host, port, stop)
        if not stop.is_set():
            when_ready()
        while not stop.wait(_WATCH_SECONDS):
            with suppress(Refusal):
                embedded.revive()
            for name, process in running.items():
                if process.poll() is not None:
                    logger.warning(
                        "The %s process ended with %s. Starting it again.", name, process.returncode
                    )
                    _kill_group(process)
                    if name in ("worker", DELIVERY):
                        _send_jobs_again()
                    running[name] = _start(wanted[name])
    finally:
        _stop(list(running.values()))


def _send_jobs_again() -> None:
    with suppress(DatabaseError):
        forget_nudges()
    connections.close_all()


def _tick_now() -> None:
    """Catch up at once, not at the next minute."""
    try:
        celery_app().send_task("coalface.tick", retry=False)
    except Exception:
        logger.warning("The broker is not reachable yet.")


def _start(command: list[str]) -> subprocess.Popen[bytes]:
    """In its own session, so that Ctrl-C reaches only this process, which stops each in order."""

    def end_with_parent() -> None:
        if sys.platform == "linux":
            ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGTERM)

    return subprocess.Popen(
        command,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        start_new_session=True,
        preexec_fn=end_with_parent,
        env={
            **os.environ,
            "C_FORCE_ROOT": "1",
            "COALFACE_DELIVERY_APART": "1",
            "CELERY_SKIP_CHECKS": "1",
            "PYTHONWARNINGS": "ignore",
        },
    )


def _wait_for_pages(
    web: subprocess.Popen[bytes], host: str, port: int, stop: threading.Event
) -> None:
    deadline = time.monotonic() + _START_SECONDS
    while not stop.wait(0.1):
        if web.poll() is not None or time.monotonic() > deadline:
            raise Refusal("The web server did not start. Its messages are above.")
        with (
            suppress(OSError),
            closing(
                HTTPConnection("127.0.0.1" if host == "0.0.0.0" else host, port, timeout=30)
            ) as link,
        ):
            link.request("GET", "/health/", headers={"Host": "localhost"})
            if link.getresponse().status == 200:
                return


def _stop(processes: list[subprocess.Popen[bytes]]) -> None:
    for process in processes:
        process.terminate()
    deadline = time.monotonic() + _STOP_SECONDS
    for process in processes:
        with suppress(subprocess.TimeoutExpired):
            process.wait(max(0, deadline - time.monotonic()))
        _kill_group(process)


def _kill_group(process: subprocess.Popen[bytes]) -> None:
    with suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)
    process.wait()
