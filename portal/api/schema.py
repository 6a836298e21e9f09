"""Describe a route in the OpenAPI schema from its own query and row."""

from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_view, inline_serializer
from rest_framework import serializers

from portal.api import shapes
from portal.api.base import ListRoute

ERRORS: dict[Any, Any] = dict.fromkeys((400, 401, 403, 404, 429), shapes.Error)
R = TypeVar("R", bound=type[ListRoute])


@cache
def page_of(row: type[serializers.Serializer[Any]]) -> Any:
    fields: dict[str, Any] = {
        "results": row(many=True),
        "next": serializers.URLField(allow_null=True),
    }
    if row is shapes.Change:
        fields["cursor"] = serializers.CharField(help_text="Send it as `after` next time.")
    return inline_serializer(f"{row.__name__}Page", fields)


def listed(name: str) -> Callable[[R], R]:
    def describe(route: R) -> R:
        responses = {
            (200, "application/json"): page_of(route.row),
            (200, "text/csv"): OpenApiTypes.STR,
            **ERRORS,
        }
        get = extend_schema(
            operation_id=name,
            description=route.__doc__,
            parameters=[route.query],
            responses=responses,
        )
        return extend_schema_view(get=get)(route)

    return describe
