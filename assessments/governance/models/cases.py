"""Workflows with states: corrections, consultations and complaints, and the notices they issue."""

from typing import Any

from django.db import models

from assessments.access.models import User
from assessments.access.storage import Number, append_only, never_deleted
from assessments.catalogue.models import Series, Version
from assessments.intake.models import Input
from assessments.ledger.models import Price, Release

_LATER: dict[str, Any] = {"null": True, "blank": True, "related_name": "+"}


class Correction(models.Model):
    class Cause(models.TextChoices):
        CLERICAL = "clerical", "A clerical error"
        CALCULATION = "calculation", "A calculation error"
        MISAPPLIED = "misapplied", "The methodology was misapplied"

    class Way(models.TextChoices):
        INPUT = "input", "Mend an input"
        RECOMPUTE = "recompute", "Recompute"
        VALUE = "value", "Give the value"
        WITHDRAW = "withdraw", "Withdraw the price"
        FOLLOW = "follow", "Revise the prices that went out without this value"

    class State(models.TextChoices):
        PROPOSED = "proposed"
        APPROVED = "approved"
        DECLINED = "declined"

    # For a day that was not assessed there is no price, and the next three name it instead.
    price = models.ForeignKey(Price, models.PROTECT, null=True, related_name="corrections")
    series = models.ForeignKey(Series, models.PROTECT, **_LATER)
    date = models.DateField(null=True, blank=True)
    period = models.CharField(max_length=21, blank=True, default="", db_default="")
    cause = models.CharField(max_length=12, choices=Cause)
    way = models.CharField(max_length=10, choices=Way)
    value = Number(null=True)
    low = Number(null=True)
    high = Number(null=True)
    input = models.ForeignKey(Input, models.PROTECT, **_LATER)
    changes = models.JSONField(default=dict)
    exclude = models.BooleanField(default=False)
    note = models.TextField()
    public_note = models.TextField(blank=True)

    state = models.CharField(max_length=10, choices=State, default=State.PROPOSED)
    # Nobody, if the nightly check proposed it, or it publishes a price that was already signed.
    proposed_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    proposed_at = models.DateTimeField()
    decided_by = models.ForeignKey(User, models.PROTECT, **_LATER)
    decided_at = models.DateTimeField(null=True)
    decision = models.TextField(blank=True)
    release = models.OneToOneField(Release, models.PROTECT, null=True, related_name="correction")

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.CheckConstraint(
                name="nobody_approves_their_own",
                condition=~models.Q(state="approved", decided_by=models.F("proposed_by")),
            ),
            models.CheckConstraint(
                name="correction_names_its_price",
                condition=models.Q(price__isnull=False)
                | models.Q(series__isnull=False, date__isnull=False),
            ),
        ]
        triggers = [never_deleted()]

    def __str__(self) -> str:
        return f"Correction {self.pk}"

    @property
    def subject(self) -> str:
        return f"correction:{self.pk}"

    @classmethod
    def of(cls, price: Price, **fields: Any) -> "Correction":
        """Unsaved. An unsaved price stands for one that was not assessed."""
        if price.pk:
            return cls(price=price, **fields)
        return cls(series_id=price.series_id, date=price.date, period=price.period, **fields)

    @property
    def target(self) -> Price:
        """Its price, or an unsaved one with no value for a day that was not assessed."""
        return self.price or Price(series=self.series, date=self.date, period=self.period)  # type: ignore[misc]

    @property
    def proposer(self) -> str:
        # Only a signed price that is published late has neither a proposer nor an earlier row.
        was_signed = self.series is not None and self.series.kind == Series.Kind.ASSESSED
        return str(self.proposed_by or ("its signature" if was_signed else "the nightly check"))

    @property
    def account(self) -> str:
        """What a price that it gives or withdraws says of itself."""
        verb = "Withdrawn" if self.value is None else "Set by a correction"
        return f"{verb}: {self.get_cause_display().lower()}. {self.public_note}".strip()

    def alike(self) -> "models.QuerySet[Correction]":
        key = ("price_id", "series_id", "date", "period", "way")
        return Correction.objects.filter(**{name: getattr(self, name) for name in key})


