"""django-import-export widgets that read a cell rightly or refuse it.

The library's own read 03/04/2026 month first and 101,50 as 10150.
"""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import date, datetime, time, tzinfo
from decimal import Decimal
from itertools import islice
from typing import Any

from import_export.widgets import Widget

from assessments.catalogue.markets import Market
from assessments.core.names import did_you_mean, folded
from assessments.intake.imports.plans import Context
from assessments.intake.imports.timing import Yearless
from assessments.intake.imports.trade_names import codes_called
from assessments.intake.models import Company
from assessments.intake.reading import dates, numbers
from assessments.intake.reading.deliveries import (
    NoYear,
    is_day_or_year,
    read_day,
    read_delivery,
    read_month,
    run_by_month,
)
from assessments.intake.reading.measures import BARE, Measure
from assessments.intake.reading.sheets import Cell, as_text
from assessments.intake.reading.zones import zone_named

_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_NOTHING = frozenset({"-", "--", "–", "—", "n/a", "#n/a", "null"})


class Reader(Widget):
    """Before any cell is cleaned, `study` sees the column's distinct cells, and `settle` is
    told what the file's other columns proved."""

    context: Context
    # In an optional column these stand for a blank.
    blanks: frozenset[str] = _NOTHING

    def is_blank(self, text: str) -> bool:
        return text.lower() in self.blanks or bool(
            self.blanks and numbers.NOT_AVAILABLE.fullmatch(text)
        )

    def study(self, cells: Iterable[Cell]) -> set[str]:
        return set()

    def settle(self, proved_elsewhere: set[str], delimiter: str) -> None:
        pass

    def clean(self, value: Cell, row: Any = None, **kwargs: Any) -> Any:
        return as_text(value)

    def render(self, value: Any, obj: Any = None, **kwargs: Any) -> Any:
        return "" if value is None else str(value)


class Text(Reader):
    blanks = frozenset()

    def __init__(self, longest: int = 10_000, lower: bool = False) -> None:
        super().__init__()
        self.longest, self.lower = longest, lower
        self.blanks = _NOTHING if lower else frozenset()

    def clean(self, value: Cell, row: Any = None, **kwargs: Any) -> str:
        text = as_text(value)
        if len(text) > self.longest:
            raise ValueError(f"it is longer than {self.longest:,} characters")
        if _CONTROL.search(text):
            raise ValueError("it holds a control character")
        if self.lower:
            return dates.tidy(text).lower().replace(".", "")
        return text.replace("\r\n", "\n")


class Choice(Reader):
    def __init__(self, options: Iterable[str], synonyms: Mapping[str, str] | None = None) -> None:
        super().__init__()
        self.options = list(options)
        names = {option: option for option in self.options} | dict(synonyms or {})
        self.meanings = {folded(name): option for name, option in names.items()}

    def clean(self, value: Cell, row: Any = None, **kwargs: Any) -> Any:
        if found := self.meanings.get(folded(as_text(value))):
            return found
        raise ValueError(f"it is not one of {', '.join(self.options)}")


class Choices(Choice):
    def clean(self, value: Cell, row: Any = None, **kwargs: Any) -> list[str]:
        words = filter(None, re.split(r"[\s,;+]+", as_text(value)))
        chosen = {Choice.clean(self, word) for word in words}
        return [option for option in self.options if option in chosen]

    def render(self, value: Any, obj: Any = None, **kwargs: Any) -> str:
        return " ".join(value or ())


class YesNo(Choice):
    def __init__(self) -> None:
        synonyms = dict.fromkeys(("y", "true", "1", "x"), "yes")
        super().__init__(("yes", "no"), synonyms | dict.fromkeys(("n", "false", "0"), "no"))

    def clean(self, value: Cell, row: Any = None, **kwargs: Any) -> bool:
        return bool(super().clean(value) == "yes")

    def render(self, value: Any, obj: Any = None, **kwargs: Any) -> str:
        return "yes" if value else "no"


