from django.db import models

from assessments.access.models import StoredFile, User
from assessments.access.storage import never_deleted
from assessments.intake.models.companies import Company


class Upload(models.Model):
    """A file as it arrived, how it was read, and what came of it."""

    class State(models.TextChoices):
        CHECKING = "checking"
        REFUSED = "refused"
        READY = "ready", "Ready to confirm"
        STORING = "storing"
        DONE = "done", "Imported"

    kind = models.CharField(max_length=20)
    name = models.CharField(max_length=255)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    options = models.JSONField(default=dict)
    uploaded_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    uploaded_at = models.DateTimeField()
    state = models.CharField(max_length=10, choices=State, default=State.CHECKING)
    # Counts each check and confirmation, so that a late worker or an old page can be told apart.
    turn = models.PositiveIntegerField(default=0)
    progress = models.PositiveSmallIntegerField(default=0)
    summary = models.JSONField(default=dict)
    problem_list = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["-id"]
        verbose_name = "imported file"
        triggers = [never_deleted()]

    def __str__(self) -> str:
        return self.name


class SavedMapping(models.Model):
    """How one sender lays out one kind of file."""

    sender = models.ForeignKey(Company, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=20)
    options = models.JSONField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["sender", "kind"], name="one_mapping_a_sender")
        ]

    def __str__(self) -> str:
        return f"{self.kind} from {self.sender}"
