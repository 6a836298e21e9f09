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
from assessments.access.roles import MANAGERS, SALES, Role
from assessments.catalogue.markets import catalogue
from assessments.core.errors import Refusal
from assessments.jobs.mail import send_once
from portal.models import Membership, Organisation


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


def send_password_link(user: User, subject: str, now: datetime) -> None:
    token = default_token_generator.make_token(user)
    path = reverse("portal:set-password", args=[urlsafe_base64_encode(force_bytes(user.pk)), token])
    body = f"Your user name is {user.username}. This link sets your password; it works once, for three days."
    send_once(f"password:{user.pk} {now:%Y-%m-%dT%H:%M}", [user.email], subject, body, now, path)
