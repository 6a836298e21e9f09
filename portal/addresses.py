"""The addresses of outside services, turned into settings with time-outs and checked certificates."""

from contextlib import suppress
from email.utils import parseaddr
from typing import Any
from urllib.parse import parse_qs, quote, urlencode, urlsplit

import environ
from django.core.exceptions import ImproperlyConfigured

# A server that has vanished is given up in about a minute. DATABASE_URL may say otherwise.
DATABASE_LIMITS = {
    "connect_timeout": 10,
    "keepalives_idle": 30,
    "keepalives_interval": 10,
    "keepalives_count": 3,
    "tcp_user_timeout": 60_000,
}
_SUBMISSION = {"submission": ("smtp+tls", 587), "submissions": ("smtp+ssl", 465)}


def _unreadable(name: str, example: str) -> ImproperlyConfigured:
    """It does not quote the value, which may hold a password."""
    hint = " In a password, write / as %2F, ? as %3F and # as %23." * ("PASSWORD" in example)
    return ImproperlyConfigured(f"{name} must be an address such as {example}.{hint}")


def web_address(name: str, url: str) -> str:
    with suppress(ValueError):
        parts = urlsplit(url)
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0:
            return url.rstrip("/")
    raise _unreadable(name, "https://HOST")


def sender(text: str) -> str:
    if not all(parseaddr(text)[1].rpartition("@")):
        raise _unreadable("COALFACE_FROM_EMAIL", "prices@agency.example")
    return text


def mail_settings(url: str) -> dict[str, Any]:
    with suppress(ImproperlyConfigured, ValueError):
        parts = urlsplit(url)
        scheme, port = _SUBMISSION.get(parts.scheme, (parts.scheme, None))
        # django-environ takes smtps for STARTTLS, which no server on this port speaks.
        scheme = "smtp+ssl" if scheme == "smtps" and parts.port == 465 else scheme
        found = environ.Env.email_url_config(scheme + url[len(parts.scheme) :])
        if found["EMAIL_HOST"] or not scheme.startswith("smtp"):
            return {**found, "EMAIL_PORT": found["EMAIL_PORT"] or port}
    raise _unreadable("EMAIL_URL", "smtp+tls://USER:PASSWORD@HOST:587")


def database_settings(url: str) -> dict[str, Any]:
    with suppress(ValueError):
        found = environ.Env.db_url_config(url)
        if found.get("ENGINE") == "django.db.backends.postgresql":
            return {**found, "OPTIONS": DATABASE_LIMITS | found.get("OPTIONS", {})}
    raise _unreadable("DATABASE_URL", "postgres://USER:PASSWORD@HOST:5432/NAME")


def outside_broker(url: str) -> str:
    """A slip here would otherwise look like a broker that is down."""
    with suppress(ValueError):
        parts = urlsplit(url.partition(";")[0])
        if "://" in url and parts.port != 0 and _is_transport(parts.scheme.partition("+")[0]):
            return url
    raise _unreadable("CELERY_BROKER_URL", "redis://:PASSWORD@HOST:6379/0")


def _is_transport(name: str) -> bool:
    if name in ("redis", "rediss"):
        return True
    from kombu.transport import TRANSPORT_ALIASES

    return name in TRANSPORT_ALIASES


def database_broker(database: dict[str, Any]) -> str:
    options = {
        "host": database.get("HOST"),
        "port": database.get("PORT"),
        **database.get("OPTIONS", {}),
    }
    login = ":".join(quote(str(database.get(key) or ""), safe="") for key in ("USER", "PASSWORD"))
    query = urlencode({name: value for name, value in options.items() if value})
    return (
        f"sqla+postgresql+psycopg://{login.rstrip(':')}@/{quote(database['NAME'], safe='')}?{query}"
    )


def verified(broker: str) -> str:
    """Left alone, kombu accepts any certificate from rediss://."""
    parts = urlsplit(broker)
    if parts.scheme != "rediss" or "ssl_cert_reqs" in parse_qs(parts.query):
        return broker
    return f"{broker}{'&' if parts.query else '?'}ssl_cert_reqs=required&ssl_check_hostname=true"
