"""Services name a market by its code, as commands do. A page says its name."""

import re

from assessments.catalogue.markets import Catalogue, catalogue
from assessments.core.periods import spoken

_CODE = re.compile(
    r"(?<![\w'./-])([a-z0-9]+(?:[.-][a-z0-9]+)+)(?: (\d{4}(?:-(?:0[1-9]|1[0-2]|Q[1-4]))?)(?![\w-]))?"
)


def by_name(text: str, known: Catalogue | None = None) -> str:
    """ "prb-8800 2024-Q2 is signed" becomes "Powder River 8,800 Q2 2024 is signed"."""
    if not _CODE.search(text):
        return text
    markets = (known or catalogue()).by_code

    def named(found: re.Match[str]) -> str:
        market = markets.get(found[1])
        return f"{market.name} {spoken(found[2] or '')}".strip() if market else found[0]

    return _CODE.sub(named, text)
