"""Limits on requests. Rates are counted in the database, so that every process shares them."""

import math
import time
from contextlib import suppress
from ipaddress import ip_address

from django.conf import settings
from django.db import connection
from django.http import HttpRequest

# gunicorn and most proxies take 8,190 characters. The rest is room for a page's cursor.
LONGEST_ADDRESS = 7800
TOO_LONG = f"The address is over {LONGEST_ADDRESS:,} characters. Ask for fewer codes at a time."
_UNHURRIED = ", set_config('synchronous_commit', 'off', true)"


def wait_for(name: str, most: int, seconds: int) -> int:
    """Count one request. Returns 0, or the seconds until the next is allowed."""
    now = time.time()
    window = int(now // seconds) * seconds
    # A count on its own is not worth a wait for the disk, during which its row stays locked.
    unhurried = "" if connection.in_atomic_block else _UNHURRIED
    with connection.cursor() as cursor:
        cursor.execute(
            f"""INSERT INTO portal_tally AS old (name, "window", count) VALUES (%s, %s, 1)
            ON CONFLICT (name) DO UPDATE SET "window" = EXCLUDED."window",
                count = CASE WHEN old."window" = EXCLUDED."window" THEN old.count + 1 ELSE 1 END
            RETURNING count{unhurried}""",
            [name[:200], window],
        )
        return 0 if cursor.fetchone()[0] <= most else math.ceil(window + seconds - now)


def client_address(request: HttpRequest) -> str:
    """Only what our own proxies added is believed: a client can send any X-Forwarded-For."""
    hops = [
        *request.headers.get("X-Forwarded-For", "").split(","),
        request.META.get("REMOTE_ADDR", ""),
    ]
    hops = [hop.strip() for hop in hops if hop.strip()] or ["127.0.0.1"]
    believed = hops[max(-len(hops), -1 - settings.PROXIES) :]
    return next(filter(None, map(_address_in, believed)), "127.0.0.1")


def _address_in(hop: str) -> str:
    """Some proxies add the port, as 192.0.2.1:5000 or [2001:db8::1]:5000, or say "unknown"."""
    for text in (hop, hop.rpartition(":")[0]):
        with suppress(ValueError):
            return str(ip_address(text.strip("[]").partition("%")[0]))
    return ""


class TooMany(Exception):
    def __init__(self, seconds: int) -> None:
        self.seconds = seconds


def limit_form(request: HttpRequest, form: str, most: int = 10) -> None:
    """So many posts an hour from one user, or from one address if nobody is logged in."""
    if request.method == "POST" and (
        seconds := wait_for(f"{form} {request.user.pk or client_address(request)}", most, 3600)
    ):
        raise TooMany(seconds)
