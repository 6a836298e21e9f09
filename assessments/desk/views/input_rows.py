"""A worksheet's inputs as rows: each trade with its reports under it, and what can be done to each."""

from dataclasses import dataclass, field

from django.http import HttpRequest

from assessments.core import inputs as core
from assessments.core.eligibility import may_bring_in
from assessments.core.matching import may_concern
from assessments.core.outcome import Flag, Verdict
from assessments.desk.drafts import Draft
from assessments.desk.forms import AdjustmentForm, RulingForm
from assessments.desk.models import Ruling
from assessments.desk.usage import unused
from assessments.intake.models import Input
from assessments.intake.views.entry import url_of

_ORDER = {core.DEAL: 0, core.QUOTE: 1, core.SURVEY: 2}
# A longer list would be no help, and a page would have one for each deal.
_MOST_OFFERED = 20


@dataclass
class Row:
    item: core.Input
    verdict: Verdict
    flags: list[Flag]
    ruling: Ruling | None
    url: str
    recorded_late: bool
    ruling_form: RulingForm
    adjustment_form: AdjustmentForm
    # The reports of its trade on this worksheet, the one that stands for it first.
    trade: list[core.Input] = field(default_factory=list)
    # The trades that it could be ruled a report of, the likeliest first.
    other_trades: list[core.Input] = field(default_factory=list)
    # Why the rung does not use it, though nothing leaves it out.
    unused: str = ""

    @property
    def is_flagged(self) -> bool:
        return any(flag.open for flag in self.flags)

    @property
    def is_under(self) -> bool:
        return self.trade[0] is not self.item

    @property
    def twins(self) -> list[core.Input]:
        """Those that its open flags say may be the same trade."""
        details = [f.detail for f in self.flags if f.open and f.flag in ("duplicate", "mismatch")]
        named = {word.rstrip(",") for detail in details for word in detail.split()}
        return [other for other in self.other_trades if other.reference in named]

    @property
    def may_adjust(self) -> bool:
        is_out = may_bring_in(self.item, self.verdict.reason)
        is_deal = self.item.kind == core.DEAL and not self.is_under
        return is_deal and (is_out or any(report.adjustment for report in self.trade))

    @property
    def choices(self) -> list[tuple[str, str]]:
        """The rulings on offer in its row, each with its button's words."""
        name, standing = self.item.reference, [each for each in self.trade if not each.set_aside]
        if self.item.set_aside or any(each.excluded for each in standing):
            return [("accept", f"Reinstate {name}")]
        found = [] if self.is_under or self.is_flagged else [("exclude", f"Exclude {name}")]
        if len(standing) > 1 or self.verdict.under:
            found.append(("set-aside", f"Set {name} aside"))
        if self.verdict.under:
            found.append((f"part:{self.verdict.under}", "Make it a trade of its own"))
        return found

    @property
    def summary(self) -> str:
        steps = [step.partition(":")[0] for step, _ in self.choices]
        words = {"accept": "reinstate", "set-aside": "set aside"}
        said = [words.get(step, step) for step in steps] + ["join"] * bool(self.other_trades)
        return ", ".join(said).capitalize()


def rows_of(request: HttpRequest, draft: Draft) -> list[Row]:
    case = draft.evidence.case
    if case is None:
        return []
    items = {item.id: item for item in case.inputs}
    decided = Ruling.objects.filter(sequence__in=[item.sequence for item in case.inputs])
    last_ruling = {ruling.sequence: ruling for ruling in decided.select_related("editor")}
    recorded_late = Input.objects.filter(pk__in=items, recorded_at__gt=case.hours.close)
    late = set(recorded_late.values_list("pk", flat=True))
    trades: dict[int, list[Row]] = {}
    idle = unused(case, draft.outcome)
    for verdict in draft.outcome.verdicts:
        item = items[verdict.id]
        step = request.POST.get("do") if request.POST.get("input") == str(item.id) else None
        row = Row(
            item,
            verdict,
            [flag for flag in draft.outcome.flags if flag.id == item.id],
            last_ruling.get(item.sequence),
            url_of(item.kind, item.id),
            item.id in late,
            RulingForm(
                request.POST if step not in (None, "adjust") else None, auto_id=f"r{item.id}_%s"
            ),
            AdjustmentForm(request.POST if step == "adjust" else None, auto_id=f"a{item.id}_%s"),
            unused=idle.get(item.id, ""),
        )
        trades.setdefault(verdict.under if verdict.under in items else item.id, []).append(row)
    for pk, rows in trades.items():
        rows.sort(key=lambda row, first=pk: row.item.id != first)  # type: ignore[misc]
        for row in rows:
            row.trade = [each.item for each in rows]
    firsts = [rows[0] for rows in trades.values()]
    _offer_joins(firsts, case)
    ordered = sorted(trades.values(), key=lambda rows: _ORDER[rows[0].item.kind])
    return [row for rows in ordered for row in rows]


def _offer_joins(firsts: list[Row], case: core.Case) -> None:
    def stands(item: core.Input) -> bool:
        return (
            item.kind == core.DEAL and not item.set_aside and item.received_at <= case.hours.close
        )

    here = [row for row in firsts if stands(row.item) and not row.verdict.under]
    elsewhere = filter(stands, (*case.background.neighbours, *case.background.earlier_deals))
    every = [*(row.item for row in here), *elsewhere]
    for row in here:
        others = (each for each in every if each is not row.item)
        ranked = sorted(others, key=lambda each, own=row.item: not may_concern(own, each))  # type: ignore[misc]
        row.other_trades = ranked[:_MOST_OFFERED]
