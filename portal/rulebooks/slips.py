"""Keys and words that would be passed over in silence, and so give other prices than were meant."""

import re
from collections.abc import Iterator
from functools import cache

from assessments.catalogue.markets import Catalogue
from assessments.catalogue.method_fields import ignored_in
from assessments.catalogue.models import Version
from assessments.core.names import did_you_mean
from portal.rulebooks import standard
from portal.rulebooks.document import Entry
from portal.rulebooks.fields import value_of
from portal.rulebooks.reading import Rulebook

# The Incoterms, past and present, and the coal trade's own: free on rail or truck, in barge, trimmed.
USUAL_BASES = (
    *("exw", "fca", "fas", "fob", "cfr", "cif", "cpt", "cip", "dap", "dpu", "ddp"),
    *("des", "deq", "daf", "ddu", "dat", "c&f", "cnf", "for", "fot", "fib", "fobt", "delivered"),
)
_INSTEAD = {
    "constants": "Only `formula` and `normalise` take constants.",
    "window_days": "It goes with `window: days`.",
}


def check(book: Rulebook, stored: Catalogue) -> None:
    if not book.is_standard:
        _check_keys(book, stored)
        _check_bases(book, stored)


def own_bases(known: Catalogue) -> list[str]:
    named = {basis for market in known.markets for each in market.versions for basis in each.bases}
    return sorted(basis for basis in named if not _is_usual(basis))


def _is_usual(basis: str) -> bool:
    """With or without a place after it: fob barge, ex-mine."""
    return re.split(r"[ _-]", basis)[0] in (*USUAL_BASES, "ex")


def _versions(book: Rulebook) -> Iterator[tuple[str, Version, Entry]]:
    for code, wanted in book.series.items():
        for version, entry in zip(wanted.versions, wanted.entries, strict=True):
            yield code, version, entry


def _check_keys(book: Rulebook, stored: Catalogue) -> None:
    """A key that several share, by `defaults`, an anchor or a change, need only be used by one."""
    used, idle = set[tuple[str, int]](), dict[tuple[str, int], tuple[str, Version]]()
    shipped, usual = cache(standard.rulebook), Version()

    def is_harmless(code: str, version: Version, key: str) -> bool:
        """It turns something off, or is in an export of what this or the standard catalogue holds."""
        value, first = value_of(version, key), book.series[code].versions[0]
        if value in (None, "", [], {}) or (version is not first and value == value_of(usual, key)):
            return True
        if code in stored.by_code and _holds(stored[code].versions, version, key):
            return True
        return code in shipped().series and _holds(shipped().series[code].versions, version, key)

    for code, version, entry in _versions(book):
        ignored = ignored_in(version) if book.series[code].sound else set()
        for key in entry:
            if key not in ignored:
                used.add((key, entry.line_of(key)))
            elif not is_harmless(code, version, key):
                idle.setdefault((key, entry.line_of(key)), (code, version))
    for (key, line), (code, version) in idle.items():
        if (key, line) not in used:
            why = _INSTEAD.get(key, f"The {version.method} method does not use it.")
            book.faults.add(line, code, f"{key} would have no effect. {why}")


def _holds(versions: list[Version], version: Version, key: str) -> bool:
    return any(
        each.method == version.method and value_of(each, key) == value_of(version, key)
        for each in versions
    )


def _check_bases(book: Rulebook, stored: Catalogue) -> None:
    """A deal on any other basis is left out, so a misspelt one would leave out those that count."""
    given = book.top.get("bases") or []
    if not isinstance(given, list):
        book.faults.add(book.top.line_of("bases"), "bases", "Give a list, as in [pithead].")
        given = [given]
    own = {*own_bases(stored), *(str(each).strip().lower() for each in given)}
    told = set()
    for code, version, entry in _versions(book):
        for basis in version.bases:
            line = entry.line_of("bases")
            if not (_is_usual(basis) or basis in own or (basis, line) in told):
                told.add((basis, line))
                text = f"bases: {basis!r} is not a known basis.{_hint(basis, own)}"
                book.faults.add(
                    line, code, f"{text} List any of your own under `bases` at the top."
                )


def _hint(basis: str, own: set[str]) -> str:
    """Most are too short for the usual likeness to see two letters swapped."""
    known = (*USUAL_BASES, *sorted(own))
    swapped = [each for each in known if sorted(each) == sorted(basis)]
    return did_you_mean(swapped[0] if swapped else basis, {each: each for each in swapped or known})
