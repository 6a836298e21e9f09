"""Add and invite users, and send the links that set a password."""

from datetime import datetime

from django.contrib.auth.tokens import default_token_generator
from django.core.exceptions import ValidationError
from django.db import transaction
from django.urls import reverse
from django.utils.encoding import force_bytes
from django.utils.http import urlsafe_base64_encode

from assessments.access.actors import Actor
from assessments.access.models import User
from assessments.access.novelty import CHANGED_ADDRESS, CHANGED_RIGHTS
from assessments.access.roles import MANAGERS, SALES, Role
from assessments.catalogue.markets import catalogue
from assessments.core.errors import Refusal
from assessments.jobs.mail import send_once
from portal.models import Membership, Organisation

_IF_UNEXPECTED = "If you did not expect this, tell the agency at once."


@transaction.atomic
def add_user(
    *,
    actor: Actor,
    username: str,
    role: str,
    now: datetime,
    password: str | None = None,
    email: str = "",
    all_markets: bool = False,
) -> User:
    plain_subscriber = role == Role.SUBSCRIBER and not all_markets
    actor.require(SALES if plain_subscriber else MANAGERS, f"add a {role}")
    if User.objects.filter(username__iexact=username).exists():
        raise Refusal(f"There is already a user {username!r}.")
    user = User(username=username, email=email, role=role, all_markets=all_markets)
    user.set_password(password)
    try:
        user.full_clean()
    except ValidationError as error:
        raise Refusal(" ".join(error.messages)) from None
    user.save()
    actor.record(f"added a {role}", f"user:{user.pk}", now, username)
    return user


@transaction.atomic
def invite(*, actor: Actor, organisation: Organisation, email: str, now: datetime) -> User:
    """Inviting a member again sends them a new link."""
    actor.require(SALES, "invite a subscriber")
    user = User.objects.filter(
        username__iexact=email, membership__organisation=organisation
    ).first()
    if user is None:
        user = add_user(
            actor=actor, username=email.lower(), email=email, role=Role.SUBSCRIBER, now=now
        )
        Membership.objects.create(user=user, organisation=organisation)
    send_password_link(user, f"You are invited to {catalogue().agency.name}", now)
    return user


@transaction.atomic
def change(*, actor: Actor, user: User, now: datetime) -> None:
    """`user` holds the new details. The old address is told too, since a link goes to the new."""
    actor.require(MANAGERS, "change a user")
    old = User.objects.select_for_update().get(pk=user.pk)
    user.save()
    watched = {
        CHANGED_ADDRESS: ("email",),
        CHANGED_RIGHTS: ("role", "all_markets", "is_active"),
        "renamed a user": ("username",),
    }
    for action, names in watched.items():
        said = "; ".join(
            f"{name.replace('_', ' ')}: {getattr(old, name)} → {getattr(user, name)}"
            for name in names
            if getattr(old, name) != getattr(user, name)
        )
        if said:
            actor.record(action, f"user:{user.pk}", now, f"{old}. {said}")
            body = f"{actor} changed the account {old}. {said}. {_IF_UNEXPECTED}"
            key = f"account:{user.pk} {names[0]} {now}"
            send_once(key, [old.email, user.email], "Your account was changed", body, now)


@transaction.atomic
def reset_password(*, actor: Actor, user: User, now: datetime) -> None:
    """All that a manager can do about a password. The old one works until the link is used."""
    actor.require(MANAGERS, "send a password link")
    if not (user.email and user.is_active):
        raise Refusal(
            f"No link can be sent: {user} must be active, and have an email address. "
            "Without mail, the operator can run reset_login."
        )
    actor.record("sent a password link", f"user:{user.pk}", now, f"{user}, at {user.email}")
    send_password_link(user, f"{actor} has sent you a link to set your password", now)


def note_new_password(actor: Actor, user: User, how: str, now: datetime) -> None:
    actor.record("set a password", f"user:{user.pk}", now, f"{user}, {how}")
    body = f"The password of {user} was set {how}. {_IF_UNEXPECTED}"
    send_once(f"password-set:{user.pk} {now}", [user.email], "Your password was set", body, now)


def password_path(user: User) -> str:
    token = default_token_generator.make_token(user)
    return reverse("portal:set-password", args=[urlsafe_base64_encode(force_bytes(user.pk)), token])


def send_password_link(user: User, subject: str, now: datetime) -> None:
    path = password_path(user)
    body = f"Your user name is {user.username}. This link sets your password; it works once, for three days."
    send_once(f"password:{user.pk} {now:%Y-%m-%dT%H:%M}", [user.email], subject, body, now, path)
