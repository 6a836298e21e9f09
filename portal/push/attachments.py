"""Editions attached to the mail that announces them, for those who ask."""

from datetime import datetime
from typing import Any

from assessments.access.models import User
from assessments.catalogue.markets import catalogue
from assessments.core.errors import Refusal
from portal.accounts.entitlements import Access
from portal.push import contents
from portal.push.models import Attachments
from reports.models import Edition

# Encoded for mail this is 9.6 MB, and many servers refuse more than 10.
MOST_BYTES = 7 * 10**6


def wanted_by(user: User) -> list[str]:
    chosen = Attachments.objects.filter(user=user).first()
    return chosen.extensions if chosen else []


def job_for(user: User, edition: Edition) -> dict[str, Any]:
    """What `send_once` needs besides, if this reader's mail is to carry files."""
    job = {"kind": "mail-edition", "user_id": user.pk, "edition_id": edition.pk}
    return job if wanted_by(user) else {}


def files_for(user: User, edition: Edition, now: datetime) -> dict[str, bytes] | None:
    """None if the reader may no longer have the edition."""
    try:
        contents.require_sendable(Access(user, catalogue().today(now)), edition)
    except Refusal:
        return None
    return contents.edition_files(edition, wanted_by(user))
