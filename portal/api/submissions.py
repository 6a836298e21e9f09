from typing import IO, Any

import msgspec
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework.exceptions import ParseError
from rest_framework.parsers import JSONParser
from rest_framework.request import Request
from rest_framework.response import Response

from assessments.access.actors import Actor, user_of
from assessments.core.errors import Refusal
from portal import submissions
from portal.api import shapes
from portal.api.base import Key, ListRoute, Rows
from portal.api.schema import ERRORS, listed, page_of


class ExactJSON(JSONParser):
    """Numbers stay as they were written, so that no price passes through a float."""

    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Any = None
    ) -> Any:
        body = stream.read(submissions.MOST_BYTES + 1)
        if len(body) > submissions.MOST_BYTES:
            raise ParseError(f"The body is over the limit of {submissions.MOST_BYTES // 2**20} MB.")
        try:
            sent = msgspec.json.Decoder(float_hook=str).decode(body)
            return msgspec.convert(sent, dict[str, list[dict[str, Any]]])
        except (msgspec.MsgspecError, UnicodeError, RecursionError) as error:
            raise ParseError(
                f"Send an object with lists of deals, quotes or marks. {error}"
            ) from None


def _text(field: str, value: Any) -> str:
    if isinstance(value, dict | list):
        raise Refusal(f"{field}: Give text or a number.")
    return "" if value is None else str(value)


@listed("submissions")
class Submissions(ListRoute):
    """Your company's own submissions, oldest first."""

    query, row, key_type = shapes.Query, shapes.Receipt, tuple[int]
    parser_classes = [ExactJSON]

    def prepare(self) -> None:
        self.contact = submissions.submitter(Actor(user_of(self.request), "api"))

    def rows(self, after: Key | None) -> Rows:
        sent = (
            submissions.as_sent(self.contact).filter(pk__gt=after[0] if after else 0).order_by("pk")
        )
        return (((item.pk,), submissions.receipt(item)) for item in sent.iterator(1000))

    @extend_schema(
        operation_id="submit",
        request=shapes.Submission,
        responses={200: page_of(shapes.Receipt), **ERRORS},
    )
    def post(self, request: Request) -> Response:
        """Submit deals, quotes and marks: all are stored or none. Sending a reference again returns
        its first receipt. A deal counts once the desk has verified it."""
        self.prepare()
        batches = {}
        for name, records in request.data.items():
            if name not in submissions.KINDS:
                raise Refusal(f"{name!r} is not one of {', '.join(submissions.KINDS)}.")
            batches[name] = [
                {field: _text(field, each[field]) for field in each} for each in records
            ]
            if not all(each.get("reference", "").strip() for each in batches[name]):
                raise Refusal(
                    f"Each of the {name} needs your own reference, so that sending it twice is safe."
                )
        receipts = submissions.submit(
            actor=Actor(user_of(request), "api"), batches=batches, now=timezone.now()
        )
        return Response({"results": receipts, "next": None})