class Consultation(models.Model):
    class Kind(models.TextChoices):
        CHANGE = "change", "A change of methodology"
        LAUNCH = "launch", "A new market"
        END = "end", "A market's end"

    class State(models.TextChoices):
        PROPOSED = "proposed"
        APPROVED = "approved"
        OPEN = "open", "Notice published"
        ADOPTED = "adopted"
        REJECTED = "rejected", "Not adopted"

    kind = models.CharField(max_length=10, choices=Kind)
    series = models.ForeignKey(Series, models.PROTECT, related_name="consultations")
    # For a change: the proposed settings, as a version that is not yet adopted.
    version = models.ForeignKey(Version, models.PROTECT, null=True, related_name="consultations")
    title = models.CharField(max_length=150)
    proposal = models.TextField()
    reasons = models.TextField()
    # Each setting that differs, as it stood at approval: its name, the old and the new.
    differences = models.JSONField(default=list)
    backtest = models.JSONField(null=True)
    backtest_is_public = models.BooleanField(default=False)

    state = models.CharField(max_length=10, choices=State, default=State.PROPOSED)
    # Nobody, if a rulebook was loaded from the command line with no name.
    proposed_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    proposed_at = models.DateTimeField()
    noticed_at = models.DateTimeField(null=True)
    deadline = models.DateTimeField(null=True)
    shortened_because = models.TextField(blank=True)
    decision = models.TextField(blank=True)
    effective_date = models.DateField(null=True)

    class Meta:
        ordering = ["-id"]
        triggers = [never_deleted()]

    def __str__(self) -> str:
        return self.title

    @property
    def subject(self) -> str:
        return f"consultation:{self.pk}"


class Comment(models.Model):
    consultation = models.ForeignKey(Consultation, models.PROTECT, related_name="comments")
    name = models.CharField(max_length=120)
    organisation = models.CharField(max_length=120, blank=True)
    email = models.EmailField(help_text="Never published.")
    text = models.TextField("comment", max_length=20_000)
    confidential = models.BooleanField("Keep my comment confidential", default=False)
    received_at = models.DateTimeField()
    answer = models.TextField(blank=True)

    class Meta:
        ordering = ["id"]
        triggers = [never_deleted()]

    def __str__(self) -> str:
        return f"Comment {self.pk}"


class Complaint(models.Model):
    class State(models.TextChoices):
        ACKNOWLEDGED = "acknowledged"
        INVESTIGATING = "investigating"
        ANSWERED = "answered"
        APPEALED = "appealed"
        CLOSED = "closed"

    complainant = models.ForeignKey(User, models.PROTECT, related_name="complaints")
    series = models.ForeignKey(Series, models.PROTECT, **_LATER)
    date = models.DateField(null=True, blank=True)
    text = models.TextField(max_length=20_000)
    state = models.CharField(max_length=15, choices=State, default=State.ACKNOWLEDGED)
    received_at = models.DateTimeField()
    due_date = models.DateField()
    investigator = models.ForeignKey(User, models.PROTECT, **_LATER)
    answer = models.TextField(blank=True)
    answered_at = models.DateTimeField(null=True)
    appeal = models.TextField(blank=True)
    outcome = models.TextField(blank=True)

    class Meta:
        ordering = ["-id"]
        triggers = [never_deleted()]

    def __str__(self) -> str:
        return f"Complaint {self.pk}"

    @property
    def subject(self) -> str:
        return f"complaint:{self.pk}"


class Notice(models.Model):
    """Said to subscribers. A correction's notice holds no figures of its own: each reader is
    shown the rows of its release that they are entitled to."""

    class Kind(models.TextChoices):
        CORRECTION = "correction"
        CONSULTATION = "consultation"
        DECISION = "decision"
        GENERAL = "general"

    kind = models.CharField(max_length=15, choices=Kind, default=Kind.GENERAL, editable=False)
    title = models.CharField(max_length=300)
    body = models.TextField()
    published_at = models.DateTimeField(editable=False)
    release = models.ForeignKey(Release, models.PROTECT, editable=False, **_LATER)
    consultation = models.ForeignKey(Consultation, models.PROTECT, editable=False, **_LATER)

    class Meta:
        ordering = ["-id"]
        triggers = [append_only()]

    def __str__(self) -> str:
        return self.title
