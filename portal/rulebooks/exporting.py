"""The catalogue and the reports as a rulebook. Loading what this writes changes nothing."""

from collections import defaultdict
from datetime import time
from decimal import Decimal
from itertools import pairwise
from typing import Any

import yaml
from django.db.models import Model

from assessments.catalogue import closures
from assessments.catalogue.markets import Market, catalogue
from assessments.catalogue.method_fields import ignored_in
from assessments.catalogue.models import Calendar, Clock, Series, Version
from assessments.core.calendars import DAY
from portal.rulebooks import freight, slips
from portal.rulebooks.fields import RULE_KEYS, SERIES_KEYS, shown, value_of
from portal.rulebooks.reading import CALENDAR_KEYS, FORMAT
from reports import definitions

# Written even where they are the defaults, so that each series can be read on its own.
_ALWAYS = ("code", "name", "unit", "method", "frequency", "calendar", "clock")
_NOT_SHARED = ("code", "name", "changes")


class _Dumper(getattr(yaml, "CSafeDumper", yaml.SafeDumper)):  # type: ignore[misc]
    def ignore_aliases(self, data: Any) -> bool:
        return True


def _number(dumper: _Dumper, value: Decimal) -> Any:
    text = f"{value:f}"
    return dumper.represent_scalar(f"tag:yaml.org,2002:{'float' if '.' in text else 'int'}", text)


def _text(dumper: _Dumper, value: str) -> Any:
    # The reader takes these for words in any case, and the library only in three.
    is_word = value.lower() in ("true", "false", "null")
    return dumper.represent_scalar("tag:yaml.org,2002:str", value, '"' if is_word else None)


_Dumper.add_representer(Decimal, _number)
_Dumper.add_representer(str, _text)
_Dumper.add_representer(time, lambda dumper, value: dumper.represent_str(shown(value)))


def export() -> str:
    known, by_group = catalogue(), defaultdict(list)
    for market in known.markets:
        if market.versions:
            by_group[market.series.group_id].append(_series(market))
    whole = {
        "rulebook": FORMAT,
        "name": known.agency.name,
        "zone": known.agency.zone,
        "calendars": {row.code: _calendar(row) for row in Calendar.objects.all()},
        "clocks": {row.code: _clock(row) for row in Clock.objects.all()},
        "bases": slips.own_bases(known),
        "groups": [
            {key: getattr(group, key) for key in ("code", "name", "region", "order")}
            | _with_defaults(by_group[pk])
            for pk, group in known.groups.items()
        ],
        "series": by_group[None],
        "freight": freight.exported(),
        "reports": definitions.stored(),
    }
    kept = {key: value for key, value in whole.items() if value or key == "groups"}
    options: dict[str, Any] = {"sort_keys": False, "allow_unicode": True, "width": 120}
    return str(yaml.dump(kept, Dumper=_Dumper, default_flow_style=None, **options))


def _unusual(row: Model, usual: Model, keys: Any) -> dict[str, Any]:
    return {
        key: value_of(row, key)
        for key in keys
        if key in _ALWAYS or value_of(row, key) != value_of(usual, key)
    }


def _calendar(row: Calendar) -> dict[str, Any]:
    usual, listed = closures.published(row), list(row.holidays.all())
    closed = {each.date: each.name for each in listed if not each.worked}
    days = {
        "closed": {day: name for day, name in closed.items() if day not in usual},
        "open": sorted({*(x.date for x in listed if x.worked), *(usual.keys() - closed.keys())}),
    }
    entry = _unusual(row, Calendar(), CALENDAR_KEYS) | {"years": [row.first_year, row.last_year]}
    return entry | {key: value for key, value in days.items() if value}


def _clock(row: Clock) -> dict[str, Any]:
    entry: dict[str, Any] = {"zone": row.zone, "closes": row.closes, "from": row.opens}
    entry |= {"trading": list(row.trading)} if row.trading else {}
    return entry | ({} if row.curves_wait else {"curves_wait": False})


def _series(market: Market) -> dict[str, Any]:
    first, keys = market.versions[0], (key for key in SERIES_KEYS if key not in ("group", "order"))
    entry = _unusual(market.series, Series(), keys) | {"valid_from": first.valid_from}
    usual = Version()
    entry |= _unusual(first, usual, _used_keys(first))
    # What a reader of the file takes each key to be, so far.
    standing = {key: entry[key] if key in entry else value_of(usual, key) for key in RULE_KEYS}
    entries = [entry]
    for earlier, later in pairwise(market.versions):
        if earlier.valid_to != later.valid_from - DAY:
            entries[-1]["valid_to"] = earlier.valid_to
        values = {key: value_of(later, key) for key in _used_keys(later)}
        change = {"valid_from": later.valid_from}
        change |= {key: value for key, value in values.items() if value != standing[key]}
        standing |= values
        entries.append(change | ({"valid_to": None} if "valid_to" in entries[-1] else {}))
    if market.ends_on:
        entries[-1]["valid_to"] = market.ends_on
    return entry | ({"changes": entries[1:]} if entries[1:] else {})


def _used_keys(version: Version) -> list[str]:
    ignored = ignored_in(version)
    return [key for key in RULE_KEYS if key not in ignored]


def _with_defaults(entries: list[dict[str, Any]]) -> dict[str, Any]:
    shared = {
        key: value
        for key, value in (entries[0] if entries[1:] else {}).items()
        if key not in _NOT_SHARED and all(key in each and each[key] == value for each in entries)
    }
    own = [{key: value for key, value in each.items() if key not in shared} for each in entries]
    return {key: value for key, value in (("defaults", shared), ("series", own)) if value}
