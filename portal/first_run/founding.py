"""The one-time link, and what it makes: the agency, its catalogue and its first two people."""

from collections.abc import Collection
from datetime import datetime, timedelta
from typing import Any

from django.core import signing
from django.db import transaction

from assessments.access.actors import Actor
from assessments.access.models import User
from assessments.access.roles import MANAGERS, STAFF, Role
from assessments.access.storage import lock
from assessments.catalogue.models import Agency
from assessments.core.errors import Refusal
from portal.accounts import people
from portal.operations import installation
from portal.rulebooks.reading import Rulebook

LINK_LASTS = timedelta(days=1)
_SALT = "first run"


def link() -> str:
    """Not by `reverse`, which would load every page into the process that only starts the others."""
    return f"/first-run/{signing.dumps('', salt=_SALT)}/"


def is_open(token: str) -> bool:
    """The first user to exist ends every link, and users are never deleted."""
    try:
        signing.loads(token, salt=_SALT, max_age=LINK_LASTS)
    except signing.BadSignature:
        return False
    return not User.objects.exists()


@transaction.atomic
def found(
    *,
    token: str,
    agency: dict[str, Any],
    manager: dict[str, Any],
    book: Rulebook | None,
    groups: Collection[str],
    now: datetime,
) -> User:
    """All or nothing. `book` is None if `setup` has already given it a catalogue."""
    lock("setup")
    if not is_open(token):
        raise Refusal("This link has been used, or has expired.")
    Agency.objects.get_or_create(pk=1)
    if book is not None and installation.is_new():
        installation.start_with(book, groups)
    Agency.objects.update(**agency)
    return people.add_user(actor=Actor(None, "first run"), role=Role.MANAGER, now=now, **manager)


def is_alone(user: User) -> bool:
    return not User.objects.filter(role__in=STAFF).exclude(pk=user.pk).exists()


@transaction.atomic
def add_second_person(*, actor: Actor, username: str, email: str, now: datetime) -> str:
    """Returns the link that sets their password, since mail may not work yet.

    A manager is given such a link only this once. Any later one goes by mail alone.
    """
    lock("setup")
    if not is_alone(actor.person(MANAGERS, "add the second person")):
        raise Refusal("There is a second person already. Add others under Users.")
    user = people.add_user(actor=actor, username=username, email=email, role=Role.EDITOR, now=now)
    actor.record("was shown a password link", f"user:{user.pk}", now, username)
    return people.password_path(user)
