"""The columns of `deals`, `quotes` and `surveys`, and the rules that each row must meet."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from datetime import date, datetime, timedelta, tzinfo
from datetime import time as Clock
from typing import Any, ClassVar

from assessments.catalogue.markets import Market
from assessments.catalogue.rights import Remit
from assessments.core.calendars import UncoveredYear
from assessments.core.errors import Refusal
from assessments.core.flags import MARKS
from assessments.core.inputs import DEAL, QUOTE, SURVEY
from assessments.core.names import folded
from assessments.core.quality import HEAT_BASES
from assessments.intake.imports import revisions
from assessments.intake.imports.batches import Batches
from assessments.intake.imports.differentials import check_differentials
from assessments.intake.imports.plans import STRANGER, Context, Table
from assessments.intake.imports.resource import SAMPLE_ROWS, Column, Values
from assessments.intake.imports.timing import delivery_on
from assessments.intake.imports.widgets import (
    Choice,
    Choices,
    CompanyName,
    Delivery,
    Figure,
    Moment,
    Percentage,
    SeriesName,
    Text,
    TimeOfDay,
    Volume,
    YesNo,
    Zone,
)
from assessments.intake.models import Contact, Upload
from assessments.intake.models.inputs import CHANNELS, DEAL_KINDS
from assessments.intake.reading.dates import in_utc
from assessments.intake.reading.measures import BARE, Measure, measure_of, series_measure
from assessments.intake.reading.numbers import Measured
from assessments.intake.reading.sheets import Unreadable
from assessments.intake.reading.zones import agreed_zone

_WHEN = "date,datetime,date time,timestamp,when"
_VOLUME = "tonnes,tons,qty,quantity,size,tonnage,mt,kt"
_DELIVERY = "laycan,period,delivery period,delivery month,contract,month,loading"
# Staff are on the phone as a deal is struck, and clocks differ a little.
_CLOCK_SLACK = timedelta(minutes=5)


def _percentage(aliases: str = "") -> Column:
    return Column(Percentage(), aliases)


def _when(aliases: str) -> Column:
    return Column(
        Moment(),
        f"{_WHEN},{aliases}",
        required=True,
        attribute="occurred_at",
        example="2024-03-15 09:10",
    )


def _sheet_day(market: Market, moment: datetime) -> date:
    """The day whose methodology an input is read under."""
    with suppress(Refusal, UncoveredYear):
        day = moment.astimezone(market.zone).date()
        if len(market.versions) > 1 and market.version_on(day):
            return market.worksheet_day(moment) or day
    return day


class InputResource(revisions.RevisedResource):
    when: ClassVar[str]
    # The references that were written.
    stored: Sequence[str]
    code_column = "market"
    in_batches = True

    reference = Column(Text(80), "ref,id,deal id,trade id,deal ref,ticket")
    market = Column(
        SeriesName(), "code,market code,product,index", required=True, example="cif-ara-6000"
    )
    source = Column(
        CompanyName(), "reported by,company,contributor", required=True, example="Utility A"
    )
    time = Column(TimeOfDay(), "trade time,deal time,hour", exported=False)
    received_at = Column(Moment(), "received,reported at")
    contact = Column(Text(200))
    channel = Column(Choice(CHANNELS, {"call": "phone", "telephone": "phone", "chat": "message"}))
    note = Column(Text(), "notes,comment,comments,remarks")
    currency = Column(Text(40), "ccy,curr,cur", exported=False)
    price_unit = Column(Text(40), "unit,units,price uom", exported=False)
    volume_unit = Column(Text(40), "qty unit,quantity unit,volume uom,qty uom", exported=False)
    zone = Column(Zone(), "time zone,tz,utc offset", exported=False)

    def lacking(self, present: Collection[str]) -> list[str]:
        return super().lacking({*present, self.when} if "time" in present else present)

    def check(self, table: Table, context: Context) -> None:
        if self.when not in table.cells and "time" in table.cells:
            table.cells[self.when] = table.cells.pop("time")
            table.titles[self.when] = table.titles.get("time", "time")
        self.batches = Batches() if table.is_spilled else None
        super().check(table, context)

    def plan_rows(self, values: Values) -> None:
        markets: list[Market | None] = values["market"]
        self._check_markets(markets)
        self._place_in_time(values, markets)
        self._check_units(values, markets)
        self._date_deliveries(values, markets)
        self._find_contacts(values)
        self._check_signs(values)
        if self.context.submitter:
            self._note_strangers(values)
        self.check_terms(values)
        if self.context.submitter:
            self._hold_to_submitter(values, self.context.submitter)
        self.context.report_progress(70)
        columns = {str(self.fields[name].attribute): column for name, column in values.items()}
        plan = self.context.plan
        plan.payload = revisions.compare(self, columns)
        if self.batches is not None:
            self.batches.append(plan.payload)
            plan.payload = self.batches
        plan.sample += [
            {name: self._shown(column[index], markets[index]) for name, column in values.items()}
            for index in self.good_rows()[: SAMPLE_ROWS - len(plan.sample)]
        ]

    def _check_signs(self, values: Values) -> None:
        """A deal's price may be a differential, so is checked with its terms."""
        for name in ("price", "buy", "sell") if self.input_kind != DEAL else ():
            for index, price in enumerate(values.get(name, ())):
                market = values["market"][index]
                if (
                    price is not None
                    and price <= 0
                    and not (market and market.series.may_be_negative)
                ):
                    self.reject(index, name, "it must be above zero")

    def check_terms(self, values: Values) -> None:
        pass

    def store(self, upload: Upload | None) -> None:
        if self.batches is None:
            self.stored = revisions.store(self, self.context.plan.payload, upload)
        else:
            self.stored = revisions.store_batches(self, self.batches, upload)

    def _shown(self, value: Any, market: Market | None) -> str:
        if isinstance(value, datetime) and market:
            return f"{value.astimezone(market.zone):%-d %b %Y %H:%M %Z}"
        return revisions.shown(value)

    def _check_markets(self, markets: list[Market | None]) -> None:
        remit, faults = Remit(self.context.actor), {}
        for market in filter(None, set(markets)):
            if not market.takes_inputs:
                faults[market] = f"it is {market.kind}, so it takes no {self.file_kind}"
            elif not self.context.submitter and (obstacle := remit.obstacle(market)):
                faults[market] = obstacle
        for index, named in enumerate(markets if faults else ()):
            if named in faults:
                self.reject(index, "market", faults[named])

    def _check_units(self, values: Values, markets: list[Market | None]) -> None:
        def expected(name: str, index: int) -> Measure | None:
            market = markets[index]
            if market is None:
                return None
            if name in ("price", "buy", "sell"):
                return series_measure(market.unit)
            if name in ("cv", "price_cv") and market.versions:
                moment = values[self.when][index]
                version = moment and market.nearest_version(_sheet_day(market, moment))
                return Measure(unit=version.heat_unit) if version else None
            if name == "volume":
                return series_measure(market.mass_unit)
            return Measure(unit="%") if isinstance(self.fields[name].widget, Percentage) else BARE

        self._take_volume_units(values)
        for name, column in values.items():
            if isinstance(self.fields[name].widget, Figure):
                self.settle_units(name, column, lambda index, name=name: expected(name, index))  # type: ignore[misc]
        for name in ("currency", "price_unit"):
            self.check_unit_column(
                name,
                values.pop(name, []),
                markets,
                "this market is in {measure}",
            )

    def _take_volume_units(self, values: Values) -> None:
        """A column headed "Unit" may be the volume's, as in kt, or the price's."""
        volumes = values.get("volume")
        for name in ("volume_unit", "price_unit"):
            for index, text in enumerate(values.get(name, ()) if volumes else ()):
                measure = measure_of(text or "") or Measure(unit=text)
                if not volumes or not text or volumes[index] is None:
                    continue
                if name == "price_unit" and (measure.currency or measure.scale == 1):
                    continue
                own = volumes[index]
                if type(own) is not Measured and self.table.measures.get("volume", BARE).scale == 1:
                    volumes[index] = Measured(own * measure.scale, measure)
                elif (
                    measure != getattr(own, "measure", measure) and measure.unit != own.measure.unit
                ):
                    self.reject(index, name, f"the volume says that it is in {own.measure}")
                elif measure.scale != max(
                    getattr(own, "measure", BARE).scale,
                    self.table.measures.get("volume", BARE).scale,
                ):
                    self.reject(
                        index, name, "the volume or its header gives another unit; give it once"
                    )
                values[name][index] = None
        values.pop("volume_unit", None)

    def _date_deliveries(self, values: Values, markets: list[Market | None]) -> None:
        found: dict[tuple[Any, ...], str | ValueError] = {}
        zones = {market: market.zone for market in set(markets) if market}
        column = values.get("delivery", [])
        rows = zip(
            column, self.table.cells.get("delivery", ()), values[self.when], markets, strict=False
        )
        for index, (label, written, moment, market) in enumerate(rows):
            if label and moment and market:
                key = (label, written, moment.astimezone(zones[market]).date())
                if (result := found.get(key)) is None:
                    try:
                        result = found[key] = delivery_on(*key)
                    except ValueError as error:
                        result = found[key] = error
                if type(result) is str:
                    column[index] = result
                else:
                    self.reject(index, "delivery", str(result))

    def _stated_zone(self, name: str) -> tzinfo | None:
        names, words = self.table.zones.get(name, ("", ""))
        try:
            zone = agreed_zone(names.split("|"))
        except ValueError as error:
            where = f"{words[:80]!r} gives the times' zone, but" if words else "As to the times,"
            choose = (
                "" if self.context.submitter else ", or choose the zone (--zone Asia/Singapore)"
            )
            raise Unreadable(f"{where} {error}{choose}.") from None
        if zone and words:
            self.context.plan.notes.append(
                f"Times with no zone of their own were read as {zone}, going by {words[:80]!r}."
            )
        return zone

    def _place_in_time(self, values: Values, markets: list[Market | None]) -> None:
        times: list[Clock | None] = values.pop("time", [None] * len(markets))
        zones = {market: market.zone for market in set(markets) if market}
        own_zones: list[tzinfo | None] = values.pop("zone", [None] * len(markets))
        today = {zone: self.context.now.astimezone(zone).date() for zone in zones.values()}
        for name in (self.when, "received_at"):
            column: list[Any] = values.get(name, [])
            stated = self._stated_zone(name) if column else None
            placed: dict[tuple[Any, ...], datetime | str] = {}
            for index, (moment, market) in enumerate(zip(column, markets, strict=False)):
                if moment is None or market is None:
                    column[index] = None
                    continue
                home, clock = zones[market], times[index] if name == self.when else None
                key = (moment, clock, own_zones[index] or stated or home, home)
                if key not in placed:
                    placed[key] = self._instant(*key, today[home])
                column[index] = placed[key]
                if isinstance(column[index], str):
                    self.reject(index, name, column[index])
                    column[index] = None
        for index, received in enumerate(values.get("received_at", ())):
            occurred = values[self.when][index]
            if received and occurred and received < occurred - _CLOCK_SLACK:
                self.reject(index, "received_at", f"it is before {self.when}")

    def _instant(
        self, moment: date, clock: Clock | None, zone: tzinfo, home: tzinfo, today: date
    ) -> datetime | str:
        if clock is not None and (not isinstance(moment, datetime) or moment.time() == Clock()):
            moment = datetime.combine(
                moment, clock, clock.tzinfo or getattr(moment, "tzinfo", None)
            )
        if not isinstance(moment, datetime):
            return "it needs a time of day, since the hours decide whether it counts"
        try:
            instant = in_utc(moment, zone)
        except ValueError as error:
            return str(error)
        return "it is in the future" if instant.astimezone(home).date() > today else instant

    def _find_contacts(self, values: Values) -> None:
        names = values.get("contact", [])
        if not any(names):
            return
        contacts = {(each.company_id, folded(each.name)): each for each in Contact.objects.all()}
        for index, (name, source) in enumerate(zip(names, values["source"], strict=True)):
            names[index] = contacts.get((source.pk, folded(name))) if name and source else None
            if name and source and names[index] is None:
                self.reject(index, "contact", f"{source} has no such contact; add them to it first")

    def _note_strangers(self, values: Values) -> None:
        """A party that the desk does not know is left blank and named in the note, for the desk."""
        for name in ("buyer", "seller", "sleeve"):
            for index, party in enumerate(values.get(name, ())):
                if getattr(party, "pk", None) == STRANGER:
                    notes = values.setdefault("note", [None] * len(values[name]))
                    said = f"The {name} was given as {party.name}."
                    values[name][index], notes[index] = None, f"{notes[index] or ''} {said}".strip()

    def _hold_to_submitter(self, values: Values, submitter: Contact) -> None:
        """A company speaks only for itself, at the server's time, and cannot verify its own deal."""
        now = self.context.now
        for index, (source, occurred) in enumerate(
            zip(values["source"], values[self.when], strict=True)
        ):
            if source and source != submitter.company:
                self.reject(index, "source", f"you submit for {submitter.company} only")
            if occurred and occurred > now + _CLOCK_SLACK:
                self.reject(index, self.when, "it is in the future")
        for name in ("received_at", "contact", "channel", "verified", "confirmed_by", "marks"):
            values.pop(name, None)


