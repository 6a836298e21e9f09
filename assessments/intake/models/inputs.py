from typing import Any

import pgtrigger
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import Q

from assessments.access.models import StoredFile, User
from assessments.access.storage import Number, append_only, never_deleted
from assessments.catalogue.models import Series
from assessments.core.inputs import DEAL, QUOTE, SURVEY
from assessments.intake.models.companies import Company, Contact
from assessments.intake.models.uploads import Upload

CHANNELS = ("phone", "email", "message", "screen", "meeting", "file", "portal", "api")
DEAL_KINDS = ("physical", "efp", "fps", "swap", "index-linked", "relative", "tender")


# Rows are written with COPY, so defaults live in the database and needless indexes are left out.
def _text(length: int, default: str = "") -> Any:
    return models.CharField(max_length=length, blank=True, default=default, db_default=default)


def _flag(default: bool) -> Any:
    return models.BooleanField(default=default, db_default=default)


def _figure(label: str | None = None) -> Any:
    return Number(label, null=True, blank=True)


def _words() -> Any:
    return ArrayField(models.CharField(max_length=12), default=list, db_default=[], blank=True)


_OPTIONAL: dict[str, Any] = {"null": True, "blank": True, "related_name": "+", "db_index": False}


class Input(models.Model):
    """One revision of a deal, a quote or a survey answer. An edit adds the next revision."""

    kind = models.CharField(max_length=6)
    reference = models.CharField(max_length=100, db_collation="C")
    revision = models.PositiveSmallIntegerField(default=0, db_default=0)
    # The id of revision 0, on later revisions.
    original = models.BigIntegerField(null=True, blank=True)
    current = _flag(True)
    withdrawn = _flag(False)
    amendment = models.TextField("reason for the revision", blank=True, default="", db_default="")

    market = models.ForeignKey(Series, models.PROTECT, related_name="inputs", db_index=False)
    source = models.ForeignKey(Company, models.PROTECT, related_name="+")
    contact = models.ForeignKey(Contact, models.PROTECT, **_OPTIONAL)
    channel = _text(10, "file")
    occurred_at = models.DateTimeField("time")
    received_at = models.DateTimeField()
    recorded_at = models.DateTimeField()
    recorded_by = models.ForeignKey(User, models.PROTECT, **_OPTIONAL)
    upload = models.ForeignKey(Upload, models.PROTECT, **_OPTIONAL)
    row = models.PositiveIntegerField(null=True, blank=True)
    note = models.TextField(blank=True, default="", db_default="")

    price = _figure()
    volume = _figure()
    delivery = _text(21)
    side = _text(5)
    buy = _figure()
    sell = _figure()
    opt_out = _flag(False)
    tariff_miles = _figure()

    buyer = models.ForeignKey(Company, models.PROTECT, **_OPTIONAL)
    seller = models.ForeignKey(Company, models.PROTECT, **_OPTIONAL)
    sleeve = models.ForeignKey(Company, models.PROTECT, **_OPTIONAL)
    deal_kind = _text(12, "physical")
    basis = _text(10)
    # With these, the price is a differential to that series' and contract's.
    relative_to = models.ForeignKey(Series, models.PROTECT, **_OPTIONAL)
    relative_period = _text(21)
    port = _text(100)
    verified = _flag(True)
    confirmed_by = _words()
    marks = _words()
    cv = _figure("heat value")
    cv_basis = _text(3)
    price_cv = _figure("heat value of the price")
    sulphur = _figure()
    ash = _figure()
    moisture = _figure()
    inherent_moisture = _figure()
    hydrogen = _figure()
    volatiles = _figure()
    hgi = _figure("Hardgrove index")
    csr = _figure("CSR")
    swelling = _figure()
    reflectance = _figure()

    class Meta:
        indexes = [
            models.Index(fields=["market", "occurred_at"], name="inputs_of_a_worksheet"),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["reference", "kind", "revision"], name="one_input_revision"
            ),
            models.CheckConstraint(
                name="input_is_complete",
                condition=Q(kind=DEAL, price__isnull=False, volume__isnull=False, volume__gt=0)
                | Q(kind=QUOTE, price__isnull=False, side__in=["bid", "offer"])
                | Q(kind=SURVEY, price__isnull=False)
                | Q(kind=SURVEY, buy__isnull=False, sell__isnull=False)
                | Q(kind=SURVEY, opt_out=True),
            ),
        ]
        triggers = [
            never_deleted(),
            pgtrigger.Protect(
                name="only_superseded",
                operation=pgtrigger.Update,
                condition=pgtrigger.Condition(
                    "NEW.current OR to_jsonb(OLD.*) - 'current' <> to_jsonb(NEW.*) - 'current'"
                ),
            ),
        ]

    def __str__(self) -> str:
        return self.reference

    @property
    def sequence(self) -> int:
        """The same for every revision."""
        return self.original or self.pk

    def revisions(self) -> "models.QuerySet[Input]":
        return Input.objects.filter(kind=self.kind, reference=self.reference).order_by("revision")


def live_inputs() -> "models.QuerySet[Input]":
    return Input.objects.filter(current=True, withdrawn=False)


class Deal(Input):
    class Meta:
        proxy = True


class Quote(Input):
    class Meta:
        proxy = True


class SurveyAnswer(Input):
    class Meta:
        proxy = True


class Attachment(models.Model):
    """A message or a deal sheet kept with an input. It hangs on revision 0, so serves them all."""

    input = models.ForeignKey(Input, models.PROTECT, related_name="attachments")
    name = models.CharField(max_length=255)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    added_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    added_at = models.DateTimeField()

    class Meta:
        triggers = [append_only()]

    def __str__(self) -> str:
        return self.name
