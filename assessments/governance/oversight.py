"""What is owed, and how the desk has behaved: reviews, attestations, backups and judgement."""

from collections import Counter, defaultdict
from collections.abc import Hashable
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta

from django.db.models import Count, Exists, OuterRef, Q, QuerySet, Subquery, Sum

from assessments.access.models import User
from assessments.access.roles import REPORTERS
from assessments.catalogue.markets import Market, catalogue
from assessments.catalogue.models import Authorisation, Version
from assessments.core.money import grouped
from assessments.desk.models import Assessment
from assessments.governance.models import Attestation, Review
from assessments.intake.models.inputs import live_inputs
from assessments.ledger.models import Price, Trace

YEAR = timedelta(days=365)
REMIND_BEFORE = timedelta(days=30)


def reviews_due(now: datetime) -> list[tuple[Market, date]]:
    """Running methodologies within a month of a year since their last review, or their first price."""
    known = catalogue()
    today = known.today(now)
    earliest = Trace.objects.filter(version=OuterRef("pk")).order_by("date").values("date")[:1]
    old_enough = Version.objects.annotate(first=Subquery(earliest)).filter(
        first__lte=today - YEAR + REMIND_BEFORE
    )
    begun: dict[Hashable, tuple[Market, date]] = {}
    for pk, first in old_enough.order_by("first", "series").values_list("series", "first"):
        market = known.by_id[pk]
        if market.covered and market.version_on(today) and not market.parent:
            begun.setdefault(_methodology_of(market), (market, first))
    reviews = Review.objects.order_by("recorded_at").values_list("market", "recorded_at")
    reviewed = {_methodology_of(known.by_id[pk]): moment.date() for pk, moment in reviews}
    deadlines = [
        (market, reviewed.get(key, first) + YEAR) for key, (market, first) in begun.items()
    ]
    due = [each for each in deadlines if each[1] - REMIND_BEFORE <= today]
    return sorted(due, key=lambda each: each[1])


def _methodology_of(market: Market) -> Hashable:
    """Derived prices of one group and one formula, such as delivered coal, are reviewed as one."""
    if market.kind == "derived" and market.versions:
        return (market.group.code, market.versions[-1].method)
    return market.id


def liquidity(market: Market, now: datetime) -> str:
    if market.kind == "derived":
        priced = Price.objects.filter(series_id=market.id, date__gt=(now - YEAR).date())
        corrected = priced.filter(revision__gt=0).count()
        return (
            f"{priced.filter(revision=0).count():,} derived prices, with {corrected:,} revisions."
        )
    inputs = live_inputs().filter(market_id=market.id, occurred_at__range=(now - YEAR, now))
    totals = inputs.aggregate(
        deals=Count("id", filter=Q(kind="deal")),
        volume=Sum("volume", filter=Q(kind="deal"), default=0),
        quotes=Count("id", filter=Q(kind="quote")),
        answers=Count("id", filter=Q(kind="survey")),
        sources=Count("source", distinct=True),
    )
    days = Assessment.objects.filter(series_id=market.id, date__gt=(now - YEAR).date())
    rungs = Counter(days.filter(state="published").values_list("rung", flat=True))
    return (
        f"{totals['deals']:,} deals for {grouped(totals['volume'])} {market.mass_unit}, {totals['quotes']:,} quotes "
        f"and {totals['answers']:,} survey answers, from {totals['sources']} sources. Prices by rung: "
        f"{', '.join(f'{rung} {count}' for rung, count in rungs.most_common()) or 'none'}. "
        f"Not assessed: {days.filter(state='not-assessed').count()}."
    )


def yet_to_attest(now: datetime) -> QuerySet[User]:
    recent = Attestation.objects.filter(recorded_by=OuterRef("pk"), recorded_at__gt=now - YEAR)
    return User.objects.filter(~Exists(recent), role__in=REPORTERS, is_active=True)


def without_backup() -> list[Market]:
    backed = Authorisation.objects.filter(backup=True, user__is_active=True).values_list(
        "market", flat=True
    )
    covered = set(backed)
    return [
        m for m in catalogue().markets if m.kind == "assessed" and m.covered and m.id not in covered
    ]


@dataclass
class JudgementRecord:
    reporter: str
    prices: int = 0
    bases: Counter[str] = field(default_factory=Counter)

    @property
    def judged(self) -> int:
        return self.bases.total()

    def by_basis(self) -> str:
        return ", ".join(f"{basis} {count}" for basis, count in self.bases.most_common())


def judgement_by_reporter(first: date, last: date) -> list[JudgementRecord]:
    """Published prices, each put to the reporter who judged it or else to the one who submitted it."""
    published = Assessment.objects.filter(
        state="published", date__range=(first, last), submitted_by__isnull=False
    )
    records: dict[str, JudgementRecord] = defaultdict(lambda: JudgementRecord(""))
    columns = ("judged_by__username", "submitted_by__username", "judgement__basis")
    for judge, submitter, basis, count in published.values_list(*columns).annotate(Count("id")):
        record = records[judge or submitter]
        record.reporter = judge or submitter
        record.prices += count
        if judge:
            record.bases[basis or "curve choice"] += count
    return sorted(records.values(), key=lambda record: -record.judged / record.prices)
