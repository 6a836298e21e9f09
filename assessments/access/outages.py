"""After a neighbour has hung once, do without it for a while, and do not wait again each time."""

import time


class Outage:
    """Kept by each process for each neighbour."""

    def __init__(self, seconds: float) -> None:
        self.seconds, self._until = seconds, 0.0

    def __bool__(self) -> bool:
        return time.monotonic() < self._until

    def begin(self) -> None:
        self._until = time.monotonic() + self.seconds

    def end(self) -> None:
        self._until = 0.0
