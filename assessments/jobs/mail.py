"""Email, sent by a worker and once for each key and address."""

from collections.abc import Iterable
from datetime import datetime

from django.conf import settings

from assessments.access.models import User
from assessments.access.roles import Roles
from assessments.jobs.queue import enqueue


def send_once(
    key: str, addresses: Iterable[str], subject: str, body: str, now: datetime, path: str = ""
) -> None:
    """`path` is a page of this site, linked at the foot of the message."""
    if path:
        body = f"{body}\n\n{settings.SITE_URL}{path}"
    # Subjects quote users' text, and a line break in a header would start another header.
    subject = " ".join(subject.split())[:150]
    for address in sorted(set(filter(None, addresses))):
        enqueue("mail", f"{key} {address}"[:250], now, to=address, subject=subject, body=body)


def addresses_of(roles: Roles) -> list[str]:
    return list(User.objects.filter(role__in=roles, is_active=True).values_list("email", flat=True))
