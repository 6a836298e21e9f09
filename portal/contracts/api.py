"""`calculate/`: a contract's formula, worked out for a program."""

import re
from decimal import Decimal
from typing import IO, Any

import msgspec
from drf_spectacular.utils import extend_schema
from rest_framework import serializers as s
from rest_framework.exceptions import ParseError
from rest_framework.parsers import JSONParser
from rest_framework.request import Request
from rest_framework.response import Response

from assessments.catalogue.markets import Market
from assessments.core.errors import Refusal
from assessments.core.formula import parse
from portal.api import shapes
from portal.api.base import Route
from portal.api.schema import ERRORS
from portal.contracts import cargoes, evaluation, heat
from portal.contracts.reading import Prices
from portal.contracts.records import Clause

MOST_BYTES, MOST_NAMES = 1 << 16, 50
_PRO_RATA = re.compile(r"\bcv\s*/\s*([0-9]{4,5}(?:\.[0-9]+)?|[A-Za-z_]\w*)")


class Calculation(s.Serializer):
    formula = s.CharField(max_length=2000)
    inputs = s.DictField(
        child=s.CharField(),
        required=False,
        help_text="Each series' code, by its name in the formula.",
    )
    constants = s.DictField(
        child=s.DecimalField(max_digits=30, decimal_places=None),
        required=False,
        help_text="Each other name's value, as text or a number.",
    )
    date = shapes.Day(help_text="The day that periods are counted from: the bill of lading's.")
    places = s.IntegerField(min_value=0, max_value=12, default=2)
    as_of = shapes.AsOf(required=False, help_text="Read the prices as known at this ISO time.")
    fallback = s.BooleanField(
        default=False, help_text="Where a period has no price, take the last published before it."
    )
    heat_unit = s.ChoiceField(
        (heat.KCAL, heat.BTU), required=False, help_text="That of `cv`, if it is not the index's."
    )


class CalculationStep(s.Serializer):
    term = s.CharField()
    meaning = s.CharField()
    value = s.CharField()


class PriceRead(s.Serializer):
    code = s.CharField()
    date = s.DateField()
    period = s.CharField(allow_blank=True)
    revision = s.IntegerField()
    value = s.CharField()
    unit = s.CharField()


class Calculated(s.Serializer):
    value = s.CharField(allow_null=True, help_text="Null if there is no price: see `reason`.")
    final = s.BooleanField(help_text="False while a price that it needs is awaited.")
    reason = s.CharField(allow_blank=True, help_text="Why it has no value, or is not final.")
    working = s.CharField(allow_blank=True, help_text="The steps and the arithmetic, a line each.")
    steps = CalculationStep(many=True)
    prices = PriceRead(many=True)
    warnings = s.ListField(child=s.CharField(), help_text="Figures that deserve a second look.")


class ExactObject(JSONParser):
    """Numbers stay as they were written, so that none passes through a float."""

    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Any = None
    ) -> Any:
        if len(body := stream.read(MOST_BYTES + 1)) > MOST_BYTES:
            raise ParseError(f"The body is over the limit of {MOST_BYTES // 1024} kB.")
        try:
            return msgspec.json.Decoder(dict[str, Any], float_hook=str).decode(body)
        except (msgspec.MsgspecError, UnicodeError, RecursionError) as error:
            raise ParseError(f"Send a JSON object. {error}") from None


class Calculate(Route):
    parser_classes = [ExactObject]

    @extend_schema(
        operation_id="calculate", request=Calculation, responses={200: Calculated, **ERRORS}
    )
    def post(self, request: Request) -> Response:
        """Work out a contract's formula from the prices that you may see. Nothing is stored."""
        asked = _read(request.data)
        inputs, constants = asked.get("inputs", {}), asked.get("constants", {})
        markets = [self.market(code) for code in inputs.values()]
        parse(asked["formula"]).check(inputs, constants)
        unit, standard = _heat(asked, markets)
        clause = Clause(
            formula=asked["formula"],
            inputs=inputs,
            places=asked["places"],
            fallback=asked["fallback"],
            heat_unit=unit,
            standard_heat=standard,
        )
        if "cv" in constants and (fault := cargoes.fault_of("cv", constants["cv"], clause)):
            raise Refusal(f"cv: {fault} If the formula is in another unit, say so in heat_unit.")
        prices = Prices(self.access, asked.get("as_of"))
        result = evaluation.evaluate(clause, constants, asked["date"], prices)
        return Response(
            {
                "value": None if result.value is None else f"{result.value:f}",
                "final": result.final,
                "reason": result.reason,
                "working": result.working,
                "steps": msgspec.to_builtins(result.steps),
                "prices": [
                    msgspec.structs.asdict(each)
                    | {"value": f"{each.value:f}", "unit": self.access.known[each.code].unit}
                    for each in result.prices
                ],
                "warnings": result.warnings,
            }
        )


def _read(data: Any) -> dict[str, Any]:
    body = Calculation(data={name: value for name, value in data.items() if value is not None})
    if unknown := set(data) - set(body.fields):
        raise Refusal(f"There is no field {min(unknown)!r}. It takes: {', '.join(body.fields)}.")
    if not body.is_valid():
        raise Refusal(" ".join(_causes(body.errors)))
    asked: dict[str, Any] = body.validated_data
    if len(asked.get("inputs", ())) + len(asked.get("constants", ())) > MOST_NAMES:
        raise Refusal(f"Give {MOST_NAMES} inputs and constants at most.")
    return asked


def _causes(errors: Any, inside: str = "") -> list[str]:
    if isinstance(errors, dict):
        return [x for name, each in errors.items() for x in _causes(each, f"{inside}.{name}")]
    return [f"{inside[1:]}: {errors[0]}"]


def _heat(asked: dict[str, Any], markets: list[Market]) -> tuple[str, Decimal | None]:
    """The unit of `cv`, and its standard: what the formula divides it by, or else the index's."""
    grades = [grade for each in markets if (grade := heat.grade_of(each, asked["date"]))]
    own, unit, _ = grades[0] if grades else (None, "", "")
    divisor = None
    if found := _PRO_RATA.search(asked["formula"]):
        divisor = (
            Decimal(found[1]) if found[1][0].isdigit() else asked.get("constants", {}).get(found[1])
        )
    if divisor and unit == heat.KCAL and heat.impossible(divisor, unit):
        own, unit = None, heat.BTU
    stated = asked.get("heat_unit", unit)
    return stated, divisor or (own if stated == unit else None)
