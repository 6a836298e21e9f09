"""The ways back from an issued report. Each keeps the old version, and tells subscribers."""

from datetime import date, datetime

from django.db import transaction
from msgspec.structs import replace

from assessments.access.actors import Actor, required
from assessments.access.roles import EDITORS
from assessments.access.storage import lock
from assessments.approvals import requests
from assessments.approvals.models import Approval
from assessments.core.errors import Refusal, Stale
from assessments.governance import notices
from assessments.governance.models import Notice
from assessments.intake.naming import check_public, named_in
from assessments.jobs.queue import enqueue
from assessments.ledger import prices
from assessments.ledger.prices import Horizon
from assessments.ledger.releases import hold_ledger
from reports import content as stored
from reports import editions, references
from reports.content import Content
from reports.models import Edition, Report, Withdrawal

MEND, WITHDRAW = "mend-report", "withdraw-report"
_LONGEST_REASON = 300
_CLOSED = "withdrawn, and closed to subscribers"


@transaction.atomic
def reissue(*, actor: Actor, report: Report, day: date, reason: str, now: datetime) -> Edition:
    """With the prices as they now stand. Each has had its second person, so this needs no other."""
    actor.person(EDITORS, "reissue a report")
    old = _newest(report, day)
    editions.require_standing(old)
    reason = _public_reason(actor, old, reason, now)
    before = stored.decode(old.content)
    new = _afresh(actor, old, before.commentary, before.news, reason, now)
    _tell(actor, new, "Reissued", reason, now)
    return new


def _horizon(old: Edition) -> Horizon:
    return Horizon.at(None) if old.withdrawals.exists() else editions.corrected_horizon(old)


def _reworded(old: Edition, commentary: str, news: str) -> tuple[Content, set[int]]:
    """A new reference is read as the tables were, and with every correction since."""
    before = stored.decode(old.content)
    if old.withdrawals.exists():
        return editions.worded(old.report, old.date, _horizon(old), commentary, news, before)
    mended = replace(before, commentary=commentary, news=news)
    return mended, set(old.prices) | references.quote(mended, _horizon(old))


def confirm_mending(actor: Actor, old: Edition, commentary: str, news: str) -> None:
    """For the page: query the figures in the new words, as at their first issue."""
    mended, _ = _reworded(old, commentary, news)
    references.require_resolved(mended)
    editions.confirm_figures(actor, references.queries(mended, _horizon(old)))


@transaction.atomic
def ask_to_mend(
    *,
    actor: Actor,
    report: Report,
    day: date,
    commentary: str,
    news: str,
    reason: str,
    close: bool = False,
    now: datetime,
) -> Approval:
    """With `close`, or if the mending takes out a source's name, the old words are closed."""
    actor.person(EDITORS, "mend a report")
    old = _newest(report, day)
    before, is_withdrawn = stored.decode(old.content), old.withdrawals.exists()
    words = [("Commentary", before.commentary, commentary), ("News", before.news, news)]
    differences = [each for each in words if each[1] != each[2]]
    if not (differences or is_withdrawn):
        raise Refusal("Those are the words that it has. Change them first.")
    if not differences and old.withdrawals.filter(closed=True).exists():
        raise Refusal("Those words were closed to subscribers. Change them first.")
    editions.check_words(actor, report, day, commentary, news, now)
    mended, _ = _reworded(old, commentary, news)
    references.require_resolved(mended)
    differences += [
        (text, "", figure) for text, figure in mended.quoted.items() if text not in before.quoted
    ]
    removed = set(named_in(before.commentary, before.news)) - set(named_in(commentary, news))
    close = close or bool(removed)
    if is_withdrawn:
        differences.append(("The report", "withdrawn", "issued, with the prices as they stand"))
    if close:
        differences.append(("Versions with the old words", "kept", _CLOSED))
    return requests.ask(
        actor=actor,
        kind=MEND,
        title=f"Mend {old}",
        differences=differences,
        payload={
            "edition": old.pk,
            "commentary": commentary,
            "news": news,
            "close": close,
            "revives": is_withdrawn,
        },
        reason=_public_reason(actor, old, reason, now),
        now=now,
    )


@transaction.atomic
def ask_to_withdraw(
    *, actor: Actor, report: Report, day: date, reason: str, close: bool = False, now: datetime
) -> Approval:
    """Every version of that day. One that names a source is closed, with `close` or without."""
    actor.person(EDITORS, "withdraw a report")
    old = _newest(report, day)
    if not close:
        editions.require_standing(old)
    versions = list(report.editions.filter(date=day).order_by("version"))
    closed = [each.pk for each in versions if close or named_in(*_words(each))]
    return requests.ask(
        actor=actor,
        kind=WITHDRAW,
        title=f"Withdraw {old}",
        differences=[
            (f"Version {each.version}", "issued", _CLOSED if each.pk in closed else "withdrawn")
            for each in versions
        ],
        payload={"edition": old.pk, "closed": closed},
        reason=_public_reason(actor, old, reason, now),
        now=now,
    )


