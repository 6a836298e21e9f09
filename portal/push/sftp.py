"""Put files on a subscriber's SFTP server, once it has shown the pinned host key."""

import base64
import io
import posixpath
import re
from contextlib import closing, suppress

import paramiko
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from assessments.core.errors import Refusal
from portal.push.links import Undelivered, link
from portal.push.models import Destination
from portal.push.vault import Secrets

SECONDS: float = 90
_KEY = re.compile(r"(?:^|\s)(ssh-ed25519|ecdsa-sha2-nistp\d{3}|ssh-rsa)\s+(\S+)")


def read_host_key(text: str) -> paramiko.PKey:
    """From a `.pub` file or the output of `ssh-keyscan`. Of several keys, the first."""
    if found := _KEY.search(text):
        # What is wrong with a key decides which library complains, and with what.
        with suppress(Exception):
            serialization.load_ssh_public_key(" ".join(found.groups()).encode())
            return paramiko.PKey.from_type_string(found[1], base64.b64decode(found[2]))
    raise Refusal("Give the server's public host key, such as “ssh-ed25519 AAAA…”.")


def written(key: paramiko.PKey) -> str:
    return f"{key.get_name()} {key.get_base64()}"


def new_private_key() -> str:
    form = serialization.Encoding.PEM, serialization.PrivateFormat.OpenSSH
    return Ed25519PrivateKey.generate().private_bytes(*form, serialization.NoEncryption()).decode()


def login_key(secrets: Secrets) -> paramiko.PKey:
    return paramiko.Ed25519Key.from_private_key(io.StringIO(secrets.private_key))


def put(destination: Destination, secrets: Secrets, files: dict[str, bytes]) -> str:
    """Returns a line for the log."""
    with (
        link(destination.host, destination.port, SECONDS) as opened,
        closing(paramiko.Transport(opened)) as transport,
    ):
        try:
            _log_in(transport, destination, secrets)
            client = paramiko.SFTPClient.from_transport(transport)
            if client is None:
                raise paramiko.SSHException
            for name, data in files.items():
                _place(client, destination.folder, name, data)
        except paramiko.AuthenticationException:
            raise Undelivered("The server did not accept the login.") from None
        except (paramiko.SSHException, paramiko.SFTPError):
            raise Undelivered("The server broke off, or does not speak SFTP.") from None
        except FileNotFoundError:
            raise Undelivered("The folder does not exist.") from None
        except OSError:
            if transport.is_active():
                raise Undelivered("The server would not write or rename the file.") from None
            raise
    return f"Wrote {', '.join(files)}."


def _log_in(transport: paramiko.Transport, destination: Destination, secrets: Secrets) -> None:
    try:
        transport.connect(hostkey=read_host_key(destination.host_key))
    except paramiko.SSHException as error:
        if "host key" in str(error):
            raise Undelivered("Its host key is not the pinned one, so nothing was sent.") from None
        raise
    if secrets.password:
        transport.auth_password(destination.username, secrets.password)
    else:
        transport.auth_publickey(destination.username, login_key(secrets))


def _place(client: paramiko.SFTPClient, folder: str, name: str, data: bytes) -> None:
    """It is written under a hidden name, and renamed once its size has been checked."""
    part, whole = posixpath.join(folder, f".{name}.part"), posixpath.join(folder, name)
    client.putfo(io.BytesIO(data), part, confirm=True)
    try:
        client.posix_rename(part, whole)
    except OSError:
        # Without OpenSSH's extension, a rename cannot replace a file.
        try:
            client.rename(part, whole)
        except OSError:
            client.stat(part)
            with suppress(FileNotFoundError):
                client.remove(whole)
            client.rename(part, whole)
