from django.db import models

from assessments.access.models import StoredFile
from assessments.access.storage import with_history
from assessments.catalogue.models.stamp import restamps


@with_history("Agency")
class Agency(models.Model):
    """The one agency that this installation serves."""

    name = models.CharField(max_length=80, default="Coalface")
    contact = models.CharField(
        max_length=200, blank=True, help_text="How to reach the editors. Printed on every report."
    )
    appeals_to = models.CharField(
        max_length=200, blank=True, help_text="The independent party that hears appeals."
    )
    logo = models.ForeignKey(StoredFile, models.PROTECT, null=True, blank=True, editable=False)
    simulated = models.BooleanField(default=False, editable=False)

    class Meta:
        verbose_name_plural = "agency"
        triggers = [restamps()]

    def __str__(self) -> str:
        return self.name
