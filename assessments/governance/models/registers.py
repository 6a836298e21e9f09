"""Records that are kept for good."""

from datetime import date

import pghistory
from django.db import models

from assessments.access.models import User
from assessments.access.storage import Number, append_only, never_deleted
from assessments.catalogue.models import Series
from assessments.intake.models import Company, Contact, Input


class Entry(models.Model):
    recorded_by = models.ForeignKey(User, models.PROTECT, editable=False, related_name="+")
    recorded_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        abstract = True
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{str(self._meta.verbose_name).capitalize()} {self.pk}"


@pghistory.track(pghistory.UpdateEvent(row=pghistory.Old), model_name="EscalationHistory")
class Escalation(Entry):
    """A doubtful input, taken higher inside the source's company, to a manager, or both."""

    input = models.ForeignKey(Input, models.PROTECT, related_name="escalations")
    concern = models.TextField()
    contact = models.ForeignKey(
        Contact,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name="taken up with",
    )
    to_manager = models.BooleanField("tell the managers", default=True)
    outcome = models.TextField(
        blank=True, help_text="It stays on the desk until this is filled in."
    )

    class Meta(Entry.Meta):
        triggers = [never_deleted()]


class Influence(Entry):
    company = models.ForeignKey(Company, models.PROTECT, null=True, blank=True, related_name="+")
    market = models.ForeignKey(Series, models.PROTECT, null=True, blank=True, related_name="+")
    day = models.DateField(default=date.today)
    account = models.TextField("what happened")

    class Meta(Entry.Meta):
        verbose_name = "attempt to influence a price"
        verbose_name_plural = "attempts to influence a price"
        triggers = [append_only()]


class Gift(Entry):
    giver = models.CharField(max_length=200)
    day = models.DateField(default=date.today)
    description = models.CharField(max_length=300)
    worth = Number("worth, in dollars")
    accepted = models.BooleanField(default=False)

    class Meta(Entry.Meta):
        triggers = [append_only()]


class Attestation(Entry):
    confirmed = models.BooleanField(
        "I trade no energy commodities or energy shares, and have declared my gifts and conflicts"
    )

    class Meta(Entry.Meta):
        triggers = [append_only()]


class Review(Entry):
    market = models.ForeignKey(Series, models.PROTECT, related_name="reviews")
    figures = models.TextField("the last year in figures", editable=False)
    liquidity = models.TextField()
    visibility = models.TextField()
    data = models.TextField("consistency and quality of data")
    use = models.TextField()

    class Meta(Entry.Meta):
        verbose_name = "yearly review"
        triggers = [append_only()]


class Verification(models.Model):
    """One night's replay of the recent days."""

    ran_at = models.DateTimeField()
    prices = models.PositiveIntegerField()
    differences = models.TextField(blank=True)

    class Meta:
        ordering = ["-id"]
        verbose_name = "nightly replay"
        triggers = [append_only()]

    def __str__(self) -> str:
        return f"Replay of {self.ran_at:%Y-%m-%d}"
