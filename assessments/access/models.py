from typing import Any, ClassVar

import pghistory
from django.contrib.auth.models import AbstractUser, UserManager
from django.db import models
from django.utils import timezone

from assessments.access.roles import STAFF, Role
from assessments.access.storage import StoredFile, append_only, never_deleted

__all__ = ["Event", "StoredFile", "User"]


class Users(UserManager["User"]):
    def create_superuser(self, *args: Any, **fields: Any) -> "User":
        return super().create_superuser(*args, **{"role": Role.MANAGER, **fields})


@pghistory.track(
    fields=["username", "email", "role", "all_markets", "is_active", "password_set_at"],
    model_name="UserHistory",
)
class User(AbstractUser):
    """Rights come from the role alone. A person who leaves is deactivated, never deleted."""

    role = models.CharField(max_length=20, choices=Role, default=Role.SUBSCRIBER)
    all_markets = models.BooleanField(
        default=False,
        help_text="A reporter is authorised for, and a subscriber entitled to, everything.",
    )
    password_set_at = models.DateTimeField(null=True, editable=False)

    objects: ClassVar[Users] = Users()

    class Meta:
        ordering = ["username"]
        triggers = [never_deleted()]

    def __str__(self) -> str:
        return self.username

    def save(self, *args: Any, **options: Any) -> None:
        self.is_staff = self.role in STAFF
        # Django holds a newly given password here until it is saved, but not one hashed anew.
        if getattr(self, "_password", None) is not None:
            self.password_set_at = timezone.now()
        super().save(*args, **options)


class Event(models.Model):
    """Who did what, and when. It stands alone: the subject is a key, not a foreign key."""

    occurred_at = models.DateTimeField()
    user = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    channel = models.CharField(max_length=20)
    action = models.CharField(max_length=40)
    subject = models.CharField(max_length=200, db_index=True)
    detail = models.TextField(blank=True)

    class Meta:
        ordering = ["-id"]
        triggers = [append_only()]

    def __str__(self) -> str:
        return f"{self.action}: {self.subject}"
