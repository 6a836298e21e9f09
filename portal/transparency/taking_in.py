"""Bring the log level with a ledger that was upgraded or restored."""

import sys
from datetime import datetime

from assessments.core.errors import Refusal
from assessments.jobs.models import Bookmark
from assessments.ledger.prices import newest_release
from assessments.proofs import keyring, log, signing
from assessments.proofs.models import Key
from portal.progress import bar


def take_in(now: datetime) -> list[str]:
    """Returns what the operator must know. A log begins with its first price, and so does its key."""
    if not (release := newest_release()):
        return []
    had_key, waiting = Key.objects.exists(), log.backlog()
    with bar(sys.stderr, waiting, "Adding prices to the signed log", "price") as shown:
        signed = log.extend(now, files=True, progress=shown.update)
    Bookmark.objects.update_or_create(name="feed:log", defaults={"position": release})
    if obstacle := why_not_signing(now):
        return [obstacle]
    if signed is None:
        return [f"The log cannot be signed, since {keyring.path()} cannot be written."]
    return [] if had_key else [keyring.advice()]


def why_not_signing(now: datetime) -> str:
    try:
        if Key.objects.exists():
            signing.signers(now)
        signing.require_no_fork()
    except Refusal as cause:
        return str(cause)
    except OSError as error:
        return f"The log cannot be signed: {keyring.path()}: {error.strerror}."
    return ""
