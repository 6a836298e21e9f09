from django.contrib.postgres.fields import ArrayField
from django.db import models

from assessments.access.models import StoredFile
from assessments.access.storage import with_history
from assessments.catalogue.models.clocks import validate_zone
from assessments.catalogue.models.stamp import restamps


@with_history("Agency")
class Agency(models.Model):
    """The one agency that this installation serves."""

    class Rulebook(models.TextChoices):
        STANDARD = "standard"
        OWN = "own"

    name = models.CharField(max_length=80, default="Coalface")
    zone = models.CharField(
        "time zone",
        max_length=64,
        default="Europe/London",
        validators=[validate_zone],
        help_text="For times on pages, entitlements' days and deadlines. A close keeps its clock's.",
    )
    contact = models.CharField(
        max_length=200, blank=True, help_text="How to reach the editors. Printed on every report."
    )
    appeals_to = models.CharField(
        max_length=200, blank=True, help_text="The independent party that hears appeals."
    )
    logo = models.ForeignKey(StoredFile, models.PROTECT, null=True, blank=True, editable=False)
    simulated = models.BooleanField(default=False, editable=False)
    # What it was set up from; blank until that is chosen. `setup` keeps to the choice.
    rulebook = models.CharField(max_length=10, choices=Rulebook, blank=True, editable=False)
    # Those chosen from the standard catalogue; none stands for all.
    standard_groups = ArrayField(models.SlugField(), default=list, blank=True, editable=False)

    class Meta:
        verbose_name_plural = "agency"
        triggers = [restamps()]

    def __str__(self) -> str:
        return self.name