class Figure(Reader):
    """`usually` settles 1,234 when nothing else does: "whole" for tonnages and heat values,
    "small" for figures that never reach a thousand."""

    def __init__(self, usually: str = "", least: str = "positive", most: int | None = None) -> None:
        super().__init__()
        self.usually, self.least, self.most = usually, least, most
        self.mark, self.heading, self.thousands = "", BARE, False

    def study(self, cells: Iterable[Cell]) -> set[str]:
        seen = numbers.decimal_marks(cells)
        proved = [mark for mark in ".," if seen[mark]]
        self.mark = max(proved, key=seen.__getitem__, default="")
        return set(proved)

    def settle(self, proved_elsewhere: set[str], delimiter: str) -> None:
        elsewhere = proved_elsewhere & set(".,")
        chosen = {"point": ".", "comma": ","}.get(self.context.options.decimal, "")
        self.mark = chosen or self.mark
        if not self.mark and len(elsewhere) == 1 and self.usually != "small":
            self.mark = elsewhere.pop()
        self.in_comma_file = delimiter == ","

    def clean(self, value: Cell, row: Any = None, **kwargs: Any) -> Decimal | numbers.Measured:
        mark = self.mark
        if not mark and isinstance(value, str) and numbers.decimal_mark_in(value) == "?":
            mark = self._mark_by_habit(value)
        figure, measure = numbers.read_number(value, mark)
        if self.heading != BARE:
            figure, measure = self._under_heading(figure, measure)
        if (self.least == "positive" and figure <= 0) or (self.least == "zero" and figure < 0):
            raise ValueError(
                "it must be above zero" if self.least == "positive" else "it is negative"
            )
        if self.most is not None and figure > self.most:
            raise ValueError(f"it cannot be over {self.most:,}")
        if measure.currency and self.heading.currency not in ("", measure.currency):
            raise ValueError(f"it is in {measure}, under a header in {self.heading}")
        if measure.currency and measure.scale != 1:
            raise ValueError(f"it is in {measure}; give each price in full")
        return numbers.Measured(figure, measure) if self.needs_settling(measure) else figure

    def needs_settling(self, measure: Measure) -> bool:
        return measure[:2] != BARE[:2]

    def _mark_by_habit(self, text: str) -> str:
        written = "," if "," in text else "."
        if self.usually == "small":
            return written
        if self.usually == "whole":
            scaled = self.heading.scale != 1 or "k" in text.lower().replace("kcal", "").replace(
                "kg", ""
            )
            return "." if written == "," and not scaled else ""
        return "." if written == "." and self.in_comma_file else ""

    def _under_heading(self, figure: Decimal, own: Measure) -> tuple[Decimal, Measure]:
        heading = self.heading
        if own == BARE:
            scaled = Decimal(f"{(figure * heading.scale).normalize():f}")
            return figure if heading.scale == 1 else scaled, heading
        return figure, Measure(own.currency or heading.currency, own.unit or heading.unit)

    def render(self, value: Any, obj: Any = None, **kwargs: Any) -> Any:
        return "" if value is None else value


class Volume(Figure):
    """A tolerance is no part of the figure."""

    def __init__(self) -> None:
        super().__init__("whole")

    def study(self, cells: Iterable[Cell]) -> set[str]:
        return super().study(map(numbers.without_tolerance, cells))

    def clean(self, value: Cell, row: Any = None, **kwargs: Any) -> Decimal | numbers.Measured:
        return super().clean(numbers.without_tolerance(value))

    def needs_settling(self, measure: Measure) -> bool:
        """50k is 50 in a market that counts in thousands."""
        return measure != BARE


class Percentage(Figure):
    """In per cent: 0.8 and 0.8% are the same."""

    def __init__(self, most: int = 100) -> None:
        super().__init__("small", "zero", most)


class Dated(Reader):
    order = ""
    year_first = False

    def study(self, cells: Iterable[Cell]) -> set[str]:
        self.proved = dates.orders_proved(cells)
        self.year_first = dates.may_be_year_first(cells, self.context.now.date())
        return self.proved

    def settle(self, proved_elsewhere: set[str], delimiter: str) -> None:
        proved = self.proved or proved_elsewhere & set(dates.ORDER_NAMES)
        self.mixed = len(self.proved) > 1 and not self.context.options.date_order
        self.order = self.context.options.date_order or min(proved if len(proved) == 1 else {""})

    def order_for(self, value: Cell) -> str:
        if self.year_first and not self.context.options.date_order:
            raise ValueError(
                "its year could come first or last; write it in full, or choose the order "
                "(--date-order ymd or --date-order dmy)"
            )
        if self.mixed and dates.orders_proved([value]):
            raise ValueError("the column mixes day-first and month-first dates; make them alike")
        return self.order


