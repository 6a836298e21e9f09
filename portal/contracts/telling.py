"""One message to each holder for all of a contract's cargoes that became final or were corrected."""

from collections.abc import Sequence
from datetime import datetime

from django.urls import reverse

from assessments.jobs.mail import send_once
from portal.contracts import holders
from portal.contracts.models import Contract, Statement
from portal.contracts.records import State

_LISTED = 40


def tell(
    contract: Contract, changes: Sequence[tuple[Statement | None, Statement]], now: datetime
) -> None:
    news = [
        (old, new)
        for old, new in changes
        if old and (new.cause == Statement.Cause.CORRECTION or new.state == State.FINAL)
    ]
    if not news:
        return
    corrected = sum(new.cause == Statement.Cause.CORRECTION for _, new in news)
    counts = ((corrected, "touched by a correction"), (len(news) - corrected, "now final"))
    said = ", ".join(f"{n:,} cargo{'es' * (n != 1)} {what}" for n, what in counts if n)
    lines = [_line(old, new) for old, new in news[:_LISTED]]
    lines += [f"And {len(news) - _LISTED:,} more."] * (len(news) > _LISTED)
    for access in holders.readers(contract, now):
        agency = access.known.agency
        send_once(
            f"statement:{news[0][1].pk}",
            [access.user.email],
            f"{'[Simulated] ' * agency.simulated}{agency.name}: {said}, in {contract}",
            "\n".join(lines),
            now,
            reverse("portal:contract", args=[contract.pk]),
        )


def _line(old: Statement, new: Statement) -> str:
    before = f" It was {_price(old)}." * (new.cause == Statement.Cause.CORRECTION)
    return f"{new.cargo.reference}: {_price(new)}.{before}"


def _price(statement: Statement) -> str:
    if statement.value is None:
        return "without a price"
    return f"{statement.value:f} {statement.settlement.clause.unit}, {statement.state}"
