from datetime import date

from django.core.exceptions import ValidationError
from django.db import models

from assessments.access.models import StoredFile, User
from assessments.access.storage import Number, never_deleted, with_history
from assessments.catalogue.models import Group, Series
from reports.models import Report


@with_history("Organisation")
class Organisation(models.Model):
    name = models.CharField(max_length=200, unique=True)
    notes = models.TextField(blank=True)

    class Meta:
        ordering = ["name"]
        triggers = [never_deleted()]

    def __str__(self) -> str:
        return self.name


@with_history("Membership")
class Membership(models.Model):
    user = models.OneToOneField(User, models.PROTECT, related_name="membership")
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="members")

    class Meta:
        verbose_name = "member"

    def __str__(self) -> str:
        return str(self.user)


@with_history("Entitlement")
class Entitlement(models.Model):
    """One report, one group of markets, one market or everything, from one day to another."""

    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="entitlements")
    report = models.ForeignKey(Report, models.PROTECT, null=True, blank=True, related_name="+")
    group = models.ForeignKey(Group, models.PROTECT, null=True, blank=True, related_name="+")
    market = models.ForeignKey(Series, models.PROTECT, null=True, blank=True, related_name="+")
    everything = models.BooleanField(default=False)
    starts = models.DateField(default=date.today)
    ends = models.DateField("last day", null=True, blank=True)
    trial = models.BooleanField(default=False)

    def __str__(self) -> str:
        return str(self.report or self.group or (self.market.name if self.market else "Everything"))

    def clean(self) -> None:
        if sum(map(bool, (self.report_id, self.group_id, self.market_id, self.everything))) != 1:
            raise ValidationError("Choose one of a report, a group, a market or everything.")
        if self.trial and not self.ends:
            raise ValidationError("A trial needs its last day.")
        if self.ends and self.starts and self.ends < self.starts:
            raise ValidationError("It cannot end before it starts.")


class ApiKey(models.Model):
    user = models.ForeignKey(User, models.PROTECT, related_name="api_keys")
    name = models.CharField(max_length=60)
    # Enough of the key to tell it from the others. The rest is kept only as a hash.
    hint = models.CharField(max_length=12)
    sha256 = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField()
    revoked_at = models.DateTimeField(null=True)

    class Meta:
        verbose_name = "API key"
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.hint}…"


class Tally(models.Model):
    """Requests in the current window, shared by every process. The table is unlogged."""

    name = models.CharField(max_length=200, primary_key=True)
    window = models.BigIntegerField()
    count = models.IntegerField()

    def __str__(self) -> str:
        return self.name


class Preferences(models.Model):
    user = models.OneToOneField(User, models.PROTECT, related_name="preferences")
    editions = models.BooleanField("New editions", default=True)
    corrections = models.BooleanField("Corrections", default=True)
    alerts = models.BooleanField("My price alerts", default=True)
    notices = models.BooleanField("Consultations and other notices", default=True)

    def __str__(self) -> str:
        return str(self.user)


class Watch(models.Model):
    user = models.ForeignKey(User, models.PROTECT, related_name="watches")
    series = models.ForeignKey(Series, models.PROTECT, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "series"], name="watched_once")]

    def __str__(self) -> str:
        return str(self.series)


class Alert(models.Model):
    """It fires once, on the first price at or past its level."""

    user = models.ForeignKey(User, models.PROTECT, related_name="alerts")
    series = models.ForeignKey(Series, models.PROTECT, related_name="+")
    above = models.BooleanField()
    level = Number()
    # The level's unit. Blank is the series' own.
    unit = models.CharField(max_length=40, blank=True, default="", db_default="")
    # A period or a position in the strip. Blank is the leading price.
    contract = models.CharField(max_length=20, blank=True, default="", db_default="")
    created_at = models.DateTimeField()
    fired_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        subject = f"{self.series.name} {self.contract}".strip()
        side = "above" if self.above else "below"
        return f"{subject} at or {side} {self.level} {self.unit or self.series.unit}"


class Calculation(models.Model):
    """A saved contract calculation: its terms, and its result as it then stood."""

    user = models.ForeignKey(User, models.PROTECT, related_name="calculations")
    series = models.ForeignKey(Series, models.PROTECT, related_name="+")
    first = models.DateField()
    last = models.DateField()
    name = models.CharField(max_length=100)
    result = models.JSONField()
    saved_at = models.DateTimeField()
    corrected_at = models.DateTimeField(null=True)
    pdf = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name
