"""Load the standard catalogue. Only what is missing is added, so an agency's edits stay."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import timedelta
from itertools import pairwise
from pathlib import Path
from typing import Any

import yaml
from django.db import transaction

from assessments.access.storage import lock
from assessments.catalogue import closures
from assessments.catalogue.models import Agency, Calendar, Clock, Group, Series, Version

DATA = Path(__file__).parent / "data"
YEARS = range(2010, 2041)
_SERIES_FIELDS = {field.name for field in Series._meta.fields}


@dataclass
class Definition:
    """A series and its first version, as flat keys; `changes` are its later versions."""

    fields: dict[str, Any]
    changes: list[dict[str, Any]] = field(default_factory=list)


def read_yaml(path: Path) -> Any:
    """Decimals stay text, so that 0.6 is never a float."""

    class Loader(yaml.SafeLoader):
        pass

    Loader.add_constructor("tag:yaml.org,2002:float", lambda loader, node: node.value)
    return yaml.load(path.read_text(encoding="utf-8"), Loader)


@transaction.atomic
def load() -> int:
    lock("catalogue")
    Agency.objects.get_or_create(pk=1)
    _add_times(read_yaml(DATA / "0-times.yaml"))
    return sum(load_file(path) for path in sorted(DATA.glob("*.yaml")))


def load_file(path: Path) -> int:
    definitions = []
    for section in read_yaml(path)["groups"]:
        add_group(**{key: section[key] for key in ("code", "name", "region", "order")})
        for entry in section.get("series", []):
            fields = {"group": section["code"], **section.get("defaults", {}), **entry}
            definitions.append(Definition(fields, fields.pop("changes", [])))
    return add_series(definitions)


def add_group(code: str, **fields: Any) -> None:
    Group.objects.get_or_create(code=code, defaults=fields)


def add_series(definitions: Iterable[Definition]) -> int:
    known = set(Series.objects.values_list("code", flat=True))
    groups = Group.objects.in_bulk(field_name="code")
    calendars = Calendar.objects.in_bulk(field_name="code")
    new = [each for each in definitions if each.fields["code"] not in known]
    rows = []
    for order, each in enumerate(new, start=len(known)):
        fields = {key: value for key, value in each.fields.items() if key in _SERIES_FIELDS}
        rows.append(Series(**{"order": order, **fields, "group": groups.get(fields["group"])}))
    Series.objects.bulk_create(rows)
    Version.objects.bulk_create(
        version
        for series, each in zip(rows, new, strict=True)
        for version in _versions(series, each, calendars)
    )
    return len(new)


def _versions(
    series: Series, each: Definition, calendars: dict[str, Calendar]
) -> Iterator[Version]:
    settings = {key: value for key, value in each.fields.items() if key not in _SERIES_FIELDS}
    versions = []
    for change in ({}, *each.changes):
        settings = {**settings, **change}
        fields = {**settings, "calendar": calendars[settings["calendar"]]}
        versions.append(Version(series=series, **fields))
    for earlier, later in pairwise(versions):
        earlier.valid_to = later.valid_from - timedelta(days=1)
    yield from versions


def _add_times(times: Mapping[str, Any]) -> None:
    years = {"first_year": YEARS[0], "last_year": YEARS[-1]}
    for code, fields in times["calendars"].items():
        calendar, created = Calendar.objects.get_or_create(code=code, defaults=fields | years)
        if created:
            closures.fill(calendar)
    for code, fields in times["clocks"].items():
        fields["opens"] = fields.pop("from")
        fields["trading_from"], fields["trading_to"] = fields.pop("trading", (None, None))
        Clock.objects.get_or_create(code=code, defaults=fields)
