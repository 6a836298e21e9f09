"""How long a command takes to start, beside importing what no Django command could do without."""

import subprocess
import sys
from statistics import median

from tests.benchmarks.agencies import FRIDAY, empty
from tests.benchmarks.timing import seconds, shown

BARE = """
import django, psycopg
from django.conf import settings
apps = "admin auth contenttypes sessions messages".split()
settings.configure(INSTALLED_APPS=[*(f"django.contrib.{app}" for app in apps), "rest_framework"])
django.setup()
import rest_framework.views
"""
COMMANDS = (("help",), ("periods", "--market", "cif-ara-6000", "--date", FRIDAY))


def measure():
    installation = empty("commands")

    def bare():
        subprocess.run([sys.executable, "-c", BARE], env=installation.variables(), check=True)

    for command in COMMANDS:
        # In turns, so that both meet the same machine. The first turn only warms it.
        turns = [(seconds(lambda: installation.run(*command)), seconds(bare)) for _ in range(8)]  # noqa: B023
        ours, baseline = map(median, zip(*turns[1:], strict=True))
        yield (
            f"`coalface {command[0]}`",
            f"{shown(ours)}: {ours / baseline:.2f} times",
            f"{shown(baseline)} for bare Django with its admin, psycopg and REST framework",
            "At most twice",
            ours <= 2 * baseline,
        )
