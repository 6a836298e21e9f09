import json
import sys
from argparse import ArgumentParser
from datetime import date
from decimal import Decimal
from typing import Any

from assessments.core.errors import Refusal
from assessments.core.money import plain
from assessments.intake.capture import service
from assessments.intake.capture.proposals import Proposal
from portal.management import base


class Command(base.Command):
    help = "Read market talk on standard input, and print its deals, bids and offers as JSON."
    stealth_options = ("stdin",)

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--date", required=True, type=base.day, help="The day it was heard.")
        parser.add_argument("--source", default="", help="The company that it came from.")

    def handle(self, *, date: date, source: str, **options: Any) -> None:
        try:
            source = source and service.company_named(source)
        except Refusal as unknown:
            self.say(str(unknown))
        reading = service.read(_text(options.get("stdin") or sys.stdin), date, source)
        for words, why in reading.passed_over:
            self.say(f"Passed over, as {why}: {words}")
        found = [_described(each, source) for each in reading.proposals]
        self.stdout.write(json.dumps(found, indent=2))


def _text(stream: Any) -> str:
    data = getattr(stream, "buffer", stream).read()
    if isinstance(data, str):
        return data
    try:
        return str(data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8"))
    except UnicodeDecodeError:
        return str(data.decode("cp1252", "replace"))


def _described(made: Proposal, source: str) -> dict[str, Any]:
    return {
        "kind": made.kind,
        "market": made.market and made.market.code,
        "price": _price(made.price, made.market.places if made.market else 2),
        "volume": made.volume and plain(made.volume),
        "delivery": made.delivery and made.delivery.label,
        "doubts": made.doubts,
        "source": source or None,
        "buyer": made.buyer or None,
        "seller": made.seller or None,
        "time": made.time or None,
        "words": made.words,
    }


def _price(value: Decimal | None, places: int) -> str | None:
    """With the series' own places, or more if more were said."""
    if value is None:
        return None
    return f"{value:.{places}f}" if value == round(value, places) else plain(value)
