import secrets
import sys
from argparse import ArgumentParser
from typing import Any

from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import transaction

from assessments.access.actors import COMMAND_LINE
from assessments.access.models import User
from assessments.access.roles import Role
from assessments.catalogue.markets import catalogue
from assessments.core.errors import Refusal
from assessments.intake.imports.plans import Context
from assessments.intake.models import Contact
from portal.accounts import keys, people
from portal.management import base


class Command(base.Command):
    help = "Add a user, and print their password."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name")
        parser.add_argument("--role", required=True, choices=Role.values)
        parser.add_argument(
            "--all-markets", action="store_true", help="Authorise or entitle for everything."
        )
        parser.add_argument(
            "--market",
            action="append",
            default=[],
            help="Authorise a reporter for this one. Repeatable.",
        )
        parser.add_argument("--company", help="The company that a contributor submits for.")
        parser.add_argument("--email", default="")
        parser.add_argument(
            "--password-stdin",
            action="store_true",
            help="Read the password, instead of making one.",
        )
        parser.add_argument("--api-key", action="store_true", help="Print a key as the last line.")

    @transaction.atomic
    def handle(self, *, name: str, role: str, password_stdin: bool, **options: Any) -> None:
        password = (
            sys.stdin.readline().rstrip("\r\n") if password_stdin else secrets.token_urlsafe(15)
        )
        try:
            validate_password(password)
        except ValidationError as error:
            raise Refusal(" ".join(error.messages)) from None
        details = {"email": options["email"], "all_markets": options["all_markets"]}
        user = people.add_user(
            actor=COMMAND_LINE, username=name, role=role, password=password, now=self.now, **details
        )
        for code in options["market"]:
            if role != Role.REPORTER:
                raise Refusal(
                    "--market is for a reporter. Entitle subscribers under Organisations in the admin."
                )
            user.authorisations.get_or_create(market_id=catalogue()[code].id)
        self._link_contributor(user, options["company"])
        self.say(f"Added the {role} {name}.")
        if not password_stdin:
            self.stdout.write(f"Password: {password}")
        if options["api_key"]:
            self.stdout.write(
                keys.create(
                    actor=COMMAND_LINE, user=user, name="From the command line", now=self.now
                )
            )

    def _link_contributor(self, user: User, name: str | None) -> None:
        if user.role != Role.CONTRIBUTOR:
            if name:
                raise Refusal("--company is for a contributor.")
        elif not name:
            self.say(
                "They can submit once they are a company's contact: use --company, or the company's page."
            )
        else:
            try:
                company = Context(COMMAND_LINE, self.now).company(name)
            except ValueError as error:
                raise Refusal(f"{name!r}: {error}") from None
            details = {"login": user, "office": Contact.Office.BACK, "email": user.email}
            Contact.objects.update_or_create(company=company, name=user.username, defaults=details)
