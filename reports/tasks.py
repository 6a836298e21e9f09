from collections.abc import Iterator
from datetime import datetime

from django.urls import reverse

from assessments.access.models import User
from assessments.access.roles import EDITORS
from assessments.catalogue.markets import catalogue
from assessments.desk.board import default_day
from assessments.desk.queues import Item, queue
from assessments.governance.corrections import CARRIERS
from assessments.jobs.queue import handler
from assessments.ledger.feed import follower
from assessments.ledger.models import Release
from reports import amendments, awaited, editions, evidence, logged  # noqa: F401
from reports.models import Copy, Edition, EvidencePack

CARRIERS.append(lambda price_ids: [str(edition) for edition in editions.carrying(price_ids)])


@handler("render", queue="pdf")
def render(*, now: datetime, edition_id: int) -> None:
    editions.render_files(Edition.objects.get(pk=edition_id), now)


@handler("preview", queue="pdf")
def preview(*, now: datetime, copy_id: int) -> None:
    editions.render_preview(Copy.objects.get(pk=copy_id))


@handler("evidence", queue="pdf")
def build_evidence(*, now: datetime, pack_id: int) -> None:
    if pack := EvidencePack.objects.filter(pk=pack_id, file__isnull=True).first():
        evidence.build(pack)


@follower("reports", lambda waiting: waiting.filter(kind=Release.Kind.CORRECTION).first())
def reissue(release: Release, now: datetime) -> None:
    if release.kind == Release.Kind.CORRECTION:
        editions.reissue_after(release, now)


@queue
def reports_to_issue(user: User, now: datetime) -> Iterator[Item]:
    if user.role in EDITORS:
        known = catalogue()
        day = default_day(known, now)
        waiting = awaited.to_issue(known, day)
        if waiting:
            yield Item(
                f"{len(waiting)} report(s) to issue for {day:%-d %b}",
                reverse("reports:day", args=[day]),
            )
