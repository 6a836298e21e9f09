from django.db import models


class Job(models.Model):
    """A piece of background work. The row is the truth; a Celery message is only a nudge."""

    class State(models.TextChoices):
        PENDING = "pending"
        DONE = "done"
        FAILED = "failed"

    kind = models.CharField(max_length=40)
    key = models.CharField(max_length=250, help_text="Asking twice with one key makes one job.")
    arguments = models.JSONField(default=dict)
    state = models.CharField(max_length=10, choices=State, default=State.PENDING)
    attempts = models.PositiveSmallIntegerField(default=0)
    error = models.TextField(blank=True)
    created_at = models.DateTimeField()
    retry_at = models.DateTimeField()
    finished_at = models.DateTimeField(null=True, blank=True)
    # The messages sent since a worker last took the job up, and when the latest was.
    nudges = models.PositiveIntegerField(default=0, db_default=0, editable=False)
    nudged_at = models.DateTimeField(null=True, editable=False)

    class Meta:
        ordering = ["-id"]
        constraints = [models.UniqueConstraint(fields=["kind", "key"], name="one_job_a_key")]
        indexes = [
            models.Index(
                fields=["retry_at"], condition=models.Q(state="pending"), name="pending_jobs"
            )
        ]

    def __str__(self) -> str:
        return f"{self.kind} {self.key}"


class Bookmark(models.Model):
    """How far a recurring task has got: a place in the ledger's feed, or a time."""

    name = models.CharField(max_length=60, primary_key=True)
    position = models.BigIntegerField(default=0)
    marked_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return self.name
