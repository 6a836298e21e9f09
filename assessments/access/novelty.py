"""A second person counts for less if someone else could just have made or taken their account."""

from datetime import datetime, timedelta

from assessments.access.models import Event, User

NEW_FOR = timedelta(days=1)
# What a manager can do to someone else's account. Each is an action in the log.
CHANGED_ADDRESS, CHANGED_RIGHTS = "changed an email address", "changed a user's rights"


def caution_about(user: User, now: datetime) -> str:
    """Kept with a signature or an approval. It is empty for a settled account."""
    recent = Event.objects.filter(
        subject=f"user:{user.pk}", occurred_at__range=(now - NEW_FOR, now)
    )
    done = set(recent.values_list("action", flat=True))
    fresh = {
        "password": _is_new(user.password_set_at, now),
        "email address": CHANGED_ADDRESS in done,
        "role": CHANGED_RIGHTS in done,
    }
    parts = ["account"] if _is_new(user.date_joined, now) else [p for p in fresh if fresh[p]]
    if not parts:
        return ""
    return f"{user}'s {' and '.join(parts)} {'were' if parts[1:] else 'was'} under a day old."


def _is_new(moment: datetime | None, now: datetime) -> bool:
    return moment is not None and now - NEW_FOR < moment <= now
