"""The worksheet's chart: the recent price, then today's inputs."""

from typing import Any

from assessments.core.calendars import DAY
from assessments.core.inputs import DEAL, Input
from assessments.desk.drafts import Draft
from assessments.ledger import prices
from assessments.ledger.charts import INK, MUTED, PALETTE, Line, canvas, date_axis

_RECENT = {"daily": 20, "weekly": 90, "monthly": 250, "quarterly": 500}
_MARKS = {
    "Deal": ("o", PALETTE[0]),
    "Bid": ("^", PALETTE[2]),
    "Offer": ("v", PALETTE[1]),
    "Survey": ("s", PALETTE[3]),
}


def worksheet_chart(draft: Draft) -> str:
    """The left half is by day and the right by time, on one scale of price."""
    market, day, case = draft.market, draft.row.date, draft.evidence.case
    first = day - DAY * _RECENT[market.frequency(day)]
    past = prices.in_force([market], first, day - DAY).filter(period=draft.contract.period)
    recent = [
        (when, float(value))
        for when, value in past.values_list("date", "value")
        if value is not None
    ]
    with canvas(5.4, 2.5, market.unit, legend_columns=7) as drawn:
        axes, ticks = drawn.axes, {}
        if recent:
            places = [-0.75 + 0.65 * (n + 1) / len(recent) for n in range(len(recent))]
            axes.plot(
                places,
                [value for _, value in recent],
                ".-",
                color=MUTED,
                linewidth=1,
                label="Recent",
            )
            ticks = {places[n]: f"{recent[n][0]:%-d %b}" for n in (0, len(recent) // 2, -1)}
        if case:
            opens = min([case.hours.trading_from, *(item.occurred_at for item in case.inputs)])
            ends = max([case.hours.close, *(item.occurred_at for item in case.inputs)])
            form = "%H:%M" if ends - opens <= DAY else "%-d %b"
            for share in (0.1, 0.55, 1):
                ticks[share] = (
                    f"{(opens + (ends - opens) * ((share - 0.1) / 0.9)).astimezone(market.zone):{form}}"
                )
            spots = {
                item.id: 0.1 + 0.9 * ((item.occurred_at - opens) / (ends - opens))
                for item in case.inputs
            }
            _draw_inputs(axes, draft, case.inputs, spots)
        if draft.row.value is not None:
            axes.plot(
                [0.05, 1.03],
                [float(draft.row.value)] * 2,
                color=INK,
                linewidth=1,
                linestyle="--",
                label="Price",
            )
        axes.set_xticks(list(ticks), list(ticks.values()))
    return drawn.svg


def _draw_inputs(axes: Any, draft: Draft, inputs: tuple[Input, ...], spots: dict[int, Any]) -> None:
    verdicts = {verdict.id: verdict for verdict in draft.outcome.verdicts}
    groups: dict[tuple[str, bool], list[tuple[float, float]]] = {}
    for item in inputs:
        verdict = verdicts[item.id]
        if verdict.price is not None:
            name = "Deal" if item.kind == DEAL else item.side.capitalize() or "Survey"
            groups.setdefault((name, not verdict.reason), []).append(
                (spots[item.id], float(verdict.price))
            )
    for (name, counts), points in sorted(groups.items()):
        marker, colour = _MARKS[name]
        label = name if counts or (name, True) not in groups else None
        axes.scatter(
            *zip(*points, strict=True),
            s=46 if name == "Deal" else 24,
            marker=marker,
            edgecolors=colour,
            facecolors=colour if counts else "none",
            label=label,
            zorder=3,
        )


def curve_chart(lines: dict[str, Line], draft: Draft) -> str:
    """Curves by delivery month, with the market's own quotes and trades drawn in."""
    case = draft.evidence.case
    with canvas(10, 3.2, draft.market.unit, legend_columns=8) as drawn:
        for (label, line), colour in zip(lines.items(), PALETTE, strict=False):
            if line:
                style = {
                    "linewidth": 2 if label == "This day" else 1,
                    "linestyle": ":" if label == "Anchor" else "-",
                }
                x, y = [day for day, _ in line], [float(value) for _, value in line]
                drawn.axes.plot(x, y, drawstyle="steps-post", color=colour, label=label, **style)
        if case:
            inputs = tuple(item for item in case.inputs if item.delivery)
            middles = {
                i.id: i.delivery.first + (i.delivery.last - i.delivery.first) / 2
                for i in inputs
                if i.delivery
            }
            _draw_inputs(drawn.axes, draft, inputs, middles)
        date_axis(drawn.axes)
    return drawn.svg
