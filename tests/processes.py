"""Real Coalface processes, for tests that need commits, a server or a worker."""

import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import psycopg

from portal import embedded

COALFACE = str(Path(sys.executable).parent / "coalface")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def wait_until(check, what, seconds=90):
    """Returns the first true result of `check`."""
    deadline = time.monotonic() + seconds
    while not (found := check()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}"
        time.sleep(0.1)
    return found


def administer(statement):
    host = str(embedded.socket_folder())
    with psycopg.connect(host=host, user=embedded.ROLE, dbname="postgres", autocommit=True) as link:
        link.execute(statement)


@dataclass
class Server:
    process: subprocess.Popen
    url: str
    log: Path


@dataclass
class Installation:
    """With no DATABASE_URL in `environment`, it has an embedded database of its own."""

    home: Path
    environment: dict = field(default_factory=dict)
    program: str = COALFACE

    def variables(self, **more):
        # Many processes start, and each would otherwise compile the whole project.
        dropped = ("DJANGO_", "PYTHONDONTWRITEBYTECODE")
        inherited = {key: text for key, text in os.environ.items() if not key.startswith(dropped)}
        return {**inherited, "COALFACE_HOME": str(self.home), **self.environment, **more}

    def run(self, *arguments, check=True, **variables):
        done = subprocess.run(
            [self.program, *map(str, arguments)],
            env=self.variables(**variables),
            cwd=self.home,
            capture_output=True,
            text=True,
            timeout=300,
            check=False,
        )
        assert not check or done.returncode == 0, done.stderr
        return done

    @contextmanager
    def serve(self, *arguments, command="serve", **variables):
        """The stack on a free loopback port, stopped as Ctrl-C would stop it."""
        port = free_port()
        log = self.home / f"serve-{port}.log"
        with log.open("w") as output:
            process = subprocess.Popen(
                [self.program, command, "--port", str(port), *arguments],
                env=self.variables(**variables),
                cwd=self.home,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
            )
        try:
            wait_until(
                lambda: "Ctrl-C" in log.read_text() or process.poll() is not None, "the stack", 300
            )
            assert process.poll() is None, log.read_text()
            yield Server(process, f"http://127.0.0.1:{port}", log)
        finally:
            process.send_signal(signal.SIGINT)
            try:
                process.wait(60)
            finally:
                process.kill()
                # pytest shows this if the test fails.
                print(log.read_text()[-5000:], file=sys.stderr)
