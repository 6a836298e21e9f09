"""Numbers as typed. Which mark is the decimal one is decided for a whole column."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from decimal import Context, Decimal
from typing import NamedTuple

from assessments.intake.reading.measures import BARE, Measure, measure_of, unit_in
from assessments.intake.reading.sheets import Cell, Money

MISSING = frozenset(
    {".", "..", "...", "…", "-", "--", "–", "—", "n/a", "na", "n.a.", "#n/a", "nd", "w", "null"}
)
# A terminal's ways of saying that it has no figure.
NOT_AVAILABLE = re.compile(r"#n/a\b.*|nan|n\.a|n/e", re.IGNORECASE)
LARGEST = Decimal(10) ** 12
MARK_NAMES = {".": "point", ",": "comma"}

_PLAIN = re.compile(r"\d{1,9}(?:\.\d{1,6})?", re.ASCII)
_PARTS = re.compile(
    r"(?P<sign>[-+]?)\s*(?P<before>[^\d\s.,+-]*)\s*(?P<inner_sign>[-+]?)"
    r"(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?)(?:[eE](?P<power>[-+]?\d{1,2}))?\s*(?P<after>[^\d]*)",
    re.ASCII,
)
_GROUPED = re.compile(r"\d+|[1-9]\d{0,2}(?:_\d{3})+|[1-9]\d?(?:_\d\d)+_\d{3}")
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_TOLERANCE = re.compile(
    r"[\s,(]*(?:\+ ?/? ?[-−]|±) ?\d\d?(?:[.,]\d)? ?(?:%|pct)(?: ?(?:[a-z]{2,5}|\w+'?s'? option))?\)?$",
    re.IGNORECASE,
)
_TRADE_WORDS = re.compile(r"(?i)\b(?:fob|cif|cfr|des|dap|nar|gar|ar|adb?|max|min)\b")
# A spreadsheet holds 15 significant digits; anything past them is binary noise.
_SPREADSHEET = Context(prec=15)


class Measured(NamedTuple):
    value: Decimal
    measure: Measure


def _tidy(text: str) -> str:
    # Superscripts are footnote marks, and NFKC would make digits of them.
    if any(unicodedata.category(letter) == "No" for letter in text):
        raise ValueError("it is not a plain number")
    text = unicodedata.normalize("NFKC", text).translate({0x2212: "-", 0x2013: "-", 0x2019: "'"})
    bracketed = re.fullmatch(r"\(([^-+].*)\)", text := text.strip().removeprefix("'"))
    return f"-{bracketed[1]}" if bracketed else text


def without_tolerance(cell: Cell) -> Cell:
    """A cargo of "50,000 +/-10%" is one of 50,000."""
    return _TOLERANCE.sub("", cell) if isinstance(cell, str) and len(cell) < 80 else cell


def decimal_mark_in(text: str) -> str:
    """The decimal mark that this text proves, "?" for 1,234 or 1.234, or "" if it has no mark."""
    if len(text) >= 200:
        return ""
    try:
        parts = _PARTS.fullmatch(text if _PLAIN.fullmatch(text) else _tidy(text))
    except ValueError:
        return ""
    digits = parts["digits"] if parts else ""
    marks = [letter for letter in digits if letter in ".,"]
    if not marks:
        return ""
    if _EITHER_WAY.fullmatch(digits) and not (parts and parts["power"]):
        return "?"
    if len(marks) > 1 and len(set(marks)) == 1:
        grouped = _GROUPED.fullmatch(digits.replace(marks[0], "_"))
        return {".": ",", ",": "."}[marks[0]] if grouped else ""
    return marks[-1]


def decimal_marks(cells: Iterable[Cell]) -> Counter[str]:
    return Counter(decimal_mark_in(cell) for cell in cells if isinstance(cell, str))


def read_number(cell: Cell, mark: str) -> Measured:
    """With no `mark`, a text that could be read two ways is refused. Errors are ValueErrors."""
    if isinstance(cell, float):
        return Measured(_without_noise(Decimal(repr(cell)), trim=True), BARE)
    if isinstance(cell, Money):
        shown = _TRADE_WORDS.sub("", str(without_tolerance(cell.sign)))
        measure = measure_of(shown) or unit_in(shown)
        if measure == BARE and any(letter.isalpha() for letter in shown):
            raise ValueError("its format shows a unit that is not known; set the format to Number")
        value = read_number(cell.amount, mark).value * measure.scale
        return Measured(_without_noise(value, trim=True), measure)
    if not isinstance(cell, str):
        raise ValueError("it is a date or a time, not a number; set the column's format to Number")
    if mark == "." and _PLAIN.fullmatch(cell):
        return Measured(Decimal(cell), BARE)
    parts = _PARTS.fullmatch(_tidy(cell)) if len(cell) < 200 else None
    if parts is None or (parts["sign"] and parts["inner_sign"]):
        raise ValueError("it is not a number")
    if parts["before"].isalpha() and parts["digits"][0] in ".,":
        raise ValueError("its first mark could end the currency or start the decimals")
    value = _digits(parts["digits"], mark or decimal_mark_in(cell)).scaleb(int(parts["power"] or 0))
    if "-" in (parts["sign"], parts["inner_sign"]):
        value = -value
    measure = _measure(parts["before"], parts["after"])
    return Measured(_without_noise(value * measure.scale, trim=measure.scale != 1), measure)


def _digits(digits: str, mark: str) -> Decimal:
    if mark == "?":
        raise ValueError(
            f"it could be {digits.replace(',', '.')} or {re.sub('[.,]', '', digits)}; "
            "say which mark is the decimal one (--decimal point or --decimal comma)"
        )
    whole, _, fraction = digits.partition(mark or ".")
    separators = set(whole) - set("0123456789")
    grouped = len(separators) <= 1 and _GROUPED.fullmatch(re.sub(r"\D", "_", whole) or "0")
    if not grouped or not (fraction.isdigit() or not fraction):
        column = f", in a column whose decimal mark is a {MARK_NAMES[mark]}" if mark else ""
        raise ValueError(f"its marks are out of place{column}")
    number = re.sub(r"\D", "", whole) or "0"
    return Decimal(f"{number}.{fraction}" if fraction else number)


def _measure(before: str, after: str) -> Measure:
    first, second = measure_of(before), measure_of(after)
    if first is None or second is None or first.unit or first.scale != 1:
        raise ValueError("it is not a number, or its unit is not known")
    if first.currency and second.currency and first.currency != second.currency:
        raise ValueError("it names two currencies")
    return second._replace(currency=first.currency or second.currency)


def _without_noise(value: Decimal, trim: bool = False) -> Decimal:
    if not value.is_finite() or abs(value) >= LARGEST:
        raise ValueError("it is too large")
    if trim or len(value.as_tuple().digits) > _SPREADSHEET.prec:
        value = _SPREADSHEET.normalize(value)
    return Decimal(f"{value:f}")
