"""Parse a workbook or a web page in a process of its own, under a cap on memory and time.

The budget refuses the costly files that are known. This stops the rest, and a parser's crash.
"""

import pickle
import resource
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from assessments.intake.reading.sheets import Budget, Sheet, Unreadable

_ROOT = str(Path(__file__).parents[3])
_START = f"import sys; sys.path.insert(0, {_ROOT!r}); from {__name__} import serve; serve()"


def apart(parse: Callable[..., list[Sheet]], budget: Budget, *arguments: object) -> list[Sheet]:
    """`parse(*arguments, budget)`."""
    way_out = "Copy the table into a new workbook, or save it as CSV."
    try:
        done = subprocess.run(
            [sys.executable, "-P", "-c", _START],
            input=pickle.dumps((parse, arguments, budget)),
            capture_output=True,
            timeout=budget.seconds,
        )
    except subprocess.TimeoutExpired:
        raise Unreadable(f"The file took over {budget.seconds:g} s to open. {way_out}") from None
    if done.returncode:
        raise Unreadable(
            f"The file is damaged, or needs over {budget.memory // 2**20:,} MB to open. {way_out}"
        )
    found: list[Sheet] | str = pickle.loads(done.stdout)
    if isinstance(found, str):
        raise Unreadable(found)
    return found


def serve() -> None:
    parse, arguments, budget = pickle.load(sys.stdin.buffer)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    # macOS refuses this limit.
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_AS, (budget.memory, budget.memory))
    try:
        found = parse(*arguments, budget)
    except Unreadable as refusal:
        found = str(refusal)
    pickle.dump(found, sys.stdout.buffer)
