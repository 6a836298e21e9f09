"""The rules for a change to dated data, whether it is made in the admin or by a rulebook."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal

from django.core.exceptions import ValidationError

from assessments.access.actors import Actor
from assessments.access.roles import EDITORS
from assessments.approvals.edits import Edit
from assessments.jobs.mail import addresses_of, send_once
from freight.usage import usage_of


def check_mixes(shares: Iterable[tuple[date, Decimal]]) -> None:
    totals: dict[date, Decimal] = defaultdict(Decimal)
    for day, share in shares:
        totals[day] += share
    for day, total in totals.items():
        if total != 100:
            raise ValidationError(f"The mix from {day} adds to {total}%, not 100%.")


def check_constant(name: str, value: Decimal) -> None:
    if name.endswith("efficiency") and not 1 < value <= 100:
        raise ValidationError("Give a percentage, such as 38.")


def needs_second(edit: Edit) -> bool:
    return any(usage_of(row).is_used for row in edit.sides)


def bears_on(edit: Edit) -> set[str]:
    return {code for row in edit.sides for code in usage_of(row).codes}


def tell_editors(actor: Actor, owner: object, made: list[Edit], now: datetime, path: str) -> None:
    if lines := [line for edit in made if bears_on(edit) for line in edit.differences()]:
        send_once(
            f"freight:{owner} {hash(tuple(lines))} {now}",
            set(addresses_of(EDITORS)) - {getattr(actor.user, "email", "")},
            f"{actor} changed dated data for {owner}",
            "\n".join(f"{what}: {old} → {new}" for what, old, new in lines),
            now,
            path,
        )
