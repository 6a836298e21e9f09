"""A rulebook's text as unsaved rows. It reads nothing from the database."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Model

from assessments.catalogue import closures, graph
from assessments.catalogue.models import Agency, Calendar, Clock, Group, Series, Version
from assessments.catalogue.standard import YEARS
from assessments.core.calendars import DAY, WEEKDAYS
from assessments.core.errors import Refusal
from portal.rulebooks import document
from portal.rulebooks.document import Entry, Faults, Faulty, merged
from portal.rulebooks.fields import SERIES_KEYS, VERSION_KEYS, day_of, fill

FORMAT = 1
CALENDAR_KEYS = ("name", "country", "subdivision", "exchange", "weekend")
CLOCK_KEYS = ("zone", "closes", "opens", "trading_from", "trading_to", "curves_wait")
GROUP_KEYS = ("name", "region", "order")
_TOP = (
    *("rulebook", "name", "zone", "shared"),
    *("calendars", "clocks", "groups", "series", "bases", "freight", "reports"),
)
# With one of these wrong, checking the version as a whole would only add noise.
_FOUNDATIONS = {
    *("kind", "unit", "method", "frequency", "window", "window_days", "strip", "valid_from"),
    *("inputs", "settings", "constants", "formula", "normalise"),
}


@dataclass
class WantedCalendar:
    row: Calendar
    entry: Entry
    closed: dict[date, str] = field(default_factory=dict)
    worked: set[date] = field(default_factory=set)
    sound: bool = True


@dataclass
class WantedSeries:
    """Its versions name their calendars in `entries`, which holds each one's keys."""

    row: Series
    entry: Entry
    versions: list[Version]
    entries: list[Entry]
    sound: bool


@dataclass
class Rulebook:
    top: Entry
    faults: Faults
    zone: str = ""
    calendars: dict[str, WantedCalendar] = field(default_factory=dict)
    clocks: dict[str, tuple[Clock, Entry]] = field(default_factory=dict)
    groups: dict[str, tuple[Group, Entry]] = field(default_factory=dict)
    series: dict[str, WantedSeries] = field(default_factory=dict)
    reports: Entry = field(default_factory=Entry)
    # The codes of clocks that are given, but wrongly.
    unsound_clocks: set[str] = field(default_factory=set)
    # For a priced clock whose hours it changes, the code of the clock that has the new ones.
    successors: dict[str, str] = field(default_factory=dict)
    is_standard: bool = False


def read(text: str) -> Rulebook:
    """What is wrong with it is gathered in its `faults`, to which loading adds the rest."""
    faults = Faults()
    top = document.parse(text, faults)
    if not isinstance(top, dict) or not top.keys() & set(_TOP):
        raise Faulty([(1, f"This is not a rulebook, which starts with `rulebook: {FORMAT}`.")])
    return of_mapping(top, faults)


def of_mapping(mapping: Mapping[str, Any], faults: Faults) -> Rulebook:
    top = merged(mapping)
    if top.get("rulebook", FORMAT) not in (FORMAT, str(FORMAT)):
        raise Faulty([(top.line_of("rulebook"), f"This release reads `rulebook: {FORMAT}` only.")])
    book, agency = Rulebook(top, faults), Agency(zone="")
    faults.allow(top, _TOP, "")
    fill(agency, top, ["zone"], "", faults)
    book.zone = agency.zone
    book.reports = faults.mapping(top.get("reports"), top.line_of("reports"), "reports")
    for key, read_one in (("calendars", _calendar), ("clocks", _clock)):
        named = faults.mapping(top.get(key), top.line_of(key), key)
        for code, given in named.items():
            entry = faults.mapping(given, named.line_of(code), code)
            entry.line = named.line_of(code)
            read_one(book, code, entry)
    for entry in faults.mappings(top, "groups"):
        _group(book, entry)
    for entry in faults.mappings(top, "series"):
        _series(book, entry)
    return book


def _has_code(row: Model, code: Any, line: int, what: str, faults: Faults) -> bool:
    entry = Entry(line)
    entry["code"] = code
    return not fill(row, entry, ["code"], f"A {what}", faults)


