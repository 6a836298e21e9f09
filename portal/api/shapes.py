"""Each route's parameters and rows. The parameters are checked with these; the rows only described."""

from datetime import date, datetime
from typing import Any

from rest_framework import serializers as s

from assessments.intake.reading.dates import read_as_of
from assessments.ledger.means import LENGTHS

MOST_ROWS = 10_000


class Day(s.DateField):
    def to_internal_value(self, value: Any) -> date:
        if not 1900 <= (day := super().to_internal_value(value)).year < 2100:
            raise s.ValidationError("Give a year from 1900 to 2099.")
        return day


class AsOf(s.CharField):
    def to_internal_value(self, data: Any) -> datetime:  # type: ignore[override]
        try:
            return read_as_of(str(data))
        except ValueError as error:
            raise s.ValidationError(str(error)) from None


class Query(s.Serializer):
    format = s.ChoiceField(
        ("json", "csv"), default="json", help_text="CSV gives every row at once."
    )
    limit = s.IntegerField(
        min_value=1, max_value=MOST_ROWS, default=1000, help_text="Rows in a JSON page."
    )
    cursor = s.CharField(required=False, help_text="From `next`.")


class CodeQuery(Query):
    code = s.CharField(
        required=False, help_text="Codes, separated by commas. Without it, all that you may see."
    )


class SpanQuery(Query):
    to = Day(required=False, help_text="The last date, included.")

    def get_fields(self) -> dict[str, s.Field]:
        return {
            "from": Day(required=False, help_text="The first date, included."),
            **super().get_fields(),
        }


class AsOfQuery(CodeQuery):
    as_of = AsOf(
        required=False,
        help_text="As known at this ISO time (UTC unless it says), or at the end of this date.",
    )


class HistoryQuery(AsOfQuery, SpanQuery):
    pass


class CalendarQuery(SpanQuery):
    code = s.CharField(required=False, help_text="Codes, separated by commas: only their dates.")


class UnitQuery(Query):
    unit = s.CharField(
        required=False, max_length=40, help_text="Convert to this: $/st, €/t, EUR/t, or just st."
    )
    currency = s.CharField(
        required=False, max_length=10, help_text="Convert to this currency, such as EUR."
    )


class PriceQuery(HistoryQuery, UnitQuery):
    period = s.RegexField(
        r"^\d{4}(-\d\d|-Q[1-4])?$",
        required=False,
        help_text="2024-04, 2024-Q2 or 2024.",
        error_messages={"invalid": "Give a period such as 2024-04, 2024-Q2 or 2024."},
    )
    position = s.RegexField(
        r"^(month|quarter|year)-\d{1,2}$",
        required=False,
        help_text="Such as quarter-1.",
        error_messages={"invalid": "Give a position such as month-1, quarter-2 or year-1."},
    )


class AverageQuery(HistoryQuery, UnitQuery):
    code = s.CharField(help_text="Codes, separated by commas.")
    length = s.ChoiceField(LENGTHS, default="month")


class DayQuery(AsOfQuery):
    date = Day(required=False, help_text="Without it, each series' latest day.")


class LatestQuery(DayQuery, UnitQuery):
    pass


class ExplanationQuery(DayQuery):
    code = s.CharField(help_text="Codes, separated by commas.")


class ChangeQuery(CodeQuery):
    after = s.IntegerField(
        min_value=0, max_value=2**62, default=0, help_text="The `cursor` of the last reply."
    )
    cursor = None  # type: ignore[assignment]


class ReportQuery(SpanQuery):
    code = s.CharField(required=False, help_text="A report's code.")


def _text(**options: Any) -> s.CharField:
    return s.CharField(allow_blank=True, **options)


class PriceRow(s.Serializer):
    code = s.CharField()
    date = s.DateField()
    period = _text(help_text="Empty for a spot price.")
    position = _text()
    value = s.CharField(allow_null=True, help_text="Null if withdrawn.")
    low = s.CharField(allow_null=True)
    high = s.CharField(allow_null=True)
    unit = s.CharField()
    revision = s.IntegerField()
    status = s.CharField(help_text="new, corrected or withdrawn.")
    method = s.CharField(help_text="The rung, the curve's label, derived or imported.")
    published_at = s.DateTimeField()


class Price(PriceRow):
    published_value = s.CharField(
        required=False,
        allow_null=True,
        help_text="With `unit` or `currency`. On a day with no exchange rate only `value` is null.",
    )
    published_unit = s.CharField(required=False)


