"""Shorthand typed into one field: Apr, Q1, 1435, fob Vost, 2 trains."""

import re
from contextlib import suppress
from datetime import date, datetime

from assessments.catalogue.markets import Catalogue, Market
from assessments.core.money import plain
from assessments.core.names import folded
from assessments.intake.capture import figures
from assessments.intake.capture.names import names_on
from assessments.intake.capture.periods import spoken_period
from assessments.intake.capture.tokens import Lexer
from assessments.intake.reading.dates import read_time

Record = dict[str, str]
_LONGEST = 200


def markets_meant(text: str, known: Catalogue, day: date) -> list[Market]:
    """Each word must be a market's, or the start of a place's name."""
    if found := known.by_name.get(folded(text)):
        return found
    names, terms = names_on(known, day), list[str]()
    for token in Lexer(names, day, {}).tokens(text[:_LONGEST]):
        if token.kind == "name":
            terms += token.value
        elif place := token.kind == "unknown" and names.completed(token.text):
            terms.append(place)
        elif token.kind not in ("filler", "join"):
            return []
    return names.routes(terms) or names.markets(terms)


def written_out(record: Record, when: str, day: str, now: datetime, known: Catalogue) -> Record:
    """The record as a file would give it. What is not shorthand is left for the file's readers.

    A blank time is now, and a time alone is on `day`, in the market's zone.
    """
    record, heard = dict(record), known.today(now)
    with suppress(ValueError):
        heard = date.fromisoformat(day)
    found = markets_meant(record.get("market", ""), known, heard)
    market = found[0] if len(found) == 1 else None
    local = now.astimezone(market.zone) if market else now
    day = day or local.date().isoformat()
    with suppress(ValueError):
        if not record.get(when):
            is_today = date.fromisoformat(day) == local.date()
            record[when] = local.isoformat(" ", "seconds") if is_today else day
    for name in (when, "received_at"):
        with suppress(ValueError):
            clock = with_colon(record.get(name, ""))
            read_time(clock)
            record[name] = f"{day} {clock}"
    with suppress(ValueError):
        heard = date.fromisoformat(record.get(when, "")[:10])
    with suppress(ValueError):
        if period := spoken_period(record.get("delivery", ""), heard):
            record["delivery"] = period.label
    if market:
        record["market"] = market.code
        volume = record.get("volume", "").lower()
        if re.fullmatch(r"\w+ ?(?:train|barge)s?", volume) and market.version_on(heard):
            _, _, size = figures.figure_at(volume, 0) or ("", 0, None)
            names = names_on(known, heard)
            if isinstance(size, figures.Size) and (tons := figures.volume_in(size, market, names)):
                record["volume"] = plain(tons)
    return record


def with_colon(clock: str) -> str:
    """1435 is 14:35, and 930 is 9:30."""
    return re.sub(r"^([01]?\d|2[0-3])([0-5]\d)$", r"\1:\2", clock.strip())