@requests.maker(MEND)
def mend(approval: Approval, actor: Actor, now: datetime) -> None:
    asked, old = approval.payload, _as_asked(approval)
    if old.withdrawals.exists() != asked["revives"]:
        raise Stale(f"{old} has been withdrawn or mended since. Decline this, and ask anew.")
    if asked["close"]:
        # An earlier version may have named the same source in other words.
        gone = set(named_in(*_words(old))) - set(named_in(asked["commentary"], asked["news"]))
        same = [
            each
            for each in _versions(old)
            if _words(each) == _words(old) or gone.intersection(named_in(*_words(each)))
        ]
        _withdraw(same, [each.pk for each in same], approval, now)
    because = f"Its text is mended: {approval.reason}"
    if asked["revives"]:
        new = _afresh(actor, old, asked["commentary"], asked["news"], because, now)
    else:
        # Held so that a correction either is in the new words, or finds them and reissues them.
        hold_ledger()
        content, carried = _reworded(old, asked["commentary"], asked["news"])
        references.require_resolved(content)
        new = _add(actor, old, Edition.Occasion.MENDED, old.release, content, carried, because, now)
    _tell(actor, new, "Mended", approval.reason, now)


@requests.maker(WITHDRAW)
def withdraw(approval: Approval, actor: Actor, now: datetime) -> None:
    old = _as_asked(approval)
    closed = approval.payload["closed"]
    if approval.payload["edition"] in closed:
        # Corrections since then have copied the same words.
        closed = [*closed, *(e.pk for e in _versions(old) if e.pk > approval.payload["edition"])]
    _withdraw(_versions(old), closed, approval, now)
    _tell(actor, old, "Withdrawn", approval.reason, now)
    enqueue("announce-withdrawal", str(approval.pk), now, edition_id=old.pk)


def _newest(report: Report, day: date) -> Edition:
    # A correction's reissue takes this lock too, so no two versions get one number.
    lock(f"report:{report.code}")
    if edition := report.editions.filter(date=day).first():
        return edition
    raise Refusal(f"{report} is not yet issued for {day}.")


def _versions(edition: Edition) -> list[Edition]:
    return list(edition.report.editions.filter(date=edition.date))


def _words(edition: Edition) -> tuple[str, str]:
    content = stored.decode(edition.content)
    return content.commentary, content.news


def _as_asked(approval: Approval) -> Edition:
    """The newest version, which a correction may have added meanwhile."""
    then = Edition.objects.get(pk=approval.payload["edition"])
    newest = _newest(then.report, then.date)
    if _words(newest) != _words(then):
        raise Stale(f"The text of {then} has been mended since. Decline this, and ask anew.")
    return newest


def _public_reason(actor: Actor, edition: Edition, reason: str, now: datetime) -> str:
    reason = required(reason, "the reason, which is published")
    if len(reason) > _LONGEST_REASON:
        raise Refusal(f"Keep the reason under {_LONGEST_REASON} characters.")
    check_public(actor, editions.subject_of(edition.report, edition.date), now, reason)
    return " ".join(reason.split()).rstrip(".")


def _afresh(
    actor: Actor, old: Edition, commentary: str, news: str, because: str, now: datetime
) -> Edition:
    hold_ledger()
    release = prices.newest_release()
    content, carried = editions.worded(
        old.report, old.date, Horizon(release), commentary, news, stored.decode(old.content)
    )
    if (commentary, news) != _words(old):
        references.require_resolved(content)
    return _add(actor, old, Edition.Occasion.LATE, release, content, carried, because, now)


def _add(
    actor: Actor,
    old: Edition,
    occasion: str,
    release: int,
    content: Content,
    carried: set[int],
    because: str,
    now: datetime,
) -> Edition:
    content.version, content.reissued_because = old.version + 1, because
    new = Edition(
        report=old.report,
        date=old.date,
        version=content.version,
        occasion=occasion,
        release=release,
        issued_by=actor.user,
    )
    return editions.store(new, content, carried, now)


def _withdraw(
    versions: list[Edition], closed: list[int], approval: Approval, now: datetime
) -> None:
    Withdrawal.objects.bulk_create(
        Withdrawal(
            edition=each,
            reason=approval.reason,
            closed=each.pk in closed,
            approval=approval,
            withdrawn_at=now,
        )
        for each in versions
    )


def _tell(actor: Actor, edition: Edition, verb: str, reason: str, now: datetime) -> None:
    """Mail goes only to the report's readers, so the notice sends none of its own."""
    subject = editions.subject_of(edition.report, edition.date)
    actor.record(verb.lower(), subject, now, f"Version {edition.version}. {reason}")
    notices.issue(Notice.Kind.GENERAL, f"{verb}: {edition}", f"{reason}.", now, mail=False)
