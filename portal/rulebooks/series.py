"""Bring series into line with a rulebook. One that has been priced gets a proposal instead."""

import re
from copy import copy
from datetime import date
from graphlib import CycleError, TopologicalSorter
from itertools import chain

from django.db.models import Exists, OuterRef, ProtectedError, Q

from assessments.catalogue import beginnings, graph
from assessments.catalogue.markets import Catalogue, Market
from assessments.catalogue.models import Calendar, Clock, Group, Series, Version
from assessments.core import derived, normalising
from assessments.core.errors import Refusal
from assessments.core.formula import parse
from assessments.core.names import did_you_mean, folded
from assessments.governance import proposals
from assessments.governance.models import Consultation
from assessments.governance.proposals import Proposal
from assessments.intake.models import Input
from assessments.ledger.models import Price
from portal.rulebooks.document import Entry
from portal.rulebooks.fields import DAYS, RULE_KEYS, SERIES_KEYS, VERSION_KEYS, changes, shown
from portal.rulebooks.plans import ADD, CHANGE, KEEP, PROPOSE, Plan
from portal.rulebooks.reading import Rulebook, WantedSeries

Kind = Consultation.Kind
# What its stored prices and inputs mean depends on these.
FIXED = ("kind", "unit", "volume_unit", "places")
# Left out of a rulebook, these stay as they are.
_KEPT_UNLESS_GIVEN = ("order", "covered")


def link(book: Rulebook) -> None:
    """Give each series its group, and each version its calendar and clock."""
    groups, calendars, clocks = (
        model.objects.in_bulk(field_name="code") for model in (Group, Calendar, Clock)
    )

    def find(wanted: WantedSeries, entry: Entry, key: str, rows: dict[str, object]) -> object:
        code = str(entry.get(key))
        if code not in rows and not (key == "clock" and code in book.unsound_clocks):
            hint = did_you_mean(code, {folded(each): each for each in rows})
            fault = f"There is no {key} {code!r}.{hint or f' Define it under `{key}s`.'}"
            book.faults.add(entry.line_of(key), wanted.row.code, fault)
        return rows.get(code)

    for wanted in book.series.values():
        if wanted.entry.get("group"):
            wanted.row.group = find(wanted, wanted.entry, "group", groups)  # type: ignore[assignment, arg-type]
        found = [
            (find(wanted, each, "calendar", calendars), find(wanted, each, "clock", clocks))  # type: ignore[arg-type]
            for each in wanted.entries
        ]
        if not all(calendar and clock for calendar, clock in found):
            wanted.versions, wanted.entries, wanted.sound = [], [], False
        for version, (calendar, clock) in zip(wanted.versions, found, strict=False):
            version.series, version.calendar, version.known_clock = wanted.row, calendar, clock  # type: ignore[assignment]
        if wanted.versions and "valid_from" not in wanted.entries[0]:
            wanted.versions[0].valid_from = min(
                beginnings.earliest_start(wanted.versions[0]),
                wanted.versions[0].valid_to or date.max,
            )


def store_new(new: list[WantedSeries]) -> None:
    for order, wanted in enumerate(new, start=Series.objects.count()):
        wanted.row.order = wanted.row.order if "order" in wanted.entry else order
    Series.objects.bulk_create(wanted.row for wanted in new)
    for wanted in new:
        for version in wanted.versions:
            version.series = wanted.row
    Version.objects.bulk_create(version for wanted in new for version in wanted.versions)


def change_of_rules(market: Market, wanted: WantedSeries, plan: Plan) -> Proposal | None:
    """From the latest version that it has to the latest that is wanted."""
    running, latest = market.versions[-1], wanted.versions[-1]
    if not (made := changes(running, latest, RULE_KEYS)):
        return None
    version = copy(latest)
    version.series, version.valid_from, version.valid_to = market.series, running.valid_from, None
    version.adopted = False
    start = f"Wanted from {latest.valid_from}." * (latest.valid_from > running.valid_from)
    if case := proposals.under_way(market.series):
        same = case.version and not changes(case.version, version, RULE_KEYS)
        note = "Proposed already" if same else f"It waits until “{case}” is decided"
        plan.add(KEEP, market.code, made, note)
        return None
    plan.add(PROPOSE, market.code, made)
    return Proposal(Kind.CHANGE, market.series, start, version)


