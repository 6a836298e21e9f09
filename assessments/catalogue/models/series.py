from django.contrib.postgres.fields import ArrayField
from django.core.validators import MaxValueValidator, RegexValidator
from django.db import models

from assessments.access.models import User
from assessments.access.storage import never_deleted, with_history
from assessments.catalogue.models.stamp import restamps
from assessments.core.units import PRICE_UNITS, mass_unit


def unit_choices() -> list[tuple[str, str]]:
    return [(unit, unit) for unit in PRICE_UNITS]


@with_history("Group")
class Group(models.Model):
    """Series that are shown together: one table in a report, one section of the desk."""

    code = models.SlugField(unique=True)
    name = models.CharField(max_length=100)
    region = models.CharField(max_length=40, help_text="The desk can be filtered by this.")
    order = models.PositiveIntegerField(default=1000)

    class Meta:
        ordering = ["order", "code"]
        triggers = [restamps()]

    def __str__(self) -> str:
        return self.name


@with_history("Series")
class Series(models.Model):
    class Kind(models.TextChoices):
        ASSESSED = "assessed", "Assessed by the desk"
        DERIVED = "derived", "Derived from other series"
        CURVE = "curve", "Forward curve"
        OUTSIDE = "outside", "Imported from outside"

    code = models.CharField(
        max_length=100,
        unique=True,
        validators=[
            RegexValidator(
                r"^[a-z0-9]+([.-][a-z0-9]+)*\Z", "Use small letters, digits, hyphens and dots."
            )
        ],
        help_text="Subscribers' programs use this, so it never changes.",
    )
    name = models.CharField(max_length=200)
    kind = models.CharField(max_length=10, choices=Kind, default=Kind.ASSESSED)
    unit = models.CharField(
        max_length=30,
        default="$/t",
        help_text="Any text. A currency per a measure, such as ₹/t or IDR/GJ, is checked against files.",
    )
    volume_unit = models.CharField(
        max_length=30, blank=True, help_text="What deals are counted in, if not the price's ton."
    )
    places = models.PositiveSmallIntegerField(
        "decimal places", default=2, validators=[MaxValueValidator(6)]
    )
    group = models.ForeignKey(
        Group,
        models.PROTECT,
        null=True,
        blank=True,
        help_text="Without one, it appears under Other markets in the international daily.",
    )
    order = models.PositiveIntegerField(default=100_000, help_text="Its place within the group.")
    aliases = ArrayField(
        models.CharField(max_length=200),
        default=list,
        blank=True,
        help_text="Other names accepted in files, separated by commas.",
    )
    covered = models.BooleanField(
        default=True,
        help_text="Untick to keep a market that you do not run off the desk and reports.",
    )
    redistributable = models.BooleanField(
        default=False, help_text="For an outside series: your licence lets subscribers see it."
    )
    may_be_negative = models.BooleanField(
        default=False, help_text="Zero or less is a price, as for power or a spread, and no slip."
    )
    notes = models.TextField(blank=True, help_text="Published with the methodology.")

    class Meta:
        ordering = ["code"]
        verbose_name = "market or series"
        verbose_name_plural = "markets and series"
        triggers = [restamps()]

    def __str__(self) -> str:
        return self.code

    @property
    def counted_in(self) -> str:
        return self.volume_unit or mass_unit(self.unit)


@with_history("Authorisation")
class Authorisation(models.Model):
    """A reporter's leave to work on one market, as its lead or its backup."""

    user = models.ForeignKey(User, models.PROTECT, related_name="authorisations")
    market = models.ForeignKey(Series, models.PROTECT, related_name="authorisations")
    backup = models.BooleanField(default=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "market"], name="authorised_once")]

    def __str__(self) -> str:
        return f"{self.user} for {self.market}"


@with_history("Conflict")
class Conflict(models.Model):
    """A declared interest. While it lasts it bars that person from the market, whatever their role."""

    user = models.ForeignKey(User, models.PROTECT, related_name="conflicts")
    market = models.ForeignKey(Series, models.PROTECT, related_name="+")
    interest = models.TextField()
    declared_at = models.DateTimeField(auto_now_add=True)
    ended = models.BooleanField(default=False, help_text="Only another manager can end a conflict.")

    class Meta:
        verbose_name = "conflict of interest"
        verbose_name_plural = "conflicts of interest"
        triggers = [never_deleted()]

    def __str__(self) -> str:
        return f"{self.user} in {self.market}"
