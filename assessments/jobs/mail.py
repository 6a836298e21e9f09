"""Email, sent by a worker and once for each key and address."""

import smtplib
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime
from typing import Any

from django.conf import settings
from django.core.mail import EmailMessage, get_connection

from assessments.access.models import User
from assessments.access.roles import Roles
from assessments.core.errors import Refusal
from assessments.jobs.queue import enqueue


def send_once(
    key: str,
    addresses: Iterable[str],
    subject: str,
    body: str,
    now: datetime,
    path: str = "",
    *,
    unsubscribe: str = "",
    kind: str = "mail",
    **about: Any,
) -> None:
    """`path` is a page of this site, linked at the foot of the message.

    `unsubscribe` is the page that stops mail of this kind, if the reader may stop it.
    A job of another `kind` can send it, and is also given `about`.
    """
    if path:
        body = f"{body}\n\n{settings.SITE_URL}{path}"
    # Subjects quote users' text, and a line break in a header would start another header.
    subject = " ".join(subject.split())[:150]
    optional = {"unsubscribe": f"{settings.SITE_URL}{unsubscribe}"} if unsubscribe else {}
    for address in sorted(set(filter(None, addresses))):
        enqueue(
            kind,
            f"{key} {address}"[:250],
            now,
            to=address,
            subject=subject,
            body=body,
            **optional,
            **about,
        )


def addresses_of(roles: Roles) -> list[str]:
    return list(User.objects.filter(role__in=roles, is_active=True).values_list("email", flat=True))


def deliver(
    to: str, subject: str, body: str, unsubscribe: str = "", files: dict[str, bytes] | None = None
) -> None:
    """A reply in the 500s is final, so it is a refusal and the job is not tried again."""
    headers = {"Auto-Submitted": "auto-generated"}
    if unsubscribe:
        headers["List-Unsubscribe"] = f"<{unsubscribe}>"
        headers["List-Unsubscribe-Post"] = "List-Unsubscribe=One-Click"
    link = get_connection()
    message = EmailMessage(subject, body, to=[to], headers=headers, connection=link)
    for name, data in (files or {}).items():
        # Django would encode a text file afresh, and its bytes must stay those that were issued.
        message.attach(name, data, "application/octet-stream" if name.endswith(".csv") else None)
    try:
        link.open()
        message.send()
    except smtplib.SMTPRecipientsRefused as error:
        _refuse_if_final(*next(iter(error.recipients.values())))
        raise
    except smtplib.SMTPResponseException as error:
        _refuse_if_final(error.smtp_code, error.smtp_error)
        raise
    finally:
        # A message that was accepted must not be sent again because the goodbye went wrong.
        with suppress(OSError):
            link.close()


def _refuse_if_final(code: int, reply: bytes | str) -> None:
    if 500 <= code < 600:
        text = reply.decode(errors="replace") if isinstance(reply, bytes) else reply
        raise Refusal(f"The mail server refused it for good: {code} {text}")