class SeriesLoad:
    def __init__(self, book: Rulebook, plan: Plan) -> None:
        self.book, self.plan = book, plan
        self.new: list[WantedSeries] = []
        self.rewritten: list[WantedSeries] = []
        # The codes of the stored series that this alters, or proposes to.
        self.touched: list[str] = []
        priced = Exists(Price.objects.filter(series=OuterRef("pk")))
        consulted = Consultation.objects.exclude(state=Consultation.State.REJECTED)
        governed = Series.objects.filter(priced | Q(pk__in=consulted.values("series")))
        self.governed = set(governed.values_list("code", flat=True))
        # As `beginnings.gives_figures`, for all at once.
        with_prices = set(Series.objects.filter(priced).values_list("code", flat=True))
        every = Series.objects.values_list("code", flat=True)
        self.governed |= {code for code in every if graph.namesake(code) in with_prices}

    def store(self, known: Catalogue) -> None:
        link(self.book)
        self._move_to_new_hours(known)
        for code, wanted in self.book.series.items():
            if code not in known.by_code:
                self.new.append(wanted)
                self.plan.add(ADD, code, note=_described(wanted))
            elif wanted.sound:
                self._change(known[code], wanted)
        store_new(self.new)

    def _move_to_new_hours(self, known: Catalogue) -> None:
        """A settled series' past stays on the old clock, as does what keeps no hours of its own."""
        successors = self.book.successors
        for code, wanted in self.book.series.items() if successors else ():
            versions = wanted.versions
            if market := known.by_code.get(code):
                versions = versions[-1:] if code in self.governed else versions
                versions = versions if _keeps_hours(market) else []
            for version in versions:
                version.clock = successors.get(version.clock, version.clock)
        for market in known.markets if successors else ():
            if market.code not in self.book.series and _keeps_hours(market):
                clock = market.versions[-1].clock
                if clock in successors:
                    note = f"The file leaves it out, so it keeps the old hours of {clock}"
                    self.plan.add(KEEP, market.code, note=note)

    def _fault(self, wanted: WantedSeries, key: str, text: object) -> None:
        self.book.faults.add(wanted.entry.line_of(key), wanted.row.code, text)

    def _change(self, market: Market, wanted: WantedSeries) -> None:
        old, row, count = market.series, wanted.row, len(self.plan.differences)
        row.pk = old.pk
        for key in set(_KEPT_UNLESS_GIVEN) - wanted.entry.keys():
            setattr(row, key, getattr(old, key))
        made, is_governed = changes(old, row, SERIES_KEYS), market.code in self.governed
        fixed = [key for key, _, _ in made if key in FIXED]
        if fixed and (is_governed or Input.objects.filter(market=old).exists()):
            text = (
                f"It is in use, so its {fixed[0]} cannot change: its past would be misread. Add a "
                "series with another code from the day of the change, and give this one valid_to, "
                "which proposes its end."
            )
            return self._fault(wanted, fixed[0], text)
        if old.covered and not row.covered and old.versions.filter(traces__isnull=False).exists():
            return self._fault(
                wanted, "covered", "It is priced. To propose its end, give valid_to."
            )
        if row.covered and not old.covered and is_governed and proposals.under_way(old):
            return self._fault(wanted, "covered", "It has a proposal under way. Decide that first.")
        if made:
            row.save()
        rules = [] if is_governed else self._rewrite(market, wanted)
        if made or rules:
            self.plan.add(CHANGE, market.code, made + rules)
        if fixed or rules:
            self.rewritten.append(wanted)
            self._bring_averages(market, wanted)
        if is_governed and market.versions:
            self._propose(market, wanted)
        if any(each.action != KEEP for each in self.plan.differences[count:]):
            self.touched.append(market.code)
        return None

    def _rewrite(self, market: Market, wanted: WantedSeries) -> list[tuple[str, str, str]]:
        had, versions, made = market.versions, wanted.versions, []
        for old, new in zip(had, versions, strict=False):
            since = f" from {new.valid_from}" * (len(versions) > 1)
            made += [(key + since, was, now) for key, was, now in changes(old, new, VERSION_KEYS)]
        made += [
            (f"version from {each.valid_from}", "in force", "none") for each in had[len(versions) :]
        ]
        for index in range(len(had), len(versions)):
            new, before = versions[index], versions[max(index - 1, 0)]
            since = f"from {new.valid_from}"
            made.append((f"version {since}", "none", "added"))
            made += [(f"{key} {since}", a, b) for key, a, b in changes(before, new, RULE_KEYS)]
        if not made:
            return []
        try:
            for old, new in zip(had, versions, strict=False):
                new.pk = old.pk
            for new in versions:
                beginnings.require_same_origin(new, market.series)
            Version.objects.filter(pk__in=[each.pk for each in had[len(versions) :]]).delete()
        except (Refusal, ProtectedError) as error:
            text = error if isinstance(error, Refusal) else "A version that it drops is in use."
            self._fault(wanted, "code", text)
            return []
        # Set aside first, since the new days of one may overlap the old days of the next.
        Version.objects.filter(pk__in=[each.pk for each in had[1:]]).update(adopted=False)
        for version in versions:
            version.save()
        return made

    def _bring_averages(self, market: Market, wanted: WantedSeries) -> None:
        """Those that were made for it take its new unit and days."""
        row, first = wanted.row, wanted.versions[0]
        codes = {f"{row.code}.avg-{length}" for length in ("week", "month", "quarter")}
        codes -= self.book.series.keys() | self.governed
        Series.objects.filter(code__in=codes).update(unit=row.unit, places=row.places)
        Version.objects.filter(series__code__in=codes, adopted=True, valid_to=None).update(
            valid_from=first.valid_from, calendar=first.calendar, clock=first.clock
        )

    def _propose(self, market: Market, wanted: WantedSeries) -> None:
        for version in wanted.versions[:-1]:
            old = market.nearest_version(version.valid_from)
            if old and (made := changes(old, version, RULE_KEYS)):
                note = f"The version from {old.valid_from} is settled; only the latest can change"
                self.plan.add(KEEP, market.code, made, note)
        start = changes(market.versions[0], wanted.versions[0], DAYS[:1])
        if start and "valid_from" in wanted.entry and len(market.versions) == 1:
            self.plan.add(KEEP, market.code, start, "Its page in the admin moves its start")
        proposal = change_of_rules(market, wanted, self.plan)
        end = wanted.versions[-1].valid_to
        if end != market.ends_on:
            made = [("valid_to", shown(market.ends_on), shown(end))]
            if market.ends_on:
                self.plan.add(KEEP, market.code, made, "Its end is decided")
            elif proposal or proposals.under_way(market.series):
                self.plan.add(KEEP, market.code, made, "It has one proposal at a time")
            else:
                self.plan.add(PROPOSE, market.code, made)
                proposal = Proposal(Kind.END, market.series, f"End it after {end}.")
        self.plan.proposals += filter(None, [proposal])

    def check(self, known: Catalogue) -> None:
        """With all of them stored, since one may be made from another further down."""
        stored = [each for each in (*self.new, *self.rewritten) if each.sound]
        for wanted in stored:
            for version, entry in zip(wanted.versions, wanted.entries, strict=True):
                self._check(version, entry, known)
        for proposal in self.plan.proposals:
            if proposal.version:
                self._check(
                    proposal.version, self.book.series[proposal.series.code].entries[-1], known
                )
        rewritten = {each.row.code: each for each in self.rewritten}
        for market in known.markets if rewritten else ():
            for version in market.versions if market.code not in rewritten else ():
                for code in graph.input_codes(version) & rewritten.keys():
                    self._check(version, Entry(rewritten[code].entry.line), known)
        self._check_circles(known)

    def _check(self, version: Version, entry: Entry, known: Catalogue) -> None:
        code = version.series.code
        try:
            graph.check_alone(version, known[code].series, known)
            _require_used(version)
        except Refusal as refusal:
            self.book.faults.add(_line_meant(str(refusal), version, entry), code, refusal)

    def _check_circles(self, known: Catalogue) -> None:
        sorter: TopologicalSorter[str] = TopologicalSorter()
        proposed = [each.version for each in self.plan.proposals if each.version]
        for version in chain(proposed, *(market.versions for market in known.markets)):
            sorter.add(version.series.code, *graph.input_codes(version))
        try:
            sorter.prepare()
        except CycleError as error:
            circle = error.args[1]
            entries = (self.book.series[code].entry for code in circle if code in self.book.series)
            line = next((entry.line_of("inputs") for entry in entries), 0)
            self.book.faults.add(line, "", f"This would make a circle: {' → '.join(circle)}.")


