"""Who is acting. Every service takes an actor and checks its rights itself."""

from dataclasses import dataclass, field
from datetime import datetime

from django.http import HttpRequest

from assessments.access.models import Event, User
from assessments.access.roles import Role, Roles
from assessments.core.errors import Forbidden, Refusal


@dataclass(frozen=True)
class Actor:
    """With no user, the actor is the installation itself, which may do all that needs no name."""

    user: User | None
    channel: str
    # The questions that this person has said yes to: see `confirmations.py`.
    confirmed: frozenset[str] = field(default=frozenset(), compare=False)

    def __str__(self) -> str:
        return self.user.username if self.user else self.channel

    def may(self, roles: Roles) -> bool:
        return self.user is None or (self.user.is_active and self.user.role in roles)

    def require(self, roles: Roles, to: str) -> None:
        if not self.may(roles):
            needed = " or ".join(role for role in Role.values if role in roles)
            raise Forbidden(f"{self} may not {to}: that takes an active {needed}.")

    def person(self, roles: Roles, to: str) -> User:
        """The user, for a step that someone must answer for by name."""
        if self.user is None:
            raise Forbidden(f"It takes a named user to {to}.")
        self.require(roles, to)
        return self.user

    def event(self, action: str, subject: str, now: datetime, detail: str = "") -> Event:
        return Event(
            occurred_at=now,
            user=self.user,
            channel=self.channel,
            action=action,
            subject=subject,
            detail=detail,
        )

    def record(self, action: str, subject: str, now: datetime, detail: str = "") -> None:
        self.event(action, subject, now, detail).save()


COMMAND_LINE = Actor(None, "command line")
SCHEDULE = Actor(None, "schedule")


def user_of(request: HttpRequest) -> User:
    if not isinstance(request.user, User):
        raise Forbidden("Log in first.")
    return request.user


def actor_of(request: HttpRequest) -> Actor:
    return Actor(user_of(request), "web", frozenset(request.POST.getlist("confirmed")))


def named(username: str, *confirmed: str) -> Actor:
    """A user acting from the command line."""
    user = User.objects.filter(username=username).first()
    if user is None:
        raise Refusal(f"There is no user {username!r}. Add one with add_user.")
    return Actor(user, COMMAND_LINE.channel, frozenset(confirmed))


def required(text: str, what: str) -> str:
    if not text.strip():
        raise Refusal(f"Give {what}.")
    return text.strip()
