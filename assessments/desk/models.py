from django.contrib.postgres.fields import ArrayField
from django.db import models

from assessments.access.models import User
from assessments.access.storage import Number, append_only, never_deleted
from assessments.catalogue.models import Series, Version
from assessments.intake.models import Input


class Assessment(models.Model):
    """Where one market, day and contract stands on its way to the ledger.

    The figures here are a summary for the desk. Every step that matters recomputes them first.
    """

    class State(models.TextChoices):
        DRAFT = "draft"
        SUBMITTED = "submitted"
        SIGNED = "signed"
        PUBLISHED = "published"
        NOT_ASSESSED = "not-assessed", "Not assessed"

    series = models.ForeignKey(Series, models.PROTECT, related_name="+", db_index=False)
    date = models.DateField(db_index=True)
    period = models.CharField(max_length=10, blank=True)
    state = models.CharField(max_length=12, choices=State, default=State.DRAFT)

    value = Number(null=True)
    rung = models.CharField(max_length=20, blank=True)
    cause = models.TextField(blank=True)
    input_count = models.PositiveIntegerField(default=0)
    open_flags = models.PositiveIntegerField(default=0)
    review_due = models.BooleanField(default=False)
    reviews = ArrayField(models.CharField(max_length=15), default=list, db_default=[])
    missing_types = ArrayField(models.CharField(max_length=10), default=list)
    # A cheap sign of whether the market's inputs have changed since it was drafted.
    stamp = models.CharField(max_length=60, blank=True)
    # A hash of what the reporter answers for, and one of that plus the rulings and the result.
    content = models.CharField(max_length=64, blank=True)
    fingerprint = models.CharField(max_length=64, blank=True)

    judgement = models.JSONField(null=True)
    choices = models.JSONField(default=dict)
    judged_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    submitted_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    signed_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    # A hash of the inputs and the price that an editor last reviewed.
    reviewed = models.CharField(max_length=64, blank=True)
    # Why it is back with the reporter, or why its signature is void.
    setback = models.TextField(blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["series", "date", "period"], name="one_assessment_a_key"
            )
        ]
        indexes = [
            models.Index(
                fields=["date"],
                condition=models.Q(state__in=["draft", "submitted", "signed"]),
                name="open_assessments",
            )
        ]
        triggers = [never_deleted()]

    def __str__(self) -> str:
        return f"{self.series} {self.date} {self.period}".strip()


OPEN_STATES = (Assessment.State.DRAFT, Assessment.State.SUBMITTED, Assessment.State.SIGNED)


class Signature(models.Model):
    """It covers one fingerprint. A voided signature stays on record."""

    assessment = models.ForeignKey(Assessment, models.PROTECT, related_name="signatures")
    editor = models.ForeignKey(User, models.PROTECT, related_name="+")
    reporter = models.ForeignKey(User, models.PROTECT, related_name="+")
    fingerprint = models.CharField(max_length=64)
    value = Number()
    signed_at = models.DateTimeField()
    # Says so if the editor's or the reporter's account or password was under a day old.
    caution = models.TextField(blank=True, db_default="")

    class Meta:
        constraints = [
            models.CheckConstraint(
                name="nobody_signs_their_own", condition=~models.Q(editor=models.F("reporter"))
            )
        ]
        triggers = [append_only()]

    def __str__(self) -> str:
        return f"{self.editor} on {self.assessment}"


class Ruling(models.Model):
    """An acceptance covers the named flags on one revision. Other rulings outlast amendments."""

    class Decision(models.TextChoices):
        JOIN = "join", "joined to another report"
        PART = "part", "parted from another report"
        ASIDE = "aside", "set aside"

    input = models.ForeignKey(Input, models.PROTECT, related_name="rulings")
    sequence = models.BigIntegerField(db_index=True)
    accepted = models.BooleanField()
    # Blank if it accepts or excludes. Otherwise `other` is the sequence of the other report.
    decision = models.CharField(
        max_length=5, choices=Decision, blank=True, default="", db_default=""
    )
    other = models.BigIntegerField(null=True)
    flags = ArrayField(models.CharField(max_length=20), default=list)
    note = models.TextField()
    weighed = ArrayField(models.CharField(max_length=20), default=list)
    # The source's scorecard and the input's timing, as they stood.
    record = models.JSONField(default=dict)
    editor = models.ForeignKey(User, models.PROTECT, related_name="+")
    ruled_at = models.DateTimeField()

    class Meta:
        ordering = ["id"]
        triggers = [append_only()]

    def __str__(self) -> str:
        return f"{self.input} {self.verb}"

    @property
    def verb(self) -> str:
        return self.get_decision_display() or ("accepted" if self.accepted else "excluded")


class Adjustment(models.Model):
    """A reporter's judgement that brings in a deal that fails a test. No weight takes it back."""

    input = models.ForeignKey(Input, models.PROTECT, related_name="adjustments")
    amount = Number()
    weight = Number()
    # The reasons that it overrides.
    covers = ArrayField(models.CharField(max_length=15), db_default=["quality"])
    note = models.TextField()
    reporter = models.ForeignKey(User, models.PROTECT, related_name="+")
    made_at = models.DateTimeField()

    class Meta:
        ordering = ["id"]
        triggers = [append_only()]

    def __str__(self) -> str:
        return f"{self.input} by {self.amount}"


class Holdup(models.Model):
    """A day whose derived prices are not all out, and what they wait for."""

    date = models.DateField(primary_key=True)
    # Each has `input`, `cause`, `missing` (not merely unpublished), and the codes that it `holds`.
    # One that is a late or `doubtful` outside value also has its `day`.
    causes = models.JSONField()
    inputs = ArrayField(models.TextField())

    def __str__(self) -> str:
        return str(self.date)


class CurveFit(models.Model):
    """How closely a curve's spot price has followed its anchor's."""

    version = models.ForeignKey(Version, models.PROTECT, related_name="fits")
    date = models.DateField()
    observations = models.PositiveIntegerField()
    r_squared = Number(null=True)
    cause = models.CharField(max_length=200, blank=True)

    class Meta:
        ordering = ["date", "id"]
        triggers = [append_only()]

    def __str__(self) -> str:
        return f"{self.version} on {self.date}"
