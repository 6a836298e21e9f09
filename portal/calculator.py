"""Settle a cargo against an index, listing every observation."""

import io
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction

import msgspec
from django.db import transaction
from msgspec import Struct

from assessments.access.models import StoredFile
from assessments.catalogue.markets import Market, catalogue
from assessments.core.errors import Refusal
from assessments.core.money import rounded
from assessments.core.periods import Period
from assessments.jobs.queue import enqueue
from assessments.ledger import means, prices
from portal.accounts.entitlements import Access
from portal.contracts import heat, settlement_indexes
from portal.contracts.heat import grade_of as grade_of
from portal.models import Calculation
from reports import fonts, pdf

LONGEST_DAYS = 731


class Terms(Struct, frozen=True):
    code: str
    first: date
    last: date
    premium: Decimal
    tonnage: Decimal
    heat: Decimal | None = None


class Observation(Struct, frozen=True):
    date: date
    period: str
    value: Decimal
    revision: int


class Settlement(Struct, frozen=True, kw_only=True):
    terms: Terms
    name: str
    unit: str
    mass_unit: str
    observations: list[Observation]
    awaited: list[date]
    provisional: bool
    index: Decimal
    standard_heat: Decimal | None
    heat_unit: str
    price: Decimal
    amount: Decimal
    # Where the period is one that the series has its own average for: what that is the mean of,
    # and its revision once it is published.
    averaged_name: str = ""
    average_revision: int | None = None

    @property
    def currency(self) -> str:
        return self.unit.partition("/")[0]

    @property
    def premium(self) -> str:
        size = abs(self.terms.premium)
        return f"− {size:,f} discount" if self.terms.premium < 0 else f"+ {size:,f} premium"

    def predates(self, row: prices.Row, market: Market) -> bool:
        """Whether this revision changes what the settlement was worked from."""
        inside = self.terms.first <= row.date <= self.terms.last
        if settlement_indexes.is_settlement_index(market):
            inside = settlement_indexes.is_for(
                row.period, Period(self.terms.first, self.terms.last)
            )
        if row.series_id != market.id:
            own = means.own_average(market, Period(self.terms.first, self.terms.last))
            average, whole = own or (None, Period(self.terms.first, self.terms.last))
            if average is None or not whole.first <= row.date <= whole.last:
                return False
            if row.series_id == average.id:
                return row.revision > (self.average_revision or 0)
            return average.parent is not None and row.series_id == average.parent.id
        if self.averaged_name:
            return inside and self.average_revision is None
        for seen in self.observations:
            if (seen.date, seen.period) == (row.date, row.period):
                return row.revision > seen.revision
        # A price that was withdrawn or not assessed at the time, and has come since.
        inside = inside and row.date not in self.awaited
        return inside and row.value is not None and row.position == market.first_position(row.date)


def can_settle(market: Market) -> bool:
    return market.unit in ("$/t", "$/st", "CNY/t") and market.kind != "curve"


def settle(access: Access, terms: Terms, now: datetime) -> Settlement:
    """The index is the series' mean, as it is published and shown. The price is rounded before it is multiplied."""
    market = access.market(terms.code)
    if not can_settle(market):
        raise Refusal(f"{market} is not a price per ton, so a cargo cannot be settled on it.")
    if not 0 <= (terms.last - terms.first).days <= LONGEST_DAYS:
        raise Refusal(
            "Choose a pricing period that ends after it starts, and is at most two years long."
        )
    span, today = Period(terms.first, terms.last), market.catalogue.today(now)
    if settlement_indexes.is_settlement_index(market):
        mean, awaited = settlement_indexes.mean_for(market, span)
    else:
        mean = means.Means([market], terms.first, terms.last).over(market, span)
        awaited = mean.awaited
    index, observed = mean.value, mean.observed
    if index is None:
        raise Refusal(f"{market.name} has no price from {terms.first} to {terms.last}.")
    basis = market.catalogue.by_id[observed[0].series_id] if observed else market
    if index + terms.premium <= 0:
        raise Refusal(f"The index is {index}. With the premium, it must stay above zero.")
    standard, heat_unit = (
        standard_heat(market, terms.first, terms.last) if terms.heat else (None, "")
    )
    if terms.heat and (fault := heat.impossible(terms.heat, heat_unit.split()[0])):
        raise Refusal(fault)
    scale = Fraction(terms.heat) / Fraction(standard) if terms.heat and standard else 1
    price = rounded(Fraction(index + terms.premium) * scale, market.places)
    return Settlement(
        terms=terms,
        name=market.name,
        unit=market.unit,
        mass_unit=market.mass_unit,
        observations=[
            Observation(row.date, row.period, row.value or Decimal(0), row.revision)
            for row in observed
        ],
        awaited=awaited,
        provisional=bool(awaited) or (market.imported_on(terms.last) and today <= terms.last),
        index=index,
        standard_heat=standard,
        heat_unit=heat_unit,
        price=price,
        amount=rounded(Fraction(price) * Fraction(terms.tonnage)),
        averaged_name="" if basis is market else basis.name,
        average_revision=mean.published.revision if mean.published else None,
    )


def standard_heat(market: Market, first: date, last: date) -> tuple[Decimal, str]:
    grade = grade_of(market, last)
    if grade is None:
        raise Refusal(f"{market.name} has no standard heat value. Leave the cargo's blank.")
    if grade != grade_of(market, first):
        raise Refusal(
            f"{market.name} changed its standard heat value within this period. Settle each part alone."
        )
    return grade[0], f"{grade[1]} {grade[2]}"


@transaction.atomic
def save(*, access: Access, terms: Terms, name: str, now: datetime) -> Calculation:
    result = settle(access, terms, now)
    fonts.require(name)
    saved = Calculation.objects.create(
        user=access.user,
        series_id=access.market(terms.code).id,
        first=terms.first,
        last=terms.last,
        name=name.strip() or f"{result.name}, {terms.first} to {terms.last}"[:100],
        result=msgspec.to_builtins(result),
        saved_at=now,
    )
    enqueue("calculation", str(saved.pk), now, calculation_id=saved.pk)
    return saved


def result_of(saved: Calculation) -> Settlement:
    return msgspec.convert(saved.result, Settlement)


def render_pdf(saved: Calculation) -> None:
    agency = catalogue().agency
    context = {"saved": saved, "result": result_of(saved), "agency": agency}
    made = pdf.render("portal/calculation_pdf.html", context, agency.logo_id or "")
    file = StoredFile.keep(io.BytesIO(made))
    Calculation.objects.filter(pk=saved.pk, pdf=None).update(pdf=file)
