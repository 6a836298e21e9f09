"""A source's record, computed from what it has sent."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.db.models import Avg, Count, Exists, F, OuterRef, Q

from assessments.desk.models import Ruling
from assessments.intake.models import Input

PROMPT = timedelta(hours=1)
SPAN = timedelta(days=365)


@dataclass(frozen=True)
class Scorecard:
    """Over the last year. `prompt` and `named` are percentages."""

    inputs: int = 0
    amended: int = 0
    excluded: int = 0
    prompt: int = 0
    reply_minutes: int = 0
    named: int = 0

    def __str__(self) -> str:
        if not self.inputs:
            return "No inputs in the last year"
        return (
            f"{self.inputs:,} inputs in a year; {self.amended} amended or withdrawn, "
            f"{self.excluded} excluded; {self.prompt}% within an hour, {self.reply_minutes} min "
            f"on average; {self.named}% from a named contact"
        )


def scorecards(company_ids: Collection[int], now: datetime) -> dict[int, Scorecard]:
    excluded = Ruling.objects.filter(input=OuterRef("pk"), accepted=False)
    recent = Input.objects.filter(source__in=company_ids, occurred_at__gte=now - SPAN)
    current = Q(current=True)
    totals = recent.values("source").annotate(
        total=Count("id", filter=current),
        amended=Count("id", filter=current & Q(revision__gt=0)),
        excluded=Count("id", filter=Q(Exists(excluded))),
        prompt=Count("id", filter=current & Q(received_at__lte=F("occurred_at") + PROMPT)),
        delay=Avg(F("received_at") - F("occurred_at"), filter=current),
        named=Count("id", filter=current & Q(contact__isnull=False)),
    )
    return dict.fromkeys(company_ids, Scorecard()) | {
        row["source"]: Scorecard(
            row["total"],
            row["amended"],
            row["excluded"],
            100 * row["prompt"] // row["total"],
            max(0, round(row["delay"].total_seconds() / 60)),
            100 * row["named"] // row["total"],
        )
        for row in totals
        if row["total"]
    }
