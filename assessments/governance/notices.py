"""Publish a notice. The layer that knows the subscribers sends it on."""

from datetime import datetime
from typing import Any

from assessments.governance.models import Notice
from assessments.jobs.queue import enqueue


def issue(
    kind: str, title: str, body: str, now: datetime, *, mail: bool = True, **links: Any
) -> Notice:
    notice = Notice.objects.create(
        kind=kind, title=title[:300], body=body.strip(), published_at=now, **links
    )
    if mail:
        enqueue("announce-notice", str(notice.pk), now, notice_id=notice.pk)
    return notice
