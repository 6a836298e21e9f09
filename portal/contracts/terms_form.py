"""The form that builds a contract's terms, and the formula that it writes or is given."""

from collections import defaultdict
from decimal import Decimal
from typing import Any

from django import forms

from assessments.catalogue.markets import Market
from assessments.core.errors import Refusal
from assessments.core.money import grouped
from portal.accounts.entitlements import Access
from portal.contracts import evaluation, heat, terms
from portal.contracts.records import Clause
from portal.contracts.terms import FX, INDEX_NAMES, QUALITIES, RATE, Penalty, Terms

FIXED = "fixed"
_SMALLEST = Decimal("0.0001")


def _figure(label: str, **options: Any) -> forms.DecimalField:
    return forms.DecimalField(
        label=label, required=False, max_digits=12, decimal_places=6, **options
    )


def is_exchange_rate(market: Market) -> bool:
    return market.code.startswith("fx-") and market.parent is None


def described(market: Market, access: Access) -> str:
    """With the unit of its price, and that of its heat value."""
    grade = heat.grade_of(market, access.today)
    standard = f" ({grouped(grade[0])} {grade[1]} {grade[2]})".replace(" )", ")") if grade else ""
    return f"{market.name}, {market.unit}{standard}"


class TermsForm(forms.Form):
    name = forms.CharField(max_length=100)
    period = forms.ChoiceField(
        label="Pricing period", choices=[(key, said) for key, (_, said) in terms.PERIODS.items()]
    )
    days = forms.IntegerField(
        label="Publication days",
        required=False,
        min_value=1,
        max_value=60,
        help_text="For a period counted in days.",
    )
    fallback = forms.BooleanField(
        label="If the period has no price, use the last one published before it", required=False
    )
    premium = _figure("Premium", help_text="Negative for a discount.")
    floor = _figure("Floor", help_text="Of the index with its premium.")
    cap = _figure("Cap")
    pro_rata = forms.BooleanField(label="Adjust the price pro rata to heat", required=False)
    standard_heat = _figure("Standard heat value", help_text="Blank for index a's own.")
    heat_unit = forms.ChoiceField(
        required=False,
        choices=[("", "Index a's own"), (heat.KCAL, heat.KCAL), (heat.BTU, heat.BTU)],
    )
    exchange = forms.ChoiceField(label="Exchange rate", required=False)
    currency = forms.RegexField(
        r"^[^/\d]+$",
        max_length=8,
        required=False,
        help_text="Such as € or INR, with a rate of your own.",
    )
    fixed_rate = _figure(
        "Fixed rate", min_value=_SMALLEST, help_text="In that currency, for one of the index's."
    )
    places = forms.IntegerField(label="Decimal places", min_value=0, max_value=6, initial=2)
    formula = forms.CharField(
        required=False,
        max_length=2000,
        widget=forms.Textarea({"rows": 3, "spellcheck": "false"}),
    )
    # What the terms last wrote, by which a formula is known to have been edited.
    written = forms.CharField(required=False, widget=forms.HiddenInput)
    revision = forms.IntegerField(required=False, widget=forms.HiddenInput)

    clause: Clause

    def __init__(self, data: Any, access: Access, initial: dict[str, Any] | None = None) -> None:
        super().__init__(data, initial=initial, label_suffix="")
        self.access, grouped_markets = access, defaultdict(list)
        for market in access.markets:
            if market.kind != "curve" and ".avg-" not in market.code:
                grouped_markets[market.group.name].append((market.code, described(market, access)))
        for name in INDEX_NAMES:
            self.fields[name] = forms.ChoiceField(
                label=f"Index {name}",
                required=name == INDEX_NAMES[0],
                choices=[("", ""), *grouped_markets.items()],
            )
            self.fields[f"{name}_weight"] = _figure(f"Weight of {name}, %", min_value=_SMALLEST)
        for quality in QUALITIES:
            title = quality.capitalize()
            self.fields[f"{quality}_limit"] = _figure(
                f"{title} over, %", min_value=0, max_value=100
            )
            self.fields[f"{quality}_amount"] = _figure(f"{title} penalty", min_value=_SMALLEST)
            self.fields[f"{quality}_step"] = _figure(
                f"For each % of {quality}",
                min_value=_SMALLEST,
                help_text="Such as 0.1. Blank is 1.",
            )
        self.fields["exchange"].choices = [  # type: ignore[attr-defined]
            ("", "None: the index's own currency"),
            (FIXED, "A fixed rate"),
            (RATE, "A rate given with each cargo"),
            *((m.code, f"{m.name}, {m.unit}") for m in filter(is_exchange_rate, access.markets)),
        ]

    def sections(self) -> list[tuple[str, str, list[forms.BoundField]]]:
        """Each one's title, its class in the page's style, and its fields."""
        named = {
            "Indexes": [each for name in INDEX_NAMES for each in (name, f"{name}_weight")],
            "Price": ["period", "days", "premium", "floor", "cap", "fallback"],
            "Heat": ["pro_rata", "standard_heat", "heat_unit"],
            "Penalties": [f"{q}_{part}" for q in QUALITIES for part in ("limit", "amount", "step")],
            "Currency": ["exchange", "currency", "fixed_rate", "places"],
        }
        return [(title, title.lower(), [self[x] for x in names]) for title, names in named.items()]

    def typed(self) -> dict[str, Any]:
        """What to fill it with next time."""
        kept = self.fields.keys() - {"revision"}
        return {
            name: f"{value:f}" if isinstance(value, Decimal) else value
            for name, value in self.cleaned_data.items()
            if name in kept
        }

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        if self.errors:
            return given
        indexes = {name: self.access.market(given[name]) for name in INDEX_NAMES if given[name]}
        heat_unit, basis, standard = self._heat(indexes["a"])
        unit, rate, divides = self._currency(indexes["a"])
        by_hand = given["formula"].split() not in ([], given["written"].split())
        by_hand = by_hand and "rewrite" not in self.data
        built = Terms(
            weights=self._weights(indexes, by_hand),
            period=given["period"],
            days=given["days"] or 0,
            premium=given["premium"] or Decimal(0),
            floor=given["floor"],
            cap=given["cap"],
            standard_heat=standard if given["pro_rata"] else None,
            penalties=self._penalties(),
            rate=rate,
            rate_divides=divides,
        )
        self._check(built)
        if self.errors:
            return given
        written = terms.formula_of(built)
        if by_hand and self.initial.get("written") not in (None, written) and self._is_as_saved():
            raise forms.ValidationError(
                "The formula was edited by hand, so it does not follow the terms that you changed. "
                "Edit it too, or write it again from the terms."
            )
        given["formula"], given["written"] = given["formula"] if by_hand else written, written
        inputs = {name: market.code for name, market in indexes.items()}
        try:
            self.clause = evaluation.checked(
                Clause(
                    formula=" ".join(given["formula"].split()),
                    inputs=inputs | ({FX: given["exchange"]} if rate == FX else {}),
                    places=given["places"],
                    fallback=given["fallback"],
                    unit=unit,
                    heat_unit=heat_unit,
                    heat_basis=basis,
                    standard_heat=standard,
                )
            )
        except Refusal as refusal:
            self.add_error("formula", str(refusal))
        return given

    def _is_as_saved(self) -> bool:
        return bool(self.cleaned_data["formula"].split() == self.initial["formula"].split())

    def _weights(self, indexes: dict[str, Market], by_hand: bool) -> dict[str, Decimal]:
        """A formula of one's own may use its indexes in any way."""
        typed = {name: self.cleaned_data[f"{name}_weight"] for name in INDEX_NAMES}
        alone = Decimal(100 if len(indexes) == 1 else 0)
        weights = {name: typed[name] or alone for name in indexes}
        if by_hand:
            return weights
        for name in INDEX_NAMES:
            if name not in indexes and typed[name]:
                self.add_error(name, "Choose the index that has this weight.")
            elif name in indexes and indexes[name].unit != indexes["a"].unit:
                self.add_error(name, f"It is not in {indexes['a'].unit}, as index a is.")
            elif name in indexes and not weights[name]:
                self.add_error(f"{name}_weight", "Give its weight.")
        if not self.errors and (total := sum(weights.values())) != 100:
            self.add_error("a_weight", f"The weights add up to {grouped(total)}, not 100.")
        return weights

    def _heat(self, index: Market) -> tuple[str, str, Decimal | None]:
        own, own_unit, basis = heat.grade_of(index, self.access.today) or (None, "", "")
        unit = self.cleaned_data["heat_unit"] or own_unit
        standard = self.cleaned_data["standard_heat"]
        if standard is None:
            standard = own if unit == own_unit else None
        elif fault := heat.impossible(standard, unit):
            self.add_error("standard_heat", fault)
        if self.cleaned_data["pro_rata"] and standard is None:
            self.add_error(
                "standard_heat", f"Give it: index a has none{f' in {unit}' * bool(unit)}."
            )
        if self.cleaned_data["pro_rata"] and not unit:
            self.add_error("heat_unit", "Choose it: index a has none.")
        return unit, basis if unit == own_unit else "", standard

    def _currency(self, index: Market) -> tuple[str, str, bool]:
        """The unit of the price, the rate as the formula has it, and whether that divides."""
        way, currency, fixed = (
            self.cleaned_data[x] for x in ("exchange", "currency", "fixed_rate")
        )
        own, slash, per = index.unit.partition("/")
        if (way == FIXED) != (fixed is not None):
            self.add_error("fixed_rate", "A fixed rate needs both this and that choice of rate.")
        if way in ("", FIXED, RATE):
            if bool(way) != bool(currency and currency != own):
                self.add_error("currency", "Another currency needs both its name and a rate.")
            rate = f"{fixed:f}" if fixed is not None else way
            return f"{currency or own}{slash}{per}", rate, False
        top, _, bottom = self.access.market(way).unit.partition("/")
        if own not in (top, bottom):
            self.add_error("exchange", f"It does not convert {own}, the index's currency.")
        return f"{bottom if own == top else top}{slash}{per}", FX, own == top

    def _penalties(self) -> list[Penalty]:
        found = []
        for quality in QUALITIES:
            limit, amount, step = (
                self.cleaned_data[f"{quality}_{part}"] for part in ("limit", "amount", "step")
            )
            if limit is not None and amount is not None:
                found.append(Penalty(quality, limit, amount, step or Decimal(1)))
            elif (limit, amount, step) != (None, None, None):
                lacking = "limit" if limit is None else "amount"
                self.add_error(f"{quality}_{lacking}", "A penalty needs a limit and an amount.")
        return found

    def _check(self, built: Terms) -> None:
        if built.period in terms.COUNTED and not built.days:
            self.add_error("days", "Say how many.")
        if built.floor is not None and built.cap is not None and built.cap < built.floor:
            self.add_error("cap", "It is under the floor.")
