"""Dated data behind transport costs and generating economics. Each row holds until the next."""

from datetime import date
from typing import Any

import pghistory
from django.contrib.postgres.fields import ArrayField
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from assessments.access.storage import Number, append_only, never_deleted, with_history
from assessments.catalogue.models import Series
from assessments.catalogue.models.versions import FIRST_DAY
from assessments.intake.models import Company, Upload


def _above_zero(value: Any) -> None:
    if value <= 0:
        raise ValidationError("It must be above zero.")


def _once(name: str, *fields: str) -> list[models.BaseConstraint]:
    return [models.UniqueConstraint(fields=fields, name=name)]


class Dated(models.Model):
    valid_from = models.DateField(default=FIRST_DAY)

    class Meta:
        abstract = True
        ordering = ["valid_from"]

    def __str__(self) -> str:
        return f"From {self.valid_from}"


class Coded(models.Model):
    code = models.SlugField(unique=True)
    name = models.CharField(max_length=100)

    class Meta:
        abstract = True
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name


@with_history("Carrier")
class Carrier(Coded):
    aliases = ArrayField(models.CharField(max_length=100), default=list, blank=True)
    listed = models.BooleanField(
        default=False, help_text="Reports list its carloads, and combine the others'."
    )


@with_history("CarSize")
class CarSize(Dated):
    carrier = models.ForeignKey(Carrier, models.PROTECT, related_name="car_sizes")
    tons = Number("short tons a car", validators=[_above_zero])

    class Meta(Dated.Meta):
        constraints = _once("one_car_size_a_day", "carrier", "valid_from")


@with_history("Programme")
class Programme(Coded):
    class Meta(Coded.Meta):
        verbose_name = "surcharge programme"


@with_history("ProgrammeTerms")
class ProgrammeTerms(Dated):
    """Dated by the month charged."""

    programme = models.ForeignKey(Programme, models.PROTECT, related_name="terms")
    threshold = Number("nothing under, $/gallon")
    step = Number("$/gallon for each cent", validators=[_above_zero])
    base = models.PositiveSmallIntegerField("cents at the threshold", default=0)
    round_up = models.BooleanField("part of a step counts", default=False)

    class Meta(Dated.Meta):
        verbose_name_plural = "terms"
        constraints = _once("one_set_of_terms_a_day", "programme", "valid_from")