class Latest(Price):
    change = s.CharField(allow_null=True, help_text="Against the same contract's last price.")
    ended = s.BooleanField(
        help_text="The series' last day has passed, so no newer price will come."
    )
    ends_on = s.DateField(allow_null=True)


class Change(PriceRow):
    cursor = s.CharField()


class Average(Price):
    final = s.BooleanField(help_text="False while a day that is due in the period has no price.")


class Revision(PriceRow):
    cause = _text()


class Explanation(PriceRow):
    status = s.CharField(help_text="new, corrected, withdrawn or not-assessed.")
    explanation = _text()
    weights = s.DictField(child=s.CharField())
    deals = s.DictField(allow_null=True)
    judgement_basis = _text()
    carried = s.ListField(
        child=s.DictField(child=s.CharField()),
        help_text="Each late outside value whose last one stood in: its `code`, and that one's `date`.",
    )
    lacked = s.ListField(
        child=s.DictField(child=s.CharField()),
        help_text="The `code` and `date` of each price that it was made without.",
    )
    formula = _text(help_text="Empty unless it is derived, and you may see all of its inputs.")
    methodology_from = s.DateField(allow_null=True)
    revisions = Revision(many=True)


class Version(s.Serializer):
    valid_from = s.DateField()
    valid_to = s.DateField(allow_null=True)
    method = s.CharField()
    frequency = s.CharField()
    specification = s.DictField(child=s.CharField())


class Series(s.Serializer):
    code = s.CharField()
    name = s.CharField()
    kind = s.CharField()
    group = s.CharField()
    unit = s.CharField()
    places = s.IntegerField()
    notes = _text()
    ended = s.BooleanField()
    ends_on = s.DateField(allow_null=True)
    specification = s.DictField(child=s.CharField(), help_text="That of the version in force.")
    versions = Version(many=True)


class Deal(s.Serializer):
    code = s.CharField()
    date = s.DateField()
    delivery = s.CharField()
    price = s.CharField()
    unit = s.CharField()
    volume = s.CharField()
    volume_unit = s.CharField()
    basis = _text(help_text="The delivery basis, such as fob or cif.")
    heat = _text(help_text="The heat value that the price is for, if not the standard.")
    buyer = _text(help_text="Only where both parties allow it.")
    seller = _text()


class Edition(s.Serializer):
    code = s.CharField()
    name = s.CharField()
    date = s.DateField()
    version = s.IntegerField()
    issued_at = s.DateTimeField()
    pdf = s.URLField()
    csv = s.URLField()
    xlsx = s.URLField()
    status = s.CharField(help_text="issued; withdrawn; or closed, when its files give 403.")


class RevisedPrice(PriceRow):
    was = _text(allow_null=True, help_text="Its value before, if it had one.")


class Notice(s.Serializer):
    id = s.IntegerField(help_text="Negative for a day not assessed.")
    kind = s.CharField()
    title = s.CharField()
    body = _text()
    published_at = s.DateTimeField()
    prices = RevisedPrice(
        many=True, help_text="For a correction: the revised prices that you may see."
    )

    code = s.CharField(allow_null=True, help_text="For a day not assessed: the series.")
    date = s.DateField(allow_null=True, help_text="For a day not assessed: the day.")


class Occasion(s.Serializer):
    date = s.DateField()
    kind = s.CharField(help_text="close, roll or holiday.")
    title = s.CharField()
    at = s.DateTimeField(allow_null=True)
    codes = s.ListField(child=s.CharField())


def _records(help_text: str) -> s.ListField:
    return s.ListField(
        child=s.DictField(child=_text(allow_null=True)), required=False, help_text=help_text
    )


class Submission(s.Serializer):
    deals = _records("Each with reference, market, traded_at, price, volume and delivery.")
    quotes = _records("Each with reference, market, quoted_at, side, price and delivery.")
    marks = _records("Each with reference, market, given_at, price and, for a strip, delivery.")


class Receipt(s.Serializer):
    receipt = s.IntegerField()
    kind = s.CharField()
    reference = s.CharField()
    market = s.CharField()
    delivery = _text()
    price = s.CharField(allow_null=True)
    received_at = s.DateTimeField(help_text="The server's time.")


class Error(s.Serializer):
    detail = s.CharField()
