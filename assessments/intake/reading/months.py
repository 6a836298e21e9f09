"""Month names in other languages, from the Unicode locale data that Babel carries."""

import calendar
import re
import unicodedata
from collections import defaultdict
from functools import cache

MONTHS = {
    name.lower(): number
    for number in range(1, 13)
    for name in (calendar.month_name[number], calendar.month_abbr[number])
} | {"sept": 9}
_LANGUAGES = "id ms de de_AT fr es pt it nl pl cs ro hu tr ru uk sv da nb fi el af"
_WORD = re.compile(r"([^\W\d_]{3,})\.?")
_FILLER = re.compile(r" del?(?= )| ?г\.?$|(?<=\d)er\b")


def _plain(word: str) -> str:
    letters = unicodedata.normalize("NFKD", word.casefold().replace("ı", "i").rstrip("."))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@cache
def _foreign() -> dict[str, int]:
    """A word that is one month in one language and another in the next is left out."""
    from babel import Locale

    meanings = defaultdict(set)
    for language in _LANGUAGES.split():
        for widths in Locale.parse(language).months.values():
            for width in ("wide", "abbreviated"):
                for number, name in widths[width].items():
                    meanings[_plain(name)].add(number)
    return {name: min(numbers) for name, numbers in meanings.items() if len(numbers) == 1}


def month_named(word: str) -> int | None:
    return MONTHS.get(word.lower().rstrip(".")) or _foreign().get(_plain(word))


def in_english(text: str) -> str:
    """ "15 de marzo de 2024" is "15 mar 2024". The text is in lower case."""

    def translated(word: re.Match[str]) -> str:
        number = None if word[1] in MONTHS else month_named(word[1])
        return calendar.month_abbr[number].lower() if number else word[0]

    return _WORD.sub(translated, _FILLER.sub("", text)) if len(text) <= 60 else text
