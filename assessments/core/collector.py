"""Python's garbage collector, which keeps searching objects that a long piece of work still needs."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def uncollected() -> Iterator[None]:
    """It would take a third of a PDF's layout, and make an import's time grow faster than its file."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