def _keeps_hours(market: Market) -> bool:
    follows = market.parent and not market.parent.imported_on(date.max)
    is_running = market.versions and (market.ends_on or date.max) >= market.catalogue.today()
    return bool(is_running) and not (follows or market.kind == Series.Kind.OUTSIDE)


def _require_used(version: Version) -> None:
    """Refuse what would be passed over, where that would give another price than was meant."""
    if version.settings and version.method not in (*derived.METHODS, "trimmed"):
        raise Refusal(
            f"The {version.method} method takes no settings. Give the method that they are for, "
            "or `settings: {}`."
        )
    names = parse(version.normalise).names if version.normalise else ()
    bare = {name: name for name in names if name not in ("price", *version.constants)}
    for name in version.constants.keys() - {*names, *normalising.COLUMNS}:
        if hint := did_you_mean(name, bare):
            raise Refusal(f"The constant {name} is not in the formula.{hint}")


def _line_meant(fault: str, version: Version, entry: Entry) -> int:
    """The line of the key that a fault speaks of, or else of the version."""
    clues = (
        ("inputs", r"no market or series|has no position|has no input|must be in|input series"),
        ("constants", r"^The constant"),
        ("settings", r"[Ss]ettings|trim_percent"),
        ("due", r"due day|is due"),
        ("method", r"takes one of"),
        ("valid_from", r"^It starts"),
        ("window", r"window"),
        ("formula" if version.method == "formula" else "normalise", r"^(?!The least)"),
    )
    if (first := re.split(r"\W", fault)[0]) in entry:
        return entry.line_of(first)
    named = (key for key, clue in clues if key in entry and re.search(clue, fault))
    return entry.line_of(next(named, ""))


def _described(wanted: WantedSeries) -> str:
    terms = [f"{each.frequency} {each.method} from {each.valid_from}" for each in wanted.versions]
    return ", ".join([wanted.row.name, wanted.row.unit, *terms])
