"""Email to subscribers. Each message is checked against the reader's entitlements."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any
from urllib.parse import urlencode

from django.urls import reverse

from assessments.access.models import User
from assessments.access.roles import Role
from assessments.catalogue.markets import catalogue
from assessments.core.periods import spoken
from assessments.governance.models import Notice
from assessments.jobs.mail import send_once
from assessments.jobs.queue import handler, sweep
from assessments.ledger import prices
from assessments.ledger.feed import follower, while_there_are
from assessments.ledger.models import Release
from assessments.ledger.replaced import old_and_new, replaced
from portal import calculator, published
from portal.accounts import unsubscribing
from portal.accounts.entitlements import Access
from portal.alerts import levels
from portal.first_run import steps  # noqa: F401
from portal.models import Alert, Calculation, Tally
from portal.operations import deadlines  # noqa: F401
from portal.push import attachments, outbox
from reports import content
from reports.models import Edition

_LISTED = 40


def _readers(preference: str, now: datetime) -> Iterator[Access]:
    known = catalogue()
    subscribers = User.objects.filter(role=Role.SUBSCRIBER, is_active=True).exclude(email="")
    for user in subscribers.exclude(**{f"preferences__{preference}": False}):
        yield Access(user, known.today(now), known)


def _tell(
    access: Access,
    key: str,
    subject: str,
    body: str,
    now: datetime,
    path: str,
    preference: str = "",
    **job: Any,
) -> None:
    agency = access.known.agency
    send_once(
        key,
        [access.user.email],
        f"{'[Simulated] ' * agency.simulated}{agency.name}: {subject}",
        body,
        now,
        path,
        unsubscribe=unsubscribing.path_for(access.user, preference) if preference else "",
        **job,
    )


@handler("announce-edition")
def announce_edition(*, now: datetime, edition_id: int) -> None:
    edition = Edition.objects.select_related("report").get(pk=edition_id)
    if edition.withdrawals.exists():
        return
    outbox.add_edition(edition, now)
    path = reverse("portal:edition", args=[edition.report.code, edition.date])
    news = "is out" if edition.version == 1 else "is out, with corrected prices"
    if edition.occasion:
        news = f"is out. {content.decode(edition.content).reissued_because}"
    preference = "editions" if edition.version == 1 else "corrections"
    for access in _readers(preference, now):
        if access.reads(edition.report):
            _tell(
                access,
                f"edition:{edition.pk}",
                str(edition),
                f"{edition} {news}.",
                now,
                path,
                preference,
                **attachments.job_for(access.user, edition),
            )


@handler("announce-withdrawal")
def announce_withdrawal(*, now: datetime, edition_id: int) -> None:
    edition = Edition.objects.select_related("report").get(pk=edition_id)
    withdrawal = edition.withdrawals.latest("id")
    outbox.add_edition(edition, now, outbox.Kind.WITHDRAWAL)
    body = f"{edition} is withdrawn: {withdrawal.reason}. Do not rely on it."
    body += " Please delete any copy that you hold." * withdrawal.closed
    key, path = f"withdrawal:{withdrawal.pk}", reverse("portal:reports")
    # Whoever heard that it was out hears this too, whatever they chose about corrections.
    for preference in ("editions", "corrections"):
        for access in _readers(preference, now):
            if access.reads(edition.report):
                _tell(access, key, f"Withdrawn: {edition}", body, now, path, preference)


@handler("announce-notice")
def announce_notice(*, now: datetime, notice_id: int) -> None:
    notice = Notice.objects.get(pk=notice_id)
    path = (
        reverse("portal:consultation", args=[notice.consultation_id])
        if notice.consultation_id
        else reverse("portal:notices")
    )
    before = replaced(prices.rows(notice.release.prices.all())) if notice.release else {}
    preference = "corrections" if notice.release_id else "notices"
    for access in _readers(preference, now):
        rows = published.corrected_rows(access, notice)
        if rows or (not notice.release_id and (access.markets or access.reports)):
            lines = [
                f"{market.code} {spoken(row.period)}".strip()
                + f", {row.date}: "
                + old_and_new(row, before.get(row.id), market.unit)
                for market, row in rows[:_LISTED]
            ]
            lines += [f"And {len(rows) - _LISTED} more."] * (len(rows) > _LISTED)
            _tell(
                access,
                f"notice:{notice.pk}",
                notice.title,
                "\n".join([notice.body, "", *lines]).strip(),
                now,
                path,
                preference,
            )


@handler("calculation", queue="pdf")
def render_calculation(*, now: datetime, calculation_id: int) -> None:
    if saved := Calculation.objects.filter(pk=calculation_id, pdf=None).first():
        calculator.render_pdf(saved)


@follower("alerts", while_there_are(lambda: Alert.objects.filter(fired_at=None)))
def fire_alerts(release: Release, now: datetime) -> None:
    for alert, access, news in levels.reached(release, now):
        Alert.objects.filter(pk=alert.pk).update(fired_at=now)
        path = reverse("portal:series", args=[alert.series.code])
        if view := {k: v for k, v in (("unit", alert.unit), ("period", alert.contract)) if v}:
            path += f"?{urlencode(view)}"
        _tell(access, f"alert:{alert.pk}", str(alert), news, now, path, "alerts")


@follower("calculations", while_there_are(Calculation.objects.all))
def tell_of_corrected_calculations(release: Release, now: datetime) -> None:
    # A price that comes late is a correction, though it is no revision.
    is_correction = release.kind == Release.Kind.CORRECTION
    revised = prices.rows(release.prices.filter(revision__gte=0 if is_correction else 1))
    changed = {catalogue().by_id[row.series_id] for row in revised}
    averaged = {each for m in changed for each in (m.parent, m.parent and m.parent.parent) if each}
    saved = Calculation.objects.filter(series__in={market.id for market in changed | averaged})
    for each in saved.select_related("user"):
        result, market = calculator.result_of(each), catalogue().by_id[each.series_id]
        if any(result.predates(row, market) for row in revised):
            Calculation.objects.filter(pk=each.pk).update(corrected_at=now)
            access = Access(each.user, catalogue().today(now))
            if access.sees(market):
                body = f"A price used in {each.name!r} has been corrected. Its page shows both results."
                path = reverse("portal:calculation", args=[each.pk])
                _tell(
                    access,
                    f"calculation:{each.pk} {release.number}",
                    "A saved calculation is affected",
                    body,
                    now,
                    path,
                )


@sweep
def clear_old_tallies(now: datetime) -> None:
    Tally.objects.filter(window__lt=(now - timedelta(days=1)).timestamp()).delete()