def _pair(entry: Entry, key: str, names: tuple[str, str], subject: str, faults: Faults) -> None:
    """Spread a key that has two values over two fields."""
    given = entry.pop(key, None)
    if isinstance(given, list) and len(given) == len(names):
        entry.update(zip(names, given, strict=True))
        entry.lines.update(dict.fromkeys(names, entry.line_of(key)))
    elif given is not None:
        faults.add(entry.line_of(key), subject, f"{key}: Give the first and the last, as [a, b].")


def _is_sound(row: Model, line: int, subject: str, faults: Faults) -> bool:
    try:
        row.clean()
    except ValidationError as error:
        faults.add(line, subject, " ".join(error.messages))
        return False
    return True


def _calendar(book: Rulebook, code: str, entry: Entry) -> None:
    faults, subject = book.faults, f"Calendar {code}"
    row = Calendar(name=code, first_year=YEARS[0], last_year=YEARS[-1])
    if not _has_code(row, code, entry.line, "calendar", faults):
        return
    faults.allow(entry, (*CALENDAR_KEYS, "closed", "open", "years"), subject)
    _pair(entry, "years", ("first_year", "last_year"), subject, faults)
    wrong = fill(row, entry, (*CALENDAR_KEYS, "first_year", "last_year"), subject, faults)
    row.weekend = [day for day in WEEKDAYS if day in row.weekend]
    wanted = book.calendars[code] = WantedCalendar(row, entry)
    wanted.sound = _is_sound(row, entry.line, subject, faults) and not wrong
    closed, opened = (_days(entry, key, subject, faults) for key in ("closed", "open"))
    for day in closed.keys() & opened.keys():
        faults.add(entry.line_of("open"), subject, f"{day} is both closed and open.")
    try:
        usual = closures.published(row) if wanted.sound else {}
    except Refusal as refusal:
        faults.add(entry.line_of("exchange" if row.exchange else "country"), subject, refusal)
        usual, wanted.sound = {}, False
    wanted.closed = {day: name for day, name in (closed | usual).items() if day not in opened}
    wanted.worked = {day for day in opened if day.weekday() in row.weekend_days}


def _days(entry: Entry, key: str, subject: str, faults: Faults) -> dict[date, str]:
    """A list of dates, or dates with their names."""
    given, found = entry.get(key) or [], {}
    named = given if isinstance(given, dict) else {}
    for each in given if isinstance(given, dict | list) else [given]:
        try:
            found[day_of(each)] = str(named.get(str(each)) or "Closed")[:120]
        except ValidationError as error:
            line = named.line_of(each) if isinstance(named, Entry) else entry.line_of(key)
            faults.add(line, subject, f"{key}: {error.messages[0]}")
    return found


def _clock(book: Rulebook, code: str, entry: Entry) -> None:
    faults, subject, row = book.faults, f"Clock {code}", Clock()
    if not _has_code(row, code, entry.line, "clock", faults):
        return
    faults.allow(entry, ("zone", "closes", "from", "trading", "curves_wait"), subject)
    _pair(entry, "trading", ("trading_from", "trading_to"), subject, faults)
    # Trading hours are within one day, so they count from its midnight unless it says otherwise.
    entry["opens"] = entry.get("from", "midnight" if "trading_from" in entry else row.opens)
    entry.lines["opens"] = entry.line_of("from")
    entry = merged({"zone": None, "closes": None}, entry)
    if fill(row, entry, CLOCK_KEYS, subject, faults) or not _is_sound(
        row, entry.line, subject, faults
    ):
        book.unsound_clocks.add(code)
    else:
        book.clocks[code] = row, entry


