"""A destination's secrets. They must be read back, so they are encrypted and not hashed."""

import base64
from datetime import datetime

import msgspec
from cryptography.fernet import Fernet, InvalidToken
from django.utils.crypto import salted_hmac

from portal.push.models import Destination


class Secrets(msgspec.Struct):
    url: str = ""
    signing: str = ""
    # The signing secret before this one, which signs as well until the receiver has changed over.
    former: str = ""
    former_until: datetime | None = None
    password: str = ""
    private_key: str = ""

    def __repr__(self) -> str:
        return "Secrets(...)"


def _cipher() -> Fernet:
    key = salted_hmac("portal.push.vault", "key", algorithm="sha256").digest()
    return Fernet(base64.urlsafe_b64encode(key))


def seal(secrets: Secrets) -> str:
    return _cipher().encrypt(msgspec.json.encode(secrets)).decode()


def secrets_of(destination: Destination) -> Secrets | None:
    """None if they were sealed under another secret key, as after a restore elsewhere."""
    try:
        return msgspec.json.decode(_cipher().decrypt(destination.sealed), type=Secrets)
    except InvalidToken:
        return None
