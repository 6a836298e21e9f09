"""A webhook receiver and an SFTP server on loopback, and the pages that point Coalface at them."""

import io
import os
import re
import socket
import socketserver
import threading
from contextlib import suppress
from datetime import timedelta
from http.server import BaseHTTPRequestHandler

import paramiko
from django.utils import timezone
from standardwebhooks import Webhook, WebhookVerificationError

from assessments.jobs import queue
from portal.push import sftp, tasks
from tests.portal.readers import web

PASSWORD, TOKEN = "hunter2 of the back office", "t0ken-in-the-path"


def work(now=None, **later):
    """A tick of the scheduler, and all that follows from it."""
    now = now or timezone.now() + timedelta(**later)
    queue.drain(now)
    tasks.wake_what_is_due(now)
    queue.drain(now)


class Loopback:
    """It keeps its port while it is stopped, so that nothing else can come to listen there."""

    def __init__(self):
        self.holder, self.server = socket.socket(), None
        self.holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEPORT, 1)
        self.holder.bind(("127.0.0.1", 0))
        self.port = self.holder.getsockname()[1]
        self.ending = threading.Event()

    def start(self):
        class Server(socketserver.ThreadingTCPServer):
            allow_reuse_port = allow_reuse_address = daemon_threads = True

        self.server = Server(("127.0.0.1", self.port), self.handle)
        threading.Thread(target=self.server.serve_forever, args=[0.01], daemon=True).start()

    def stop(self):
        if self.server:
            self.server.shutdown()
            self.server.server_close()
            self.server = None

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *error):
        self.ending.set()
        self.stop()
        self.holder.close()


class Receiver(Loopback):
    """It takes only what the reference library verifies."""

    def __init__(self):
        super().__init__()
        self.secret, self.status, self.hangs, self.tls = "", 204, False, None
        self.url = f"http://127.0.0.1:{self.port}/hook/{TOKEN}"
        self.calls, self.events = [], []

    def handle(self, request, address, server):
        receiver = self

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self):
                body = self.rfile.read(int(self.headers["Content-Length"]))
                receiver.calls.append((self.path, dict(self.headers), body))
                while receiver.hangs and not receiver.ending.wait(0.05):
                    self.wfile.write(b"H")
                status = receiver.status
                try:
                    event = Webhook(receiver.secret).verify(body, dict(self.headers))
                    receiver.events += [event] * (status < 300)
                except WebhookVerificationError:
                    status = 401
                self.send_response(status)
                self.send_header("Location", f"{receiver.url}/elsewhere")
                self.end_headers()

            def log_message(self, *arguments):
                pass

        with suppress(OSError):
            if self.tls:
                request = self.tls.wrap_socket(request, server_side=True)
            with request:
                Handler(request, address, server)

    def join(self, user, **fields):
        given = {"name": "Risk", "url": self.url, "prices": "on", "editions": "on", **fields}
        self.secret = secret_on(web(user).post("/delivery/webhook/", given))
        return user.destinations.last()

    def prices(self):
        return [row for event in self.events for row in event["data"].get("prices", [])]


def secret_on(response):
    return re.search(r"whsec_[\w+/=]+", response.content.decode())[0]


class SftpServer(Loopback):
    """SSH and SFTP, over a folder. `breaks` cuts the connection in the middle of a file."""

    def __init__(self, root):
        super().__init__()
        self.root, self.host_key, self.authorised = root, new_host_key(), ""
        self.breaks, self.has_posix_rename, self.logins, self.opened = False, True, [], []

    def handle(self, request, address, server):
        host, transport = self, paramiko.Transport(request)

        class Logins(paramiko.ServerInterface):
            def check_auth_password(self, username, password):
                host.logins.append(username)
                return paramiko.AUTH_SUCCESSFUL if password == PASSWORD else paramiko.AUTH_FAILED

            def check_auth_publickey(self, username, key):
                known = key.get_base64() in host.authorised
                return paramiko.AUTH_SUCCESSFUL if known else paramiko.AUTH_FAILED

            def check_channel_request(self, kind, chanid):
                return paramiko.OPEN_SUCCEEDED

        class Handle(paramiko.SFTPHandle):
            def write(self, offset, data):
                if host.breaks:
                    super().write(offset, data[:10])
                    transport.close()
                    return paramiko.SFTP_FAILURE
                return super().write(offset, data)

        class Files(paramiko.SFTPServerInterface):
            def open(self, path, flags, attr):
                if not (host.root / path).parent.is_dir():
                    return paramiko.SFTP_NO_SUCH_FILE
                host.opened.append(path)
                handle = Handle(flags)
                handle.writefile = (host.root / path).open("wb")
                return handle

            def stat(self, path):
                return paramiko.SFTPAttributes.from_stat((host.root / path).stat())

            def remove(self, path):
                (host.root / path).unlink()
                return paramiko.SFTP_OK

            def rename(self, old, new):
                if (host.root / new).exists():
                    return paramiko.SFTP_FAILURE
                os.rename(host.root / old, host.root / new)
                return paramiko.SFTP_OK

            def posix_rename(self, old, new):
                if not host.has_posix_rename:
                    return paramiko.SFTP_OP_UNSUPPORTED
                os.replace(host.root / old, host.root / new)
                return paramiko.SFTP_OK

        transport.add_server_key(self.host_key)
        transport.set_subsystem_handler("sftp", paramiko.SFTPServer, Files)
        with suppress(paramiko.SSHException, EOFError, OSError):
            transport.start_server(server=Logins())
            transport.join()

    def form(self, **fields):
        return {
            "name": "Back office",
            "host": "127.0.0.1",
            "port": self.port,
            "username": "coal",
            "password": PASSWORD,
            "host_key": sftp.written(self.host_key),
            "daily": "on",
            "editions": "on",
            "prices": "on",
            **fields,
        }

    def join(self, user, **fields):
        assert web(user).post("/delivery/sftp/", self.form(**fields)).status_code == 302
        return user.destinations.last()

    def files(self, pattern="[!.]*"):
        return {path.name: path.read_bytes() for path in sorted(self.root.glob(pattern))}


def new_host_key():
    return paramiko.Ed25519Key.from_private_key(io.StringIO(sftp.new_private_key()))


def press(destination, step, **fields):
    client = web(destination.user)
    return client.post(f"/delivery/{destination.pk}/", {"do": step, **fields}, follow=True)


def log_of(destination):
    attempts = destination.messages.exclude(attempts=None).order_by("attempts__id")
    return list(attempts.values_list("attempts__outcome", flat=True))
