from portal.demo import agency
from portal.management.commands import serve
from portal.operations import installation


class Command(serve.Command):
    help = "Run a simulated agency, in a data folder of its own."

    def prepare(self) -> list[str]:
        installation.set_up()
        logins = agency.ensure(self.now, self.say)
        return [
            "It is a simulated agency. Log in as:",
            *(f"  {name:12} {password}" for name, password in logins.items()),
        ]
