"""Matching names as people type them."""

import re
import unicodedata
from collections.abc import Mapping
from difflib import get_close_matches

_IGNORED = re.compile(r"[\s_\-.,'’\u200b-\u200f\ufeff]+")


def folded(name: str) -> str:
    """Without case, spacing or light punctuation: "Evergy  Metro, Inc." is evergymetroinc."""
    return _IGNORED.sub("", unicodedata.normalize("NFKC", name).casefold())


def did_you_mean(name: str, known: Mapping[str, str]) -> str:
    """A hint to append to a message. `known` maps folded names to the names to show."""
    close = dict.fromkeys(known[key] for key in get_close_matches(folded(name), known, 3, 0.75))
    return f" Did you mean {' or '.join(close)}?" if close else ""
