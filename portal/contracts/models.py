from functools import cached_property

import msgspec
from django.db import models

from assessments.access.models import StoredFile, User
from assessments.access.storage import Number
from portal.contracts.records import Clause, Settlement, State
from portal.models import Organisation


class Contract(models.Model):
    """It is its organisation's, or if its author belongs to none, their own."""

    organisation = models.ForeignKey(Organisation, models.PROTECT, null=True, related_name="+")
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    name = models.CharField(max_length=100)
    # A `Clause`.
    pricing = models.JSONField()
    # What was typed into the form, to fill it again.
    terms = models.JSONField(default=dict)
    revision = models.IntegerField(default=0)
    archived = models.BooleanField(default=False)
    # What its cargoes were last settled against: a release, and `settling.mark`.
    release = models.IntegerField(default=0)
    mark = models.CharField(max_length=100, default="")

    class Meta:
        ordering = ["archived", "name", "id"]

    def __str__(self) -> str:
        return self.name

    @property
    def clause(self) -> Clause:
        return msgspec.convert(self.pricing, Clause)


class Cargo(models.Model):
    contract = models.ForeignKey(Contract, models.PROTECT, related_name="cargoes")
    reference = models.CharField(max_length=100)
    bill_of_lading = models.DateField()
    quantity = Number()
    # Decimal text, by its name in the formula. One that is not yet known is absent.
    figures = models.JSONField(default=dict)
    removed = models.BooleanField(default=False)

    class Meta:
        ordering = ["-bill_of_lading", "reference"]
        constraints = [
            models.UniqueConstraint(fields=["contract", "reference"], name="cargo_named_once")
        ]

    def __str__(self) -> str:
        return self.reference


class Statement(models.Model):
    """A cargo's settlement at one moment. Its result never changes: a later one supersedes it."""

    class Cause(models.TextChoices):
        ADDED = "added", "The cargo was added"
        EDITED = "edited", "The cargo or the terms were edited"
        PRICES = "prices", "More prices were known"
        CORRECTION = "correction", "A price was corrected"

    cargo = models.ForeignKey(Cargo, models.PROTECT, related_name="statements")
    number = models.IntegerField()
    current = models.BooleanField(default=True)
    cause = models.CharField(max_length=12, choices=Cause)
    made_at = models.DateTimeField()
    # A `Settlement`, and for lists three of its fields.
    result = models.JSONField()
    state = models.CharField(max_length=12, choices=[(each.value, each.value) for each in State])
    value = Number(null=True)
    amount = Number(null=True)
    pdf_asked = models.BooleanField(default=False)
    pdf = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["-number"]
        constraints = [
            models.UniqueConstraint(fields=["cargo", "number"], name="statement_numbered_once"),
            models.UniqueConstraint(
                fields=["cargo"], condition=models.Q(current=True), name="one_current_statement"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.cargo}, statement {self.number}"

    @cached_property
    def settlement(self) -> Settlement:
        return msgspec.convert(self.result, Settlement)

    @property
    def is_kept(self) -> bool:
        """A provisional price moves daily, and is kept only if someone may hold its PDF."""
        return self.state == State.FINAL or self.pdf_asked
