"""What a reader chooses on a series' page, and on the page of several."""

from datetime import date, datetime, time
from itertools import groupby
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils import timezone

from assessments.access.pages import valid
from assessments.catalogue.markets import Market
from assessments.core.calendars import DAY
from assessments.core.periods import period_of
from assessments.ledger import prices
from assessments.ledger.means import LENGTHS
from assessments.ledger.models import Price
from portal import conversions
from portal.accounts.entitlements import Access
from portal.histories.lines import Line, contract_name, has_contracts, is_contract
from portal.histories.widgets import LongSelect
from portal.views.base import day_field

SPANS = {"3m": ("3 months", 92), "1y": ("A year", 366), "5y": ("5 years", 1827), "all": ("All", 0)}
Choices = list[tuple[str, Any]]


def series_choices(markets: list[Market]) -> Choices:
    return [
        (group.name, [(market.code, market.name) for market in members])
        for group, members in groupby(markets, key=lambda market: market.group)
    ]


def contract_choices(market: Market, blank: str, given: str) -> Choices:
    """Its latest strip, by contract and by position, and the contracts that have expired."""
    strip = [each.row for each in prices.latest([market]).get(market.id, [])]
    live = [row.period for row in strip]
    stored = Price.objects.filter(series_id=market.id).order_by()
    # A curve has 65 rows a day, and a contract that has expired was once the first of its length.
    once = stored.filter(position__in=("month-1", "quarter-1", "year-1"))
    past = set(once.values_list("period", flat=True).distinct()) - set(live)
    groups = {
        "Contracts": live,
        "Rolling": [row.position for row in strip if row.position],
        "Expired": sorted(filter(None, past), key=period_of, reverse=True),
    }
    if is_contract(given) and not any(given in each for each in groups.values()):
        groups["Contracts"].append(given)
    return [("", blank)] + [
        (title, [(each, contract_name(each)) for each in listed])
        for title, listed in groups.items()
        if listed
    ]


class RangeForm(forms.Form):
    def __init__(self, data: Any) -> None:
        super().__init__(data)
        # "from" cannot be declared, and the dates go last.
        self.fields |= {"from": day_field("From"), "to": day_field("To")}
        self.fields |= {x: self.fields.pop(x) for x in ["as_of", "day"] if x in self.fields}

    def offer(self, name: str, choices: Choices) -> None:
        self.fields[name].choices = choices  # type: ignore[attr-defined]

    def clean(self) -> None:
        first, last = self.cleaned_data.get("from"), self.cleaned_data.get("to")
        if first and last and last < first:
            raise forms.ValidationError("From is after To.")

    def moment(self) -> datetime | None:
        day: date | None = valid(self)["as_of"]
        return datetime.combine(day, time.max, timezone.get_current_timezone()) if day else None


class ViewForm(RangeForm):
    period = forms.ChoiceField(label="Contract", required=False, widget=LongSelect)
    unit = forms.ChoiceField(required=False)
    compare = forms.ChoiceField(label="Compare with", required=False, widget=LongSelect)
    compare_period = forms.ChoiceField(label="Its contract", required=False, widget=LongSelect)
    draw = forms.ChoiceField(
        label="Draw", required=False, choices=[("", "Prices"), ("spread", "The spread")]
    )
    span = forms.ChoiceField(
        label="Show", required=False, choices=[(key, name) for key, (name, _) in SPANS.items()]
    )
    as_of = day_field("As known on")
    day = day_field("Explain the day")

    def __init__(self, data: QueryDict, market: Market, access: Access) -> None:
        super().__init__({"span": "1y", **data.dict()})
        self.market, self.access = market, access
        self.offer("unit", [(unit, unit) for unit in conversions.units_for(market, access)])
        # A strip is compared with itself for the spread between two of its contracts.
        peers = [m for m in access.markets if m.covered and (m is not market or has_contracts(m))]
        self.offer("compare", [("", "Nothing"), *series_choices(peers)])
        other = next((each for each in peers if each.code == data.get("compare")), None)
        alike = "The same" if has_contracts(market) else "The first"
        for name, whose, blank in (
            ("period", market, "The first"),
            ("compare_period", other, alike),
        ):
            if whose and has_contracts(whose):
                self.offer(name, contract_choices(whose, blank, data.get(name, "")))
            else:
                del self.fields[name]

    def line(self) -> Line:
        return Line(self.market, valid(self).get("period", ""))

    def compared(self) -> Line | None:
        """With no contract unless one is chosen for it."""
        asked = valid(self)
        if not asked["compare"]:
            return None
        return Line(self.access.market(asked["compare"]), asked.get("compare_period", ""))

    def days(self, newest: date) -> tuple[date | None, date]:
        """Dates that are given take the place of the span."""
        asked = valid(self)
        if asked["from"] or asked["to"]:
            return asked["from"], asked["to"] or max(newest, asked["from"])
        back = SPANS[asked["span"] or "1y"][1]
        return newest - DAY * back if back else None, newest


class TableForm(RangeForm):
    unit = forms.ChoiceField(required=False)
    average = forms.ChoiceField(
        label="A row for each",
        required=False,
        choices=[("", "Day"), *((each, f"{each.capitalize()}'s average") for each in LENGTHS)],
    )
    as_of = day_field("As known on")

    def __init__(self, data: QueryDict, lines: list[Line], access: Access) -> None:
        """It offers the units that every series can be in."""
        super().__init__(data)
        each = [conversions.units_for(line.market, access) for line in lines]
        shared = [unit for unit in (each[0] if each else ()) if all(unit in x for x in each)]
        self.offer("unit", [("", "As published"), *((unit, unit) for unit in shared)])
