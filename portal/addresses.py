"""The addresses of outside services, turned into settings with time-outs and checked certificates."""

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


def mail_settings(url: str) -> dict[str, Any]:
    try:
        parts = urlsplit(url)
        scheme, port = _SUBMISSION.get(parts.scheme, (parts.scheme, None))
        found = environ.Env.email_url_config(scheme + url[len(parts.scheme) :])
    except (ImproperlyConfigured, ValueError):
        raise ImproperlyConfigured(
            "EMAIL_URL must be an address such as smtp+tls://USER:PASSWORD@HOST:587."
        ) from None
    return {**found, "EMAIL_PORT": found["EMAIL_PORT"] or port}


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
