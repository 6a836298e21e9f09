from django.contrib.postgres.fields import ArrayField
from django.core.exceptions import ValidationError
from django.db import models

from assessments.access.storage import with_history
from assessments.catalogue.models.stamp import restamps
from assessments.core.calendars import WEEKDAY_NAMES, WEEKDAYS


def usual_weekend() -> list[str]:
    return ["sat", "sun"]


@with_history("Calendar")
class Calendar(models.Model):
    code = models.SlugField(unique=True)
    name = models.CharField(max_length=100)
    first_year = models.PositiveSmallIntegerField()
    last_year = models.PositiveSmallIntegerField(
        help_text="Raise this only after listing that year's holidays."
    )
    weekend = ArrayField(
        models.CharField(max_length=3, choices=list(zip(WEEKDAYS, WEEKDAY_NAMES, strict=True))),
        default=usual_weekend,
        blank=True,
    )
    country = models.CharField(
        max_length=3, blank=True, help_text="Start from its public holidays: a code such as IN."
    )
    subdivision = models.CharField(
        max_length=40, blank=True, help_text="A part of that country, such as WB."
    )
    exchange = models.CharField(
        max_length=10, blank=True, help_text="Or start from an exchange's closures, such as NYSE."
    )

    class Meta:
        ordering = ["code"]
        triggers = [restamps()]

    def __str__(self) -> str:
        return self.code

    def clean(self) -> None:
        first, last = self.first_year, self.last_year
        if first is not None and last is not None and not 1900 <= first <= last < 2100:
            wrong = "last_year" if 1900 <= first < 2100 else "first_year"
            raise ValidationError(
                {wrong: "Give years from 1900 to 2099, the last not before the first."}
            )
        if len(self.weekend_days) == len(WEEKDAYS):
            raise ValidationError("The weekend cannot be the whole week.")

    @property
    def weekend_days(self) -> frozenset[int]:
        return frozenset(number for number, day in enumerate(WEEKDAYS) if day in self.weekend)


@with_history("Holiday")
class Holiday(models.Model):
    calendar = models.ForeignKey(Calendar, models.PROTECT, related_name="holidays")
    date = models.DateField()
    name = models.CharField(max_length=120)
    worked = models.BooleanField(
        default=False, help_text="No holiday, but a day of the weekend that is worked all the same."
    )

    class Meta:
        ordering = ["date"]
        constraints = [
            models.UniqueConstraint(fields=["calendar", "date"], name="one_holiday_a_day")
        ]
        triggers = [restamps()]

    def __str__(self) -> str:
        return f"{self.date} {self.name}"
