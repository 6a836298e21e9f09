from datetime import time
from functools import cache
from typing import Any
from zoneinfo import ZoneInfo, available_timezones

from django.core.exceptions import ValidationError
from django.db import models

from assessments.access.storage import with_history
from assessments.catalogue.models.stamp import restamps
from assessments.core import clocks
from assessments.core.names import did_you_mean, folded


@cache
def zone_names() -> list[str]:
    return sorted(available_timezones() - {"localtime", "Factory"})


def validate_zone(name: str) -> None:
    if name not in zone_names():
        known = {folded(each.rpartition("/")[2]): each for each in zone_names()}
        hint = did_you_mean(name.rpartition("/")[2], known)
        raise ValidationError(f"{name!r} is not a time zone such as Asia/Kolkata.{hint}")


@with_history("Clock")
class Clock(models.Model):
    """A market's hours. Versions name it by its code."""

    class Opens(models.TextChoices):
        PREVIOUS_CLOSE = "previous-close", "The previous close"
        MIDNIGHT = "midnight", "Midnight that day"

    code = models.SlugField(unique=True)
    zone = models.CharField("time zone", max_length=64, validators=[validate_zone])
    closes = models.TimeField()
    opens = models.CharField(
        "inputs count from", max_length=14, choices=Opens, default=Opens.PREVIOUS_CLOSE
    )
    trading_from = models.TimeField(
        null=True, blank=True, help_text="If deals and quotes have narrower hours than answers."
    )
    trading_to = models.TimeField(null=True, blank=True)
    curves_wait = models.BooleanField(
        "forward curves wait for it",
        default=True,
        help_text="Untick if its markets close too late: a curve then takes their previous prices.",
    )
    number = models.PositiveSmallIntegerField(unique=True, editable=False)

    class Meta:
        ordering = ["number"]
        triggers = [restamps()]

    def __str__(self) -> str:
        return self.code

    def save(self, *args: Any, **options: Any) -> None:
        if self.number is None:
            self.number = STANDARD_NUMBERS.get(self.code) or 1 + max(
                *STANDARD_NUMBERS.values(), *Clock.objects.values_list("number", flat=True)
            )
        super().save(*args, **options)

    def clean(self) -> None:
        if (self.trading_from is None) != (self.trading_to is None):
            raise ValidationError("Give both ends of the trading hours, or neither.")
        if self.trading and self.closes and not self.trading[0] < self.trading[1] <= self.closes:
            raise ValidationError("Trading starts before it ends, and ends by the close.")

    @property
    def trading(self) -> tuple[time, time] | None:
        if self.trading_from is None or self.trading_to is None:
            return None
        return self.trading_from, self.trading_to

    def hours(self) -> clocks.Clock:
        terms = (self.closes, self.opens == self.Opens.PREVIOUS_CLOSE, self.trading)
        words = clocks.hours_in_words(self.zone, *terms)
        return clocks.Clock(words, ZoneInfo(self.zone), *terms, self.curves_wait, self.number)


# Subscribers' loaders key on these in the daily file, so no other clock takes one.
STANDARD_NUMBERS = {code: number for number, code in enumerate(clocks.CLOCKS, start=1)}
