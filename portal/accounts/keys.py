"""API keys. A key is long and random, so a fast hash is enough to keep it."""

import hashlib
import secrets
from datetime import datetime

from django.db import connection

from assessments.access.actors import Actor
from assessments.access.models import User
from assessments.access.roles import MANAGERS, SALES, STAFF
from portal.models import ApiKey


def create(*, actor: Actor, user: User, name: str, now: datetime) -> str:
    """Returns the key itself, which is never to be had again."""
    if actor.user != user:
        actor.require(MANAGERS, "make another user's key")
    key = f"cf_{secrets.token_urlsafe(32)}"
    made = ApiKey.objects.create(
        user=user,
        name=name.strip()[:60] or "Key",
        hint=key[:9],
        sha256=_hashed(key),
        created_at=now,
    )
    actor.record("made an API key", f"user:{user.pk}", now, str(made))
    return key


def revoke(*, actor: Actor, key: ApiKey, now: datetime) -> None:
    if actor.user != key.user:
        actor.require(MANAGERS if key.user.role in STAFF else SALES, "revoke another user's key")
    if ApiKey.objects.filter(pk=key.pk, revoked_at=None).update(revoked_at=now):
        actor.record("revoked an API key", f"user:{key.user_id}", now, str(key))


def owner_of(key: str) -> User | None:
    # Every API request asks this, and the ORM takes longer to write the query than to run it.
    names = [field.attname for field in User._meta.concrete_fields]
    with connection.cursor() as cursor:
        cursor.execute(
            f"""SELECT u.{", u.".join(names)}
            FROM access_user AS u JOIN portal_apikey AS k ON k.user_id = u.id
            WHERE k.sha256 = %s AND k.revoked_at IS NULL AND u.is_active""",
            [_hashed(key)],
        )
        row = cursor.fetchone()
    return User.from_db(connection.alias, names, row) if row else None


def _hashed(key: str) -> str:
    return hashlib.sha256(key.encode()).hexdigest()