class DealResource(InputResource):
    file_kind, title, input_kind, when = "deals", "Deals", DEAL, "traded_at"

    traded_at = _when(
        "trade date,deal date,traded,executed,execution time,execution date,date traded,executed at"
    )
    price = Column(
        Figure(least="any"), "deal price,trade price,px,rate", required=True, example="112.00"
    )
    volume = Column(Volume(), _VOLUME, required=True, example="50000")
    delivery = Column(Delivery(dated_by_row=True), _DELIVERY, required=True, example="2024-04")
    buyer = Column(CompanyName(), "purchaser,bought by")
    seller = Column(CompanyName(), "supplier,sold by")
    kind = Column(
        Choice(
            DEAL_KINDS,
            {"fixed": "physical", "indexed": "index-linked", "relative value": "relative"},
        ),
        "type,deal type",
        attribute="deal_kind",
    )
    basis = Column(Text(10, lower=True), "incoterm,incoterms,terms,delivery basis")
    relative_to = Column(SeriesName(), "differential to,linked to")
    relative_period = Column(Delivery(), "relative contract")
    cv = Column(Figure("whole", most=20_000), "calorific value,heat value,kcal,btu")
    cv_basis = Column(Choice(HEAT_BASES, {"ncv": "NAR"}), "heat basis")
    price_cv = Column(Figure("whole", most=20_000))
    sulphur = _percentage("sulfur,total sulphur,total sulfur")
    ash = _percentage()
    moisture = _percentage("tm,total moisture")
    inherent_moisture = Column(Percentage(99), "im")
    hydrogen = _percentage()
    volatiles = _percentage("vm,volatile matter")
    hgi = Column(Figure("small", "zero", 200), "hardgrove")
    csr = _percentage()
    swelling = Column(Figure("small", "zero", 10), "csn,fsi,swelling index")
    reflectance = _percentage()
    port = Column(Text(100), "load port,discharge port")
    sleeve = Column(CompanyName())
    verified = Column(YesNo(), "confirmed")
    confirmed_by = Column(Choices(("buyer", "seller", "sleeve")))
    marks = Column(Choices(MARKS))

    def check_terms(self, values: Values) -> None:
        for name in ("cv", "price_cv"):
            for index, heat in enumerate(values.get(name, ())):
                if heat is not None and heat < 1000:
                    self.reject(index, name, "it is too low for kcal/kg or Btu/lb")
        if {"relative_to", "relative_period", "kind"} & values.keys() or any(
            price is not None and price <= 0 for price in values["price"]
        ):
            check_differentials(values, self.good_rows(), self.reject)


