import os
from argparse import ArgumentParser
from typing import Any

from assessments.access.models import User
from assessments.core.errors import Refusal
from assessments.jobs.queue import QUEUES
from portal.first_run import founding
from portal.management import base
from portal.operations import installation, stack
from portal.transparency.taking_in import take_in


class Command(base.Command):
    help = "Set up, then run the web server, a worker and the scheduler until Ctrl-C."
    needs_setup = False
    address = ""

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=int, help="Without it, the first free port from 8000.")
        parser.add_argument("--host", default="127.0.0.1")
        parser.add_argument(
            "--only", action="append", choices=stack.PARTS, help="Run just this part. Repeatable."
        )
        parser.add_argument(
            "--queues",
            default=",".join(QUEUES),
            help="What the workers take. PDFs are on pdf, and mail on delivery, which comes with celery.",
        )

    def handle(self, *, host: str, only: list[str] | None, queues: str, **options: Any) -> None:
        if not set(queues.split(",")) <= set(QUEUES):
            raise Refusal(f"--queues takes one or more of {','.join(QUEUES)}.")
        parts = only or list(stack.PARTS)
        port = stack.choose_port(host, options["port"]) if "web" in parts else stack.DEFAULT_PORT
        address = self.address = (
            os.environ.get("COALFACE_SITE_URL") or f"http://{host}:{port}"
        ).rstrip("/")
        greeting = self.prepare()
        installation.prepare_broker()

        def announce() -> None:
            self.stdout.write(
                f"Coalface is at {address}/" if "web" in parts else f"Running: {', '.join(parts)}."
            )
            self.stdout.write("\n".join([*greeting, "Ctrl-C stops it."]))
            self.stdout.flush()

        stack.run(host, port, parts, queues, announce)
        self.say("Stopped.")

    def prepare(self) -> list[str]:
        """A new installation's catalogue is left for its first manager to choose."""
        installation.prepare()
        has_users = User.objects.exists()
        if has_users or not installation.awaits_choice():
            installation.set_up()
        for advice in take_in(self.now):
            self.say(advice)
        if has_users:
            return []
        link = f"{self.address}{founding.link()}"
        return [f"Nobody can log in yet. Set up the agency at this link, which works once: {link}"]
