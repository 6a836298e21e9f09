from django.db import models

from assessments.access.storage import with_history
from assessments.catalogue.models.stamp import restamps


@with_history("Calendar")
class Calendar(models.Model):
    code = models.SlugField(unique=True)
    name = models.CharField(max_length=100)
    first_year = models.PositiveSmallIntegerField()
    last_year = models.PositiveSmallIntegerField(
        help_text="Raise this only after listing that year's holidays."
    )

    class Meta:
        ordering = ["code"]
        triggers = [restamps()]

    def __str__(self) -> str:
        return self.code


@with_history("Holiday")
class Holiday(models.Model):
    calendar = models.ForeignKey(Calendar, models.PROTECT, related_name="holidays")
    date = models.DateField()
    name = models.CharField(max_length=120)

    class Meta:
        ordering = ["date"]
        constraints = [
            models.UniqueConstraint(fields=["calendar", "date"], name="one_holiday_a_day")
        ]
        triggers = [restamps()]

    def __str__(self) -> str:
        return f"{self.date} {self.name}"
