import pgtrigger
from django.contrib.postgres.fields import ArrayField
from django.contrib.postgres.indexes import GinIndex
from django.db import models

from assessments.access.models import User
from assessments.access.storage import Number, append_only, never_deleted
from assessments.catalogue.models import Series, Version
from assessments.intake.models import Upload

# A key in the explanation of an outside value that was revised after a published price read it.
# Our prices go on reading the revision before, until a correction adopts this one.
UNADOPTED = "unadopted"


class Release(models.Model):
    """Prices published in one transaction. Its digest covers them and the release before."""

    class Kind(models.TextChoices):
        ASSESSED = "assessed"
        DERIVED = "derived"
        IMPORTED = "imported"
        CORRECTION = "correction"

    number = models.BigIntegerField(primary_key=True)
    kind = models.CharField(max_length=10, choices=Kind)
    released_at = models.DateTimeField(db_index=True)
    released_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    channel = models.CharField(max_length=20)
    upload = models.ForeignKey(Upload, models.PROTECT, null=True, related_name="+")
    size = models.PositiveIntegerField()
    previous_digest = models.CharField(max_length=64)
    digest = models.CharField(max_length=64)

    class Meta:
        ordering = ["-number"]
        triggers = [append_only()]

    def __str__(self) -> str:
        return f"Release {self.number}"


class Trace(models.Model):
    """The private record behind one or more prices. It names sources: never show a subscriber."""

    version = models.ForeignKey(Version, models.PROTECT, related_name="traces", db_index=False)
    date = models.DateField()
    # "code date" for each published price that was read, so that a correction finds its way here.
    uses = ArrayField(models.TextField(db_collation="C"))
    # Text, not jsonb, so that its digest is of the very bytes that were written.
    evidence = models.TextField()

    class Meta:
        indexes = [
            models.Index(fields=["version", "date"], name="traces_of_a_version"),
            GinIndex(fields=["uses"], name="traces_by_use"),
        ]
        triggers = [append_only()]

    def __str__(self) -> str:
        return f"Trace {self.pk}"


class Price(models.Model):
    """Ids rise in release order, so an id is also a place in the change feed."""

    class Status(models.TextChoices):
        NEW = "new"
        CORRECTED = "corrected"
        WITHDRAWN = "withdrawn"

    release = models.ForeignKey(Release, models.PROTECT, related_name="prices")
    series = models.ForeignKey(Series, models.PROTECT, related_name="prices", db_index=False)
    date = models.DateField()
    period = models.CharField(max_length=21, blank=True, db_collation="C")
    revision = models.PositiveSmallIntegerField()
    position = models.CharField(max_length=12, blank=True)
    value = Number(null=True)
    low = Number(null=True)
    high = Number(null=True)
    status = models.CharField(max_length=9, choices=Status)
    method = models.CharField(max_length=20)
    published_at = models.DateTimeField()
    trace = models.ForeignKey(Trace, models.PROTECT, null=True, related_name="prices")
    explanation = models.JSONField(null=True)
    # The start of this row's own hash. The release's digest shows that a row changed; this, which.
    seal = models.BigIntegerField()

    class Meta:
        indexes = [
            models.Index(fields=["date"], name="prices_of_a_day"),
            models.Index(
                fields=["series", "date", "period"],
                condition=models.Q(revision__gt=0),
                name="revised_prices",
            ),
            # A curve's chart reads one point of each day's 65.
            models.Index(
                fields=["series", "date"],
                condition=models.Q(position="month-1"),
                name="front_months",
            ),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["series", "date", "period", "revision"], name="one_price_a_key"
            ),
            models.CheckConstraint(
                name="only_withdrawn_prices_lack_a_value",
                condition=models.Q(value__isnull=True, status="withdrawn")
                | (models.Q(value__isnull=False) & ~models.Q(status="withdrawn")),
            ),
        ]
        triggers = [append_only()]

    def __str__(self) -> str:
        return f"{self.series} {self.date} {self.period}".strip()


