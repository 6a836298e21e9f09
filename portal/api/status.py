"""The route that tells a late price from an absent one."""

from django.utils import timezone
from rest_framework import serializers as s

from assessments.ledger.prices import timestamp
from portal.api import shapes
from portal.api.base import Key, ListRoute, Rows
from portal.api.schema import listed
from portal.completeness.status import STATES, statuses


class StatusQuery(shapes.CodeQuery):
    date = shapes.Day(required=False, help_text="Without it, today.")


class Status(s.Serializer):
    code = s.CharField()
    date = s.DateField()
    state = s.ChoiceField(STATES)
    reason = s.CharField(allow_blank=True, help_text="Why it is not wholly published.")
    lacks = s.ListField(child=s.CharField(), help_text="A strip's contracts that have no price.")
    final = s.BooleanField(help_text="Nothing more is to come, short of a correction.")
    due_at = s.DateTimeField(help_text="That day's close.")
    late = s.BooleanField(help_text="Its close has passed, and more is to come.")
    next_due = s.DateField(allow_null=True, help_text="Its next day; null if it ends first.")


@listed("status")
class Statuses(ListRoute):
    """Each series that is due on a day: published, partial, awaited or not assessed."""

    query, row, key_type = StatusQuery, Status, tuple[str]

    def prepare(self) -> None:
        super().prepare()
        self.found = statuses(self.markets, self.asked.get("date") or self.access.known.today())

    def rows(self, after: Key | None) -> Rows:
        now = timezone.now()
        for each in sorted(self.found, key=lambda each: each.market.code):
            due_at = each.due_at
            yield (
                (each.market.code,),
                {
                    "code": each.market.code,
                    "date": each.day,
                    "state": each.state,
                    "reason": each.reason,
                    "lacks": each.lacks,
                    "final": each.final,
                    "due_at": timestamp(due_at),
                    "late": not each.final and now > due_at,
                    "next_due": each.next_due,
                },
            )
