"""Which published prices have read a row of dated data."""

from dataclasses import dataclass
from datetime import date
from operator import attrgetter
from typing import Any

from django.db import connection

from assessments.catalogue.markets import catalogue
from assessments.core.periods import Period
from freight import models

# Each table's family of facts, and where a row names its owner.
_FACTS: dict[type, tuple[str, str]] = {
    models.Mileage: ("route", "route.rate.code"),
    models.CarSize: ("carrier", "carrier.code"),
    models.ProgrammeTerms: ("programme", "programme.code"),
    models.Announcement: ("programme", "programme.code"),
    models.NoxRate: ("nox", "region.code"),
    models.MixShare: ("mix", "region.code"),
    models.Constant: ("constant", "name"),
}
# A series asks the same questions each day, so each version's last few traces tell.
_READERS = """
    SELECT v.series_id, max(t.date) FROM catalogue_version AS v, LATERAL (
        SELECT date, evidence FROM ledger_trace WHERE version_id = v.id ORDER BY date DESC LIMIT 3
    ) AS t WHERE v.method <> 'curve' AND strpos(t.evidence, %s) > 0 GROUP BY v.series_id"""


@dataclass
class Usage:
    codes: set[str]
    # Whether the row holds from a day that has been priced with this data.
    is_used: bool


def usage_of(row: Any) -> Usage:
    if type(row) not in _FACTS:
        return Usage(set(), False)
    family, owner = _FACTS[type(row)]
    name = attrgetter(owner)(row)
    with connection.cursor() as cursor:
        cursor.execute(_READERS, [f'"{family}:{name}"'])
        last_read: dict[int, date] = dict(cursor.fetchall())
    by_id = catalogue().by_id
    codes = {by_id[pk].code for pk in last_read} | ({name} if family == "route" else set())
    if not last_read:
        return Usage(codes, False)
    last = max(last_read.values())
    if family == "programme":
        # A surcharge is published in the month before the one charged.
        last = Period.containing(last, offset=1).first
    start = row.month if isinstance(row, models.Announcement) else row.valid_from
    return Usage(codes, start <= last)