class Standing(models.Manager["NotAssessed"]):
    def get_queryset(self) -> models.QuerySet["NotAssessed"]:
        return super().get_queryset().filter(lifted_at=None)


class NotAssessed(models.Model):
    """A due day that will have no price, or no more of its strip. The reason is published."""

    series = models.ForeignKey(Series, models.PROTECT, related_name="+", db_index=False)
    date = models.DateField()
    reason = models.CharField(max_length=300)
    declared_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    declared_at = models.DateTimeField()
    # Set once, if it is taken back before anything rests on it.
    lifted_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    lifted_at = models.DateTimeField(null=True)

    objects = Standing()
    with_lifted = models.Manager["NotAssessed"]()

    class Meta:
        verbose_name = "day not assessed"
        verbose_name_plural = "days not assessed"
        constraints = [
            models.UniqueConstraint(
                fields=["series", "date"], condition=models.Q(lifted_at=None), name="declared_once"
            )
        ]
        triggers = [
            never_deleted(),
            pgtrigger.Trigger(
                name="only_lifted",
                when=pgtrigger.Before,
                operation=pgtrigger.Update,
                func="""
                    IF OLD.lifted_at IS NOT NULL OR NEW.lifted_at IS NULL
                        OR to_jsonb(OLD) - 'lifted_at' - 'lifted_by_id'
                        <> to_jsonb(NEW) - 'lifted_at' - 'lifted_by_id' THEN
                        RAISE EXCEPTION 'A declaration can be lifted once, and never edited';
                    END IF;
                    RETURN NEW;
                """,
            ),
        ]

    def __str__(self) -> str:
        return f"{self.series} {self.date}"


class Confirmation(models.Model):
    """An editor's word on an outside series' day: that a doubtful price is right, or, with no
    price, that the last value may stand in."""

    series = models.ForeignKey(Series, models.PROTECT, related_name="+")
    date = models.DateField()
    price = models.ForeignKey(Price, models.PROTECT, null=True, related_name="+")
    editor = models.ForeignKey(User, models.PROTECT, related_name="+")
    made_at = models.DateTimeField()

    class Meta:
        triggers = [append_only()]

    def __str__(self) -> str:
        return f"{self.series} {self.date}"


class PricedVersion(Version):
    """Carries the trigger that fixes a version once it has priced a day."""

    class Meta:
        proxy = True
        triggers = [
            pgtrigger.Trigger(
                name="fixed_once_priced",
                when=pgtrigger.Before,
                operation=pgtrigger.Update,
                declare=[("first_priced", "date"), ("last_priced", "date")],
                func="""
                    SELECT min(date), max(date) INTO first_priced, last_priced
                        FROM ledger_trace WHERE version_id = OLD.id;
                    IF last_priced IS NOT NULL AND (NEW.valid_to < last_priced
                        OR NEW.valid_from NOT BETWEEN OLD.valid_from AND first_priced
                        OR to_jsonb(OLD) - 'valid_from' - 'valid_to'
                        <> to_jsonb(NEW) - 'valid_from' - 'valid_to') THEN
                        RAISE EXCEPTION 'A version that has priced a day cannot be edited';
                    END IF;
                    RETURN NEW;
                """,
            )
        ]


class PricedSeries(Series):
    """Carries the trigger that keeps a series' stored prices meaning what they meant."""

    class Meta:
        proxy = True
        triggers = [
            pgtrigger.Trigger(
                name="fixed_once_priced",
                when=pgtrigger.Before,
                operation=pgtrigger.Update,
                func="""
                    IF (OLD.code, OLD.kind, OLD.unit, OLD.places)
                        <> (NEW.code, NEW.kind, NEW.unit, NEW.places)
                        AND EXISTS (SELECT FROM ledger_price WHERE series_id = OLD.id) THEN
                        RAISE EXCEPTION 'A priced series keeps its code, kind, unit and places';
                    END IF;
                    RETURN NEW;
                """,
            )
        ]
