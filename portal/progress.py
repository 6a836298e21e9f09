"""The progress bar of a long command."""

from typing import Any, TextIO

from tqdm import tqdm


def bar(stream: TextIO, total: int, title: str, unit: str) -> Any:
    """On a terminal it is redrawn often. In a log it is written every few seconds."""
    return tqdm(
        total=total,
        desc=title,
        unit=f" {unit}s",
        file=stream,
        mininterval=0.1 if stream.isatty() else 5,
        disable=not total,
    )
