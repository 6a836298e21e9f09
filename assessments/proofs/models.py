from django.db import models

from assessments.access.storage import append_only


class Key(models.Model):
    """The public half of a signing key. The newest is the one in force, and the first began the log."""

    verifier = models.TextField(unique=True)
    added_at = models.DateTimeField()

    class Meta:
        ordering = ["id"]
        triggers = [append_only()]

    def __str__(self) -> str:
        return self.verifier


class Leaf(models.Model):
    """A price's text is made again from its row when it is needed. A file's is kept."""

    index = models.BigIntegerField(primary_key=True)
    # No foreign keys: their checks would double the time of taking in a ledger, and `verify` does more.
    price = models.BigIntegerField(null=True, unique=True)
    file = models.BigIntegerField(null=True)
    salt = models.BinaryField()
    hash = models.BinaryField()
    text = models.TextField(blank=True, db_default="")

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["file"], condition=models.Q(file__isnull=False), name="one_leaf_a_file"
            )
        ]
        triggers = [append_only()]

    def __str__(self) -> str:
        return f"Leaf {self.index}"


class Node(models.Model):
    """A whole subtree's hash. The lowest ones are not kept, since a few leaves give them."""

    # Its place among those of its height, times 64, plus that height.
    key = models.BigIntegerField(primary_key=True)
    hash = models.BinaryField()

    class Meta:
        triggers = [append_only()]

    def __str__(self) -> str:
        return f"Node {self.key}"


class Checkpoint(models.Model):
    size = models.BigIntegerField()
    # Every price up to and including this release's is under it.
    release = models.BigIntegerField(db_index=True)
    note = models.TextField()
    signed_at = models.DateTimeField()

    class Meta:
        ordering = ["id"]
        triggers = [append_only()]

    def __str__(self) -> str:
        return f"Checkpoint at {self.size:,} leaves"

    @classmethod
    def signed_size(cls) -> int:
        return cls.objects.values_list("size", flat=True).last() or 0


class Fork(models.Model):
    """A checkpoint that was signed and that the log no longer follows from, as after a restore."""

    abandoned = models.TextField()
    size = models.BigIntegerField()
    reason = models.TextField()
    declared_at = models.DateTimeField()

    class Meta:
        ordering = ["id"]
        triggers = [append_only()]

    def __str__(self) -> str:
        return f"Fork at {self.size:,} leaves"
