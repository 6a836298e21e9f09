from django.contrib.postgres.fields import ArrayField
from django.contrib.postgres.indexes import GinIndex
from django.db import models

from assessments.access.models import StoredFile, User
from assessments.access.storage import append_only, never_deleted, with_history
from assessments.approvals.models import Approval
from assessments.catalogue.models import Series


@with_history("Report")
class Report(models.Model):
    """A publication. Until its layout is edited, it has the one under its code in data/reports.yaml."""

    code = models.SlugField(unique=True, editable=False)
    name = models.CharField(max_length=100)
    # JSON as text, since jsonb would reorder a table's columns.
    layout = models.TextField(blank=True, default="", editable=False)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name


class Copy(models.Model):
    """What the editors write for one day's report, until it is issued."""

    report = models.ForeignKey(Report, models.PROTECT, related_name="+")
    date = models.DateField()
    commentary = models.TextField(blank=True)
    news = models.TextField(blank=True)
    revision = models.PositiveIntegerField(default=0)
    edited_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    previews_asked = models.PositiveIntegerField(default=0)
    previews_done = models.PositiveIntegerField(default=0)
    preview = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["report", "date"], name="one_copy_a_day")]

    def __str__(self) -> str:
        return f"{self.report} {self.date}"


class Edition(models.Model):
    """An issued report, with its own copy of the facts. A correction adds the next version."""

    class Occasion(models.TextChoices):
        USUAL = "", "First issued, or corrected"
        LATE = "late", "Reissued with the prices as they then stood"
        MENDED = "mended", "Text mended"

    report = models.ForeignKey(Report, models.PROTECT, related_name="editions")
    date = models.DateField()
    version = models.PositiveSmallIntegerField(default=1)
    occasion = models.CharField(
        max_length=6, choices=Occasion, blank=True, db_default="", default=""
    )
    content = models.TextField()
    # The ledger's last release when this version was made.
    release = models.BigIntegerField()
    # Every price that it shows, or that a change or a mean in it was worked from.
    prices = ArrayField(models.BigIntegerField())
    issued_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    issued_at = models.DateTimeField()

    class Meta:
        ordering = ["-date", "report_id", "-version"]
        constraints = [
            models.UniqueConstraint(fields=["report", "date", "version"], name="issued_once")
        ]
        indexes = [GinIndex(fields=["prices"], name="editions_by_price")]
        triggers = [append_only()]

    def __str__(self) -> str:
        return f"{self.report}, {self.date:%-d %B %Y}" + (
            f", version {self.version}" if self.version > 1 else ""
        )

    def file_name(self, extension: str) -> str:
        return (
            f"{self.report.code}-{self.date}"
            + (f"-v{self.version}" if self.version > 1 else "")
            + f".{extension}"
        )


class Withdrawal(models.Model):
    """The version stays on record. If it is `closed`, only the desk and auditors may read it."""

    edition = models.ForeignKey(Edition, models.PROTECT, related_name="withdrawals")
    reason = models.TextField()
    closed = models.BooleanField()
    approval = models.ForeignKey(Approval, models.PROTECT, related_name="+")
    withdrawn_at = models.DateTimeField()

    class Meta:
        ordering = ["id"]
        triggers = [append_only()]

    def __str__(self) -> str:
        return f"Withdrawal of {self.edition}"


class EditionFile(models.Model):
    edition = models.ForeignKey(Edition, models.PROTECT, related_name="files")
    extension = models.CharField(max_length=4)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["edition", "extension"], name="rendered_once")
        ]
        triggers = [append_only()]

    def __str__(self) -> str:
        return self.edition.file_name(self.extension)


class EvidencePack(models.Model):
    series = models.ForeignKey(Series, models.PROTECT, related_name="+")
    first = models.DateField()
    last = models.DateField()
    asked_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    asked_at = models.DateTimeField()
    file = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["-id"]
        triggers = [never_deleted()]

    def __str__(self) -> str:
        return f"{self.series} {self.first} to {self.last}"
