import secrets
from argparse import ArgumentParser
from typing import Any

from axes.utils import reset
from django_otp.plugins.otp_totp.models import TOTPDevice

from assessments.access.actors import COMMAND_LINE, named
from portal.accounts import people
from portal.management import base


class Command(base.Command):
    help = "Lift a user's lockout, remove their second factor, and print a new password."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name")

    def handle(self, *, name: str, **options: Any) -> None:
        user, password = named(name).user, secrets.token_urlsafe(15)
        assert user is not None
        user.set_password(password)
        user.save()
        TOTPDevice.objects.filter(user=user).delete()
        reset(username=name)
        COMMAND_LINE.record("reset a login", f"user:{user.pk}", self.now, name)
        people.note_new_password(COMMAND_LINE, user, "from the command line", self.now)
        self.stdout.write(f"Password: {password}")
