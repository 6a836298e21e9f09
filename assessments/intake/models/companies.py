from typing import Any

from django.contrib.postgres.fields import ArrayField
from django.core.exceptions import ValidationError
from django.db import models

from assessments.access.models import User
from assessments.access.storage import never_deleted, with_history
from assessments.core.inputs import Party
from assessments.core.names import folded


@with_history("Company")
class Company(models.Model):
    class Type(models.TextChoices):
        PRODUCER = "producer"
        CONSUMER = "consumer"
        TRADER = "trader"
        BROKER = "broker"
        CARRIER = "carrier"

    name = models.CharField(max_length=200)
    key = models.TextField(unique=True, editable=False)
    type = models.CharField(max_length=10, choices=Type)
    group = models.CharField(
        max_length=200, blank=True, help_text="Companies with the same group are affiliates."
    )
    aliases = ArrayField(
        models.CharField(max_length=200),
        default=list,
        blank=True,
        help_text="Other names accepted in files, separated by commas.",
    )
    may_be_named = models.BooleanField(
        default=False, help_text="A published deal names its parties only if both allow it."
    )

    class Meta:
        ordering = ["name"]
        verbose_name_plural = "companies"
        triggers = [never_deleted()]

    def __str__(self) -> str:
        return self.name

    def save(self, *args: Any, **options: Any) -> None:
        self.key = folded(self.name)
        super().save(*args, **options)

    def clean(self) -> None:
        names = {folded(name) for name in (self.name, *(self.aliases or ()))}
        for other in Company.objects.exclude(pk=self.pk):
            if names & {other.key, *map(folded, other.aliases)}:
                raise ValidationError(f"{other} already goes by that name or alias.")

    def party(self) -> Party:
        return Party(self.pk, self.name, self.type, self.group)


@with_history("Contact")
class Contact(models.Model):
    class Office(models.TextChoices):
        FRONT = "front", "Front office"
        BACK = "back", "Back office"

    company = models.ForeignKey(Company, models.PROTECT, related_name="contacts")
    name = models.CharField(max_length=200)
    office = models.CharField(max_length=5, choices=Office, default=Office.FRONT)
    authorised = models.BooleanField("authorised to submit", default=True)
    email = models.EmailField(blank=True)
    phone = models.CharField(max_length=40, blank=True)
    login = models.OneToOneField(
        User,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="contact",
        limit_choices_to={"role": "contributor"},
        help_text="A contributor's account, if they submit for themselves.",
    )

    class Meta:
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(fields=["company", "name"], name="one_contact_a_name")
        ]
        triggers = [never_deleted()]

    def __str__(self) -> str:
        return self.name
