import pgtrigger
from django.contrib.postgres.fields import ArrayField
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models

from assessments.access.models import User
from assessments.access.storage import never_deleted


class Approval(models.Model):
    """A change that one person asks for, and that is made only when another agrees."""

    class State(models.TextChoices):
        PROPOSED = "proposed"
        APPROVED = "approved"
        DECLINED = "declined"

    kind = models.CharField(max_length=30)
    title = models.CharField(max_length=300)
    # For people: each thing that changes, with its old and its new value.
    differences = models.JSONField(default=list)
    # For the function that makes a change of this kind.
    payload = models.JSONField(default=dict, encoder=DjangoJSONEncoder)
    # The series that it bears on. Nobody with a conflict in one of them may ask or agree.
    codes = ArrayField(models.CharField(max_length=100), default=list)
    reason = models.TextField(blank=True)

    state = models.CharField(max_length=10, choices=State, default=State.PROPOSED)
    proposed_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    proposed_at = models.DateTimeField()
    decided_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    decided_at = models.DateTimeField(null=True)
    decision = models.TextField(blank=True)

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.CheckConstraint(
                name="nobody_agrees_with_themselves",
                condition=~models.Q(state="approved", decided_by=models.F("proposed_by")),
            )
        ]
        triggers = [
            never_deleted(),
            pgtrigger.Protect(
                name="decided_once",
                operation=pgtrigger.Update,
                condition=~pgtrigger.Q(old__state="proposed"),
            ),
        ]

    def __str__(self) -> str:
        return self.title

    @property
    def subject(self) -> str:
        return f"approval:{self.pk}"
