import uuid

from django.contrib.postgres.fields import ArrayField
from django.db import models

from assessments.access.models import User
from reports.models import Edition


class Destination(models.Model):
    """A subscriber's webhook or SFTP server. It is sent what its owner may see at that moment."""

    class Kind(models.TextChoices):
        WEBHOOK = "webhook", "Webhook"
        SFTP = "sftp", "SFTP"

    user = models.ForeignKey(User, models.PROTECT, related_name="destinations")
    kind = models.CharField(max_length=7, choices=Kind)
    name = models.CharField(max_length=60)
    host = models.CharField(max_length=253)
    port = models.PositiveIntegerField()
    username = models.CharField(max_length=100, blank=True)
    folder = models.CharField(max_length=200, blank=True)
    host_key = models.TextField(blank=True)
    # Encrypted: see `vault.py`. A webhook's address is in here, since its path may hold a token.
    sealed = models.TextField(editable=False)
    prices = models.BooleanField(default=True)
    editions = models.BooleanField(default=True)
    # The first day whose daily file it is owed, or none if it takes no daily file.
    daily_from = models.DateField(null=True)
    # Every price up to this id is in a message, or was not its owner's to see.
    cursor = models.BigIntegerField()
    # Why nothing is being sent. Empty while it is running.
    paused = models.CharField(max_length=200, blank=True)
    failures = models.PositiveIntegerField(default=0)
    failing_since = models.DateTimeField(null=True)
    retry_at = models.DateTimeField()
    # One sender has it until then. If that sender dies, another takes over afterwards.
    busy_until = models.DateTimeField()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name

    @property
    def is_webhook(self) -> bool:
        return self.kind == self.Kind.WEBHOOK

    @property
    def server(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"


class Message(models.Model):
    """Something to send. It names its content, which is read only at the moment of sending."""

    class Kind(models.TextChoices):
        RELEASE = "prices.released", "Prices"
        CORRECTION = "prices.corrected", "Correction"
        EDITION = "edition.issued", "Edition"
        WITHDRAWAL = "edition.withdrawn", "Withdrawal"
        DAILY = "daily", "Daily file"
        INCOMPLETE = "daily.incomplete", "Incomplete daily file"
        TEST = "test", "Test"

    class State(models.TextChoices):
        WAITING = "waiting"
        DELIVERED = "delivered"
        DROPPED = "dropped"

    destination = models.ForeignKey(Destination, models.CASCADE, related_name="messages")
    # The `webhook-id`, which is the same on every attempt.
    uid = models.UUIDField(default=uuid.uuid4)
    key = models.CharField(max_length=80, default=uuid.uuid4)
    kind = models.CharField(max_length=20, choices=Kind)
    # The prices whose ids are over the first and up to the second.
    after = models.BigIntegerField(null=True)
    through = models.BigIntegerField(null=True)
    edition = models.ForeignKey(Edition, models.PROTECT, null=True, related_name="+")
    day = models.DateField(null=True)
    state = models.CharField(max_length=9, choices=State, default=State.WAITING)
    created_at = models.DateTimeField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["destination", "key"], name="pushed_once")]
        indexes = [
            models.Index(
                fields=["destination"], condition=models.Q(state="waiting"), name="waiting_pushes"
            )
        ]

    def __str__(self) -> str:
        about = self.edition or (self.day and f"{self.day:%-d %B %Y}")
        if self.through:
            about = f"after cursor {self.after}, up to {self.through}"
        return self.get_kind_display() + (f": {about}" if about else "")

    @property
    def webhook_id(self) -> str:
        return f"msg_{self.uid.hex}"


class Attempt(models.Model):
    """A line of the delivery log. Its words are ours: nothing that the other server says is kept."""

    message = models.ForeignKey(Message, models.CASCADE, related_name="attempts")
    made_at = models.DateTimeField(db_index=True)
    delivered = models.BooleanField()
    outcome = models.CharField(max_length=300)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.outcome


class Attachments(models.Model):
    """The files that a reader wants attached to the mail that announces an edition."""

    user = models.OneToOneField(User, models.PROTECT, related_name="+")
    extensions = ArrayField(models.CharField(max_length=4))

    def __str__(self) -> str:
        return ", ".join(self.extensions)
