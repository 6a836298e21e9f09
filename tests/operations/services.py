"""Outside services, each started for one test on a free loopback port."""

import os
import shutil
import socket
import subprocess
import tempfile
from contextlib import contextmanager, suppress
from email import message_from_bytes, policy
from pathlib import Path

import boto3
import psycopg
import pytest
from aiosmtpd.controller import Controller
from moto.server import ThreadedMotoServer

from tests.processes import free_port, wait_until

LOOPBACK = "127.0.0.1"


def _listens(port):
    with suppress(OSError), socket.create_connection((LOOPBACK, port), 1):
        return True
    return False


class Silent:
    """It takes each connection and never says a word."""

    def __enter__(self):
        self.listener = socket.create_server((LOOPBACK, 0), backlog=200)
        self.port = self.listener.getsockname()[1]
        return self

    def __exit__(self, *failure):
        self.listener.close()


def make_certificate(path, name=f"IP:{LOOPBACK}"):
    """A self-signed certificate and its key, in one file."""
    key = ("-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes", "-keyout", "-")
    about = ("-subj", "/CN=stand-in", "-addext", f"subjectAltName={name}")
    made = subprocess.run(
        ["openssl", "req", "-x509", *key, *about], capture_output=True, check=True
    )
    path.write_bytes(made.stdout)
    return str(path)


class Redis:
    """It keeps nothing on disk, so stopping it loses every message."""

    def __init__(self, certificate=None):
        if not shutil.which("redis-server"):
            pytest.skip("Debian's redis-server is not installed. .ci/run installs it")
        self.port = free_port()
        self.url = f"redis{'s' * bool(certificate)}://{LOOPBACK}:{self.port}/0"
        self.listening = ["--port", str(self.port)]
        if certificate:
            self.listening = [
                "--port",
                "0",
                "--tls-port",
                str(self.port),
                "--tls-auth-clients",
                "no",
            ]
            self.listening += ["--tls-cert-file", certificate, "--tls-key-file", certificate]

    def start(self):
        command = ["redis-server", "--bind", LOOPBACK, *self.listening, "--save", ""]
        self.process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
        wait_until(lambda: _listens(self.port), "Redis")

    def kill(self):
        self.process.kill()
        self.process.wait()

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *failure):
        self.kill()


@contextmanager
def postgresql(*statements, programs=None):
    """A server with passwords, by default Debian's. Yields its port after running these in it."""
    debians = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    found = [programs / "initdb"] if programs else debians
    if not found:
        pytest.skip("Debian's postgresql is not installed. .ci/run installs it")
    port, user = free_port(), "postgres" if os.geteuid() == 0 else None
    with tempfile.TemporaryDirectory(prefix="coalface-postgresql-", dir="/tmp") as folder:

        def call(program, *arguments):
            command = [found[-1].with_name(program), "-D", f"{folder}/data", *arguments]
            subprocess.run(command, user=user, cwd=folder, check=True, stdout=subprocess.DEVNULL)

        if user:
            shutil.chown(folder, user)
        trust = ("--auth-local=trust", "--auth-host=scram-sha-256")
        call("initdb", "-U", "postgres", "-E", "UTF8", "--no-locale", "--no-sync", *trust)
        options = f"-h {LOOPBACK} -p {port} -k {folder} -c fsync=off"
        call("pg_ctl", "start", "-w", "-l", f"{folder}/log", "-o", options)
        try:
            with psycopg.connect(host=folder, port=port, user="postgres", autocommit=True) as link:
                for statement in statements:
                    link.execute(statement)
            yield port
        finally:
            call("pg_ctl", "stop", "-w", "-m", "immediate")


@contextmanager
def object_store(bucket):
    """An imitation of S3. Yields the variables that lead Coalface to it, and a client."""
    port = free_port()
    variables = {
        "COALFACE_S3_BUCKET": bucket,
        "COALFACE_S3_ENDPOINT": f"http://{LOOPBACK}:{port}",
        "AWS_ACCESS_KEY_ID": "dummy",
        "AWS_SECRET_ACCESS_KEY": "dummy",
        "AWS_DEFAULT_REGION": "us-east-1",
        "AWS_EC2_METADATA_DISABLED": "true",
        "AWS_CONFIG_FILE": os.devnull,
        "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
        "no_proxy": LOOPBACK,
    }
    server = ThreadedMotoServer(LOOPBACK, port, verbose=False)
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith("AWS_")]:
            patch.delenv(name)
        for name, text in variables.items():
            if not name.startswith("COALFACE_"):
                patch.setenv(name, text)
        server.start()
        try:
            client = boto3.Session().client("s3", endpoint_url=variables["COALFACE_S3_ENDPOINT"])
            client.create_bucket(Bucket=bucket)
            yield variables, client
        finally:
            server.stop()


class MailServer:
    def __init__(self, **options):
        self.failing, self.received, self.unknown = False, [], {}
        self.controller = Controller(
            self,
            hostname=LOOPBACK,
            port=free_port(),
            server_hostname="localhost",
            ready_timeout=30,
            **options,
        )
        self.url = f"smtp://{LOOPBACK}:{self.controller.port}"

    async def handle_RCPT(self, server, session, envelope, address, options):
        envelope.rcpt_tos.append(address)
        return self.unknown.get(address, "250 OK")

    async def handle_DATA(self, server, session, envelope):
        if self.failing:
            return "451 Try again later"
        self.received.append(message_from_bytes(envelope.content, policy=policy.default))
        return "250 OK"

    def subjects_for(self, address):
        return [message["Subject"] for message in self.received if message["To"] == address]

    def __enter__(self):
        self.controller.start()
        return self

    def __exit__(self, *failure):
        self.controller.stop()
