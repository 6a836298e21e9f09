"""A price's proof for someone who may see the price: by API, or as a download."""

from datetime import date
from typing import Any

import msgspec
from django import forms
from django.http import Http404, HttpRequest, HttpResponse
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from assessments.access.pages import valid
from assessments.catalogue.markets import Market
from assessments.core.errors import Refusal
from assessments.core.proofs import Proof, as_json
from assessments.ledger.models import Price
from assessments.proofs import proving
from portal.accounts.entitlements import Access
from portal.api import shapes
from portal.api.base import Route
from portal.api.schema import ERRORS
from portal.views.base import attachment, day_field, reader_view


class NoSuchPrice(Refusal):
    pass


def proof_of(market: Market, day: date, period: str = "", revision: int | None = None) -> Proof:
    """The revision in force, unless another is named. A day's only price needs no period."""
    stored = Price.objects.filter(series_id=market.id, date=day).order_by("revision")
    rows = list(stored.values_list("period", "revision", "id"))
    periods = list(dict.fromkeys(each for each, _, _ in rows))
    if not period and len(periods) > 1:
        raise Refusal(
            f"{market} has several prices for {day}. Give a period, such as {periods[0]}."
        )
    found = [pk for each, number, pk in rows if period in ("", each) and revision in (None, number)]
    if not found:
        raise NoSuchPrice(f"{market} has no such price for {f'{day} {period}'.strip()}.")
    return proving.of_prices(found[-1:], timezone.now())[0]


class ProofQuery(serializers.Serializer[Any]):
    code = serializers.CharField()
    date = shapes.Day()
    period = serializers.CharField(
        default="", allow_blank=True, help_text="For a strip or a curve."
    )
    revision = serializers.IntegerField(
        min_value=0, required=False, help_text="Without it, the one in force."
    )


class ProofSerializer(serializers.Serializer[Any]):
    leaf = serializers.CharField(help_text="JSON text: the price row's fields, and a salt.")
    index = serializers.IntegerField()
    path = serializers.ListField(child=serializers.CharField(), help_text="Hashes, in base64.")
    checkpoint = serializers.CharField(help_text="A signed note.")


class Proofs(Route):
    """Proof that one price is in the signed log. It gives away no other."""

    @extend_schema(
        operation_id="proofs",
        parameters=[ProofQuery],
        responses={200: ProofSerializer, 409: shapes.Error, **ERRORS},
    )
    def get(self, request: Request) -> Response:
        query = ProofQuery(data=request.query_params)
        if unknown := set(request.query_params) - set(query.fields):
            raise Refusal(
                f"There is no parameter {min(unknown)!r}. This route takes: {', '.join(query.fields)}."
            )
        query.is_valid(raise_exception=True)
        asked = query.validated_data
        try:
            market = self.market(asked["code"])
            proof = proof_of(market, asked["date"], asked["period"], asked.get("revision"))
        except NoSuchPrice as absent:
            raise exceptions.NotFound(str(absent)) from None
        except proving.NotYetSigned as early:
            return Response({"detail": str(early)}, 409, headers={"Retry-After": "60"})
        return Response(msgspec.to_builtins(proof))


class DownloadForm(forms.Form):
    day = day_field("Day", required=True)
    period = forms.CharField(required=False)
    revision = forms.IntegerField(required=False, min_value=0)


@reader_view
def download(request: HttpRequest, access: Access, code: str) -> HttpResponse:
    if code not in access.names.by_code:
        raise Http404
    market, asked = access.market(code), valid(DownloadForm(request.GET))
    proof = proof_of(market, asked["day"], asked["period"], asked["revision"])
    return attachment(as_json(proof), f"{code}-{asked['day']}-proof.json", "application/json")