class Moment(Dated):
    def clean(self, value: Cell, row: Any = None, **kwargs: Any) -> date | datetime:
        return dates.read_moment(value, self.order_for(value))

    def render(self, value: Any, obj: Any = None, **kwargs: Any) -> str:
        return value.isoformat(sep=" ") if value else ""


class Day(Dated):
    by_month = by_day = False

    def study(self, cells: Iterable[Cell]) -> set[str]:
        self.by_month = run_by_month(cells)
        # Days that are plainly not a month's first, in either order.
        self.by_day = any(_is_mid_month(cell) for cell in islice(cells, 400))
        return super().study(cells)

    def clean(self, value: Cell, row: Any = None, **kwargs: Any) -> date:
        if is_day_or_year(value):
            if self.by_month and (month := read_month(dates.tidy(str(value)).lower())):
                return month.first
            raise ValueError("it could be a day or a month; give the year in full")
        if self.by_day and isinstance(value, str) and _is_month(value):
            raise ValueError(
                "it is a month among days, so may be an average; give its day, or leave the row "
                "out (--skip-rows N)"
            )
        return read_day(value, self.order_for(value))


def _is_month(text: str) -> bool:
    return read_month(dates.tidy(text[:40]).lower()) is not None


def _is_mid_month(cell: Cell) -> bool:
    days = []
    for order in ("dmy", "mdy"):
        with suppress(ValueError, OverflowError):
            days.append(read_day(cell, order).day)
    return bool(days) and 1 not in days


class TimeOfDay(Reader):
    def clean(self, value: Cell, row: Any = None, **kwargs: Any) -> time:
        return dates.read_time(value)


class Delivery(Dated):
    def __init__(self, coerce_to_string: bool = True, *, dated_by_row: bool = False) -> None:
        super().__init__(coerce_to_string)
        self.dated_by_row = dated_by_row

    def clean(self, value: Cell, row: Any = None, **kwargs: Any) -> str:
        self.year_first = False
        try:
            return read_delivery(value, self.order_for(value)).label
        except NoYear:
            if not self.dated_by_row:
                raise
            return Yearless(value)


class Zone(Reader):
    def clean(self, value: Cell, row: Any = None, **kwargs: Any) -> tzinfo | None:
        return None if folded(as_text(value)).startswith("local") else zone_named(as_text(value))


class CompanyName(Reader):
    blanks = _NOTHING | {"undisclosed", "unknown", "?"}

    def clean(self, value: Cell, row: Any = None, **kwargs: Any) -> Company:
        return self.context.company(Text(200).clean(value))


class SeriesName(Reader):
    hints_left = 50

    def clean(self, value: Cell, row: Any = None, **kwargs: Any) -> Market:
        catalogue, name = self.context.catalogue, as_text(value)
        chosen = {folded(each): code for each, code in self.context.options.names.items()}
        name = chosen.get(folded(name), name)
        found = [catalogue.by_code[name]] if name in catalogue.by_code else None
        found = found or catalogue.by_name.get(folded(name))
        called = [catalogue.by_code.get(code) for code in codes_called(name)]
        if found and len(found) == 1:
            return found[0]
        if not found and len(called) == 1 and called[0]:
            return called[0]
        codes = [each.code for each in found or called if each]
        self.hints_left -= 1
        hint, way_out = "", "Use its code."
        if self.hints_left > 0:
            self.context.plan.unknown_markets[as_text(value)[:200]] = codes
            known = {key: each[0].code for key, each in catalogue.by_name.items()}
            hint = did_you_mean(name[:200], known)
        if self.context.plan.headings and not self.context.submitter:
            way_out = "Use its code, or say which market the name stands for (--name NAME=CODE)."
        if codes:
            raise ValueError(f"it could be {' or '.join(codes)}. {way_out}")
        raise ValueError(f"there is no such market or series.{hint} {way_out}")
