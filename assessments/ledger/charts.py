"""Static SVG charts, for worksheets and reports."""

import io
import re
import textwrap
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date, timedelta
from decimal import Decimal
from itertools import cycle
from typing import Any

INK, MUTED, RULE = "#1c2733", "#5b6773", "#dfe3e8"
PALETTE = ("#0f4c5c", "#c8551b", "#5f8d4e", "#6c5b9e", "#a3850d", "#7a8691")
Line = Sequence[tuple[date, Decimal]]
_drawing = threading.Lock()
# About 19 characters of a legend fit in an inch, and an entry's line takes the room of 8.
_TO_AN_INCH, _KEY = 19, 8


class Canvas:
    axes: Any
    svg = ""


@contextmanager
def canvas(width: float, height: float, unit: str, legend_columns: int = 4) -> Iterator[Canvas]:
    """Sizes are in inches. The SVG is ready when the block ends."""
    # Imported here since it takes half a second, and most processes never draw.
    import matplotlib
    from matplotlib.figure import Figure

    style: dict[Any, Any] = {
        "svg.fonttype": "none",
        "svg.hashsalt": "coalface",
        "text.parse_math": False,
        "font.size": 7.5,
        "axes.edgecolor": RULE,
        "axes.formatter.useoffset": False,
        "xtick.color": MUTED,
        "ytick.color": MUTED,
    }
    with _drawing, matplotlib.rc_context(style):
        figure, made = Figure(figsize=(width, height), layout="constrained"), Canvas()
        axes = made.axes = figure.subplots()
        axes.spines[["top", "right", "left"]].set_visible(False)
        axes.grid(axis="y", color=RULE, linewidth=0.6)
        axes.set_axisbelow(True)
        axes.tick_params(length=0)
        axes.set_ylabel(_one_line(unit), color=MUTED)
        yield made
        if axes.get_legend_handles_labels()[0]:
            figure.legend(
                loc="outside lower center", ncols=legend_columns, frameon=False, labelcolor=INK
            )
        text = io.StringIO()
        figure.savefig(
            text,
            format="svg",
            transparent=True,
            metadata=dict.fromkeys(("Date", "Creator", "Type", "Format")),
        )
    svg = text.getvalue()
    made.svg = re.sub(
        r"font-family: [^;\"]*", "font-family: Inter, sans-serif", svg[svg.index("<svg") :]
    )


def _one_line(text: str) -> str:
    """A control character has no glyph, and most are not allowed in SVG."""
    return re.sub(r"[\s\x00-\x1f\x7f-\x9f]+", " ", text).strip()


def _entry(name: str, room: int) -> str:
    """Matplotlib clips a legend that is too wide, and omits a name that starts with "_"."""
    return re.sub("^_", "\N{ZERO WIDTH SPACE}_", textwrap.fill(_one_line(name), room))


def date_axis(axes: Any, zone: Any = None, most_ticks: int = 7) -> None:
    from matplotlib import dates

    locator = dates.AutoDateLocator(minticks=most_ticks // 2, maxticks=most_ticks, tz=zone)
    formats = ["%Y", "%b %Y", "%-d %b", "%H:%M", "%H:%M", "%H:%M:%S"]
    at_zero = ["", "%b %Y", "%-d %b", "%-d %b", "%H:%M", "%H:%M"]
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(
        dates.ConciseDateFormatter(locator, zone, formats, zero_formats=at_zero, show_offset=False)
    )


def line_chart(lines: dict[str, Line], unit: str, width: float = 6.8, height: float = 2.3) -> str:
    """Empty if there is nothing to draw."""
    lines = {label: line for label, line in lines.items() if line}
    if not lines:
        return ""
    days = [day for line in lines.values() for day, _ in line]
    room = int(width * _TO_AN_INCH)
    across = max(1, min(4, room // (max(map(len, lines)) + _KEY)))
    with canvas(width, height, unit, legend_columns=across) as drawn:
        for (name, line), colour in zip(lines.items(), cycle(PALETTE), strict=False):
            label = _entry(name, room - _KEY)
            marker = "o" if len(line) < 8 else ""
            x, y = [day for day, _ in line], [float(value) for _, value in line]
            drawn.axes.plot(
                x, y, label=label, color=colour, linewidth=1.4, marker=marker, markersize=3
            )
        if (max(days) - min(days)).days < 6:
            drawn.axes.set_xlim(max(days) - timedelta(days=6), max(days) + timedelta(days=1))
        date_axis(drawn.axes, most_ticks=5 if width < 4 else 7)
    return drawn.svg