@with_history("Announcement")
class Announcement(models.Model):
    programme = models.ForeignKey(Programme, models.PROTECT, related_name="announcements")
    month = models.DateField("first day of the month charged")
    cents = models.PositiveSmallIntegerField("cents per car-mile")

    class Meta:
        ordering = ["-month"]
        constraints = [
            *_once("one_announcement_a_month", "programme", "month"),
            models.CheckConstraint(
                name="announced_for_a_month",
                condition=models.Q(month__day=1),
                violation_error_message="Give the first day of the month.",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.month:%B %Y}"


@with_history("Route")
class Route(models.Model):
    """A rail route. Barge and ocean routes need no dated data, so each is just a market."""

    rate = models.OneToOneField(
        Series,
        models.PROTECT,
        related_name="route",
        limit_choices_to={"unit": "$/st", "kind": "assessed"},
        help_text="The market that is its base rate. Define that first.",
    )
    carriers = models.ManyToManyField(
        Carrier, blank=True, help_text="Each gets a series for the rate with its surcharge."
    )

    class Meta:
        verbose_name = "rail route"
        ordering = ["id"]

    def __str__(self) -> str:
        return self.rate.code


@with_history("Mileage")
class Mileage(Dated):
    route = models.ForeignKey(Route, models.PROTECT, related_name="mileages")
    miles = Number("standard miles", validators=[_above_zero])

    class Meta(Dated.Meta):
        constraints = _once("one_mileage_a_day", "route", "valid_from")


@with_history("Region")
class Region(Coded):
    example = models.BooleanField(
        "figures are examples",
        default=False,
        help_text="Untick once the agency has set its own. Reports say so until then.",
    )

    class Meta(Coded.Meta):
        verbose_name = "power region"


@with_history("NoxRate")
class NoxRate(Dated):
    region = models.ForeignKey(Region, models.PROTECT, related_name="nox_rates")
    pounds = Number("lb NOx/mmBtu", validators=[MinValueValidator(0)])

    class Meta(Dated.Meta):
        verbose_name = "NOx rate"
        constraints = _once("one_nox_rate_a_day", "region", "valid_from")


@with_history("MixShare")
class MixShare(Dated):
    """The shares with one date are one coal mix, and add to 100%."""

    region = models.ForeignKey(Region, models.PROTECT, related_name="mix_shares")
    coal = models.ForeignKey(
        Series,
        models.PROTECT,
        related_name="+",
        limit_choices_to={"unit": "$/mmBtu", "code__startswith": "delivered-"},
    )
    share = Number("share %", validators=[_above_zero, MaxValueValidator(100)])

    class Meta(Dated.Meta):
        verbose_name_plural = "coal mix"
        constraints = _once("one_share_a_coal", "region", "valid_from", "coal")


@with_history("Constant")
class Constant(Dated):
    class Name(models.TextChoices):
        COAL_HEAT_RATE = "coal-heat-rate", "US coal heat rate, Btu/kWh"
        GAS_HEAT_RATE = "gas-heat-rate", "US gas heat rate, Btu/kWh"
        COAL_EFFICIENCY = "coal-efficiency", "European coal efficiency, %"
        GAS_EFFICIENCY = "gas-efficiency", "European gas efficiency, %"
        OIL_EFFICIENCY = "oil-efficiency", "European fuel oil efficiency, %"
        COAL_HEAT = "coal-mwh-per-tonne", "Coal, MWh/t"
        THERM = "mwh-per-therm", "MWh in a therm"
        OIL_HEAT = "oil-gj-per-tonne", "Fuel oil, GJ/t"

    name = models.CharField(max_length=30, choices=Name)
    value = Number(validators=[_above_zero])

    class Meta(Dated.Meta):
        verbose_name = "heat constant"
        constraints = _once("one_constant_a_day", "name", "valid_from")

    def __str__(self) -> str:
        return self.get_name_display()


METRICS = ("coal_carloads", "coal_speed", "system_speed", "hoppers", "gondolas")


@pghistory.track(pghistory.UpdateEvent(row=pghistory.Old), model_name="RailWeekHistory")
class RailWeek(models.Model):
    railroad = models.ForeignKey(Carrier, models.PROTECT, related_name="weeks")
    week_ending = models.DateField(db_index=True)
    coal_carloads = Number(null=True, blank=True)
    coal_speed = Number("coal train speed, mph", null=True, blank=True)
    system_speed = Number("system speed, mph", null=True, blank=True)
    hoppers = Number("open hoppers on line", null=True, blank=True)
    gondolas = Number("gondolas on line", null=True, blank=True)
    upload = models.ForeignKey(Upload, models.PROTECT, null=True, related_name="+")

    class Meta:
        verbose_name = "week of rail metrics"
        verbose_name_plural = "rail metrics"
        constraints = _once("one_week_a_railroad", "railroad", "week_ending")
        triggers = [never_deleted()]

    def __str__(self) -> str:
        return f"{self.railroad} {self.week_ending}"


class Rating(models.Model):
    """A shipper's rating of a railroad. Its latest in a quarter is the one that counts."""

    railroad = models.ForeignKey(Carrier, models.PROTECT, related_name="ratings")
    source = models.ForeignKey(Company, models.PROTECT, related_name="+")
    date = models.DateField(default=date.today)
    rating = Number(validators=[MinValueValidator(1), MaxValueValidator(5)])
    upload = models.ForeignKey(Upload, models.PROTECT, null=True, editable=False, related_name="+")

    class Meta:
        ordering = ["date", "id"]
        triggers = [append_only()]

    def __str__(self) -> str:
        return f"{self.railroad} by {self.source}"
