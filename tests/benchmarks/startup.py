"""From starting the demo, with its packages installed, to its login page."""

import os
import time
from pathlib import Path
from urllib.request import urlopen

from tests.benchmarks.timing import seconds, shown
from tests.processes import Installation


def measure():
    installation = Installation(Path(os.environ["COALFACE_HOME"]))
    baseline = seconds(lambda: installation.run("help"))
    for work, target in (("Start the demo for the first time", 60), ("Start it again", 10)):
        started = time.perf_counter()
        with installation.serve(command="demo") as server, urlopen(f"{server.url}/login/") as page:
            assert b"Simulated" in page.read()
            took = time.perf_counter() - started
        yield (
            work,
            shown(took),
            f"{shown(baseline)} for `coalface help`",
            f"Under {target} s",
            took < target,
        )
