"""Post one signed message, by the Standard Webhooks specification."""

import base64
import hmac
import http.client
import ssl
from contextlib import closing
from secrets import token_bytes
from urllib.parse import urlsplit

from django.utils import timezone

from portal.push.links import Undelivered, Unwanted, link
from portal.push.models import Destination
from portal.push.vault import Secrets

SECONDS: float = 20
_PREFIX = "whsec_"


def new_secret() -> str:
    return _PREFIX + base64.b64encode(token_bytes(32)).decode()


def signature(secret: str, message_id: str, timestamp: int, body: bytes) -> str:
    key = base64.b64decode(secret.removeprefix(_PREFIX))
    signed = hmac.digest(key, f"{message_id}.{timestamp}.".encode() + body, "sha256")
    return f"v1,{base64.b64encode(signed).decode()}"


def _headers(secrets: Secrets, message_id: str, body: bytes) -> dict[str, str]:
    # The receiver compares the timestamp with its own clock, so it is that of this very attempt.
    now = timezone.now()
    keys, timestamp = [secrets.signing], int(now.timestamp())
    if secrets.former_until and now < secrets.former_until:
        keys.append(secrets.former)
    return {
        "Host": urlsplit(secrets.url).netloc,
        "Content-Type": "application/json",
        "User-Agent": "Coalface",
        "Connection": "close",
        "webhook-id": message_id,
        "webhook-timestamp": str(timestamp),
        "webhook-signature": " ".join(signature(key, message_id, timestamp, body) for key in keys),
    }


def post(destination: Destination, secrets: Secrets, message_id: str, body: bytes) -> str:
    """Returns a line for the log. No redirect is followed, and the reply's body is not read."""
    url, host, port = urlsplit(secrets.url), destination.host, destination.port
    target, encrypted = (url.path or "/") + f"?{url.query}" * bool(url.query), url.scheme == "https"
    with (
        link(host, port, SECONDS, encrypted=encrypted) as opened,
        closing(http.client.HTTPConnection(host, port)) as client,
    ):
        # It must never look the name up for itself.
        client.auto_open = 0
        try:
            if encrypted:
                client.sock = ssl.create_default_context().wrap_socket(opened, server_hostname=host)
            else:
                client.sock = opened
            client.request("POST", target, body, _headers(secrets, message_id, body))
            with client.getresponse() as response:
                status = response.status
        except ssl.SSLCertVerificationError:
            raise Undelivered(
                "Its certificate has expired, or is not trusted for its name."
            ) from None
        except ssl.SSLError:
            raise Undelivered("An encrypted connection could not be made.") from None
        except http.client.HTTPException:
            raise Undelivered("It gave no HTTP reply.") from None
    if status == 410:
        raise Unwanted("HTTP 410: the receiver wants no more.")
    if not 200 <= status < 300:
        raise Undelivered(f"HTTP {status}." + " Redirects are not followed." * (status // 100 == 3))
    return f"HTTP {status}."