def _group(book: Rulebook, entry: Entry) -> None:
    faults, row = book.faults, Group(order=400 + len(book.groups))
    has_code = _has_code(row, entry.get("code"), entry.line_of("code"), "group", faults)
    subject = f"Group {row.code}".strip()
    faults.allow(entry, ("code", *GROUP_KEYS, "defaults", "series"), subject)
    row.name = row.code
    fill(row, entry, GROUP_KEYS, subject, faults)
    row.region = row.region or row.name[:40].strip()
    if row.code in book.groups:
        faults.add(
            entry.line, subject, f"It is already given, on line {book.groups[row.code][1].line}."
        )
    elif has_code:
        book.groups[row.code] = row, entry
    defaults = faults.mapping(entry.get("defaults"), entry.line_of("defaults"), subject)
    faults.allow(defaults, (*SERIES_KEYS, *VERSION_KEYS, "changes"), subject)
    for key in defaults.keys() - {*SERIES_KEYS, *VERSION_KEYS, "changes"}:
        del defaults[key]
    for each in faults.mappings(entry, "series"):
        _series(book, merged({"group": row.code or None}, defaults, each))


def _series(book: Rulebook, entry: Entry) -> None:
    faults, row = book.faults, Series()
    if not _has_code(row, entry.get("code"), entry.line_of("code"), "series", faults):
        return
    if first := book.series.get(row.code):
        faults.add(entry.line, row.code, f"It is already given, on line {first.entry.line}.")
        return
    faults.allow(entry, (*SERIES_KEYS, *VERSION_KEYS, "changes"), row.code)
    row.name = row.code
    if entry.get("method") in graph.methods_for(Series.Kind.DERIVED):
        row.kind = Series.Kind.DERIVED
    wrong = fill(row, entry, (key for key in SERIES_KEYS if key != "group"), row.code, faults)
    entries = [merged(_implied(book, row), entry)]
    for change in faults.mappings(entry, "changes"):
        faults.allow(change, VERSION_KEYS, row.code)
        if "valid_from" not in change:
            faults.add(change.line, row.code, "A change needs its valid_from.")
            wrong.add("valid_from")
        entries.append(merged(entries[-1], change))
    versions = [Version() for _ in entries]
    for version, each in zip(versions, entries, strict=True):
        wrong |= _version(version, each, row, faults)
    if "valid_from" not in wrong and not _date(versions, entries, row.code, faults):
        wrong.add("valid_from")
    if "valid_from" in wrong:
        versions, entries = [], []
    book.series[row.code] = WantedSeries(row, entry, versions, entries, not wrong & _FOUNDATIONS)


def _implied(book: Rulebook, series: Series) -> dict[str, Any]:
    """What a series has unless it says otherwise."""
    implied = {"calendar": next(iter(book.calendars), "london")}
    implied["clock"] = next(iter([*book.clocks, *book.unsound_clocks]), "london-close")
    if series.kind in (Series.Kind.OUTSIDE, Series.Kind.CURVE):
        implied["method"] = series.kind
    return implied


def _version(version: Version, entry: Entry, series: Series, faults: Faults) -> set[str]:
    wrong = fill(version, entry, (k for k in VERSION_KEYS if k != "calendar"), series.code, faults)
    version.bases = [basis.lower() for basis in version.bases]
    if not all(isinstance(x, str) and 0 < len(x.split()) < 3 for x in version.inputs.values()):
        faults.add(entry.line_of("inputs"), series.code, "inputs: Give each as name: code.")
        version.inputs, wrong = {}, wrong | {"inputs"}
    takes_cargoes = series.kind == "assessed" and version.method not in ("outside", "trimmed")
    if takes_cargoes and not (version.window or version.strip):
        version.window = "days" if version.window_days else "any"
    return wrong


def _date(versions: list[Version], entries: list[Entry], code: str, faults: Faults) -> bool:
    """Each version runs until the next, unless it ends sooner."""
    for index, (version, entry) in enumerate(zip(versions, entries, strict=True)):
        if version.valid_to and version.valid_to < version.valid_from:
            if not index or entries[index - 1].get("valid_to") != entry["valid_to"]:
                faults.add(entry.line_of("valid_to"), code, "It cannot end before it starts.")
                return False
            version.valid_to = None
        if index:
            earlier = versions[index - 1]
            if version.valid_from <= earlier.valid_from:
                text = f"A change must start after {earlier.valid_from}."
                faults.add(entry.line_of("valid_from"), code, text)
                return False
            earlier.valid_to = min(earlier.valid_to or date.max, version.valid_from - DAY)
    return True
