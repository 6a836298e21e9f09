from django.db import models

from assessments.access.models import User
from assessments.access.storage import append_only
from assessments.intake.models.companies import Company
from assessments.intake.models.inputs import Input


class Message(models.Model):
    """Pasted text, kept whole with the inputs that were confirmed from it."""

    text = models.TextField()
    # Of its words, whatever their spacing.
    digest = models.CharField(max_length=64)
    day = models.DateField("heard on")
    recorded_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    recorded_at = models.DateTimeField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["digest", "day"], name="one_message_a_day")]
        triggers = [append_only()]

    def __str__(self) -> str:
        return f"Message {self.pk}"


class Extract(models.Model):
    """The words in a message that an input came from. It hangs on the input's revision 0."""

    message = models.ForeignKey(Message, models.PROTECT, related_name="extracts")
    input = models.ForeignKey(Input, models.PROTECT, related_name="extracts")
    source = models.ForeignKey(Company, models.PROTECT, related_name="+", db_index=False)
    words = models.TextField()
    # The same for the same words on the same day, in whichever paste they come.
    key = models.CharField(max_length=64)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["key", "source"], name="extracted_once")]
        triggers = [append_only()]

    def __str__(self) -> str:
        return f"{self.input} from {self.message}"