class QuoteResource(InputResource):
    file_kind, title, input_kind, when = "quotes", "Quotes", QUOTE, "quoted_at"

    quoted_at = _when("quote date,quoted")
    side = Column(
        Choice(("bid", "offer"), {"buy": "bid", "ask": "offer", "sell": "offer"}),
        "bid/offer,bid/ask,buy/sell",
        required=True,
        example="bid",
    )
    price = Column(Figure(least="any"), "px,rate", required=True, example="111.75")
    volume = Column(Volume(), _VOLUME)
    delivery = Column(Delivery(dated_by_row=True), _DELIVERY, required=True, example="2024-04")


class SurveyResource(InputResource):
    file_kind, title, input_kind, when = "surveys", "Survey answers", SURVEY, "given_at"

    given_at = _when("survey date,given,answered at")
    price = Column(Figure(least="any"), "mark,mid,value,px,rate", example="112.60")
    buy = Column(Figure(least="any"), "bid,low")
    sell = Column(Figure(least="any"), "offer,ask,high")
    delivery = Column(Delivery(dated_by_row=True), _DELIVERY)
    opt_out = Column(YesNo(), "opted out")
    tariff_miles = Column(Figure("whole"))

    def lacking(self, present: Collection[str]) -> list[str]:
        priced = {"price", "opt_out"} & set(present) or {"buy", "sell"} <= set(present)
        return super().lacking(present) + ([] if priced else ["price (or buy and sell)"])

    def check_terms(self, values: Values) -> None:
        for index in self.good_rows():
            price, buy, sell, opt_out, delivery = (
                values[name][index] if name in values else None
                for name in ("price", "buy", "sell", "opt_out", "delivery")
            )
            market = values["market"][index]
            if (buy is None) != (sell is None):
                self.reject(
                    index, "buy" if buy is None else "sell", "give both buy and sell, or neither"
                )
            elif bool(opt_out) == (price is not None or buy is not None):
                self.reject(index, "price", "give a price, or buy and sell, or else opt out")
            elif buy is not None and not buy <= (buy if price is None else price) <= sell:
                self.reject(index, "buy", "buy, price and sell must rise in that order")
            if not delivery and market.strip(values[self.when][index].date()):
                self.reject(index, "delivery", f"{market} is priced by contract, so name one")


INPUT_RESOURCES: dict[str, type[InputResource]] = {
    resource.input_kind: resource for resource in (DealResource, QuoteResource, SurveyResource)
}
