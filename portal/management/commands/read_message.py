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
from assessments.intake.reading.encodings import decode
from portal.management import base


class Command(base.Command):
    help = "Read market talk on standard input, and print its deals, bids and offers as JSON."
    stealth_options = ("stdin",)

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--date", required=True, type=base.day, help="The day it was heard.")
        parser.add_argument("--source", default="", help="The company that it came from.")
        parser.add_argument("--encoding", default="", help="Such as cp1251, if it is not UTF-8.")

    def handle(self, *, date: date, source: str, encoding: str, **options: Any) -> None:
        try:
            source = source and service.company_named(source)
        except Refusal as unknown:
            self.say(str(unknown))
        stream = options.get("stdin") or sys.stdin
        text = getattr(stream, "buffer", stream).read()
        if isinstance(text, bytes):
            text, note = decode(text, encoding, service.company_names())
            if note:
                self.say(note)
        reading = service.read(text, date, source)
        for words, why in reading.passed_over:
            self.say(f"Passed over, as {why}: {words}")
        found = [_described(each, source) for each in reading.proposals]
        self.stdout.write(json.dumps(found, indent=2))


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
