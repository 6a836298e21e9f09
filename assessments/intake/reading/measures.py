"""Units and currencies written beside a number or in a header."""

import re
from functools import lru_cache
from typing import NamedTuple

_WORDS = {
    "USD": "$ us$ usd dollar dollars usdollars",
    "EUR": "€ eur euro euros",
    "GBP": "£ gbp",
    "CNY": "¥ ￥ cny rmb yuan 元",
    "GBp": "p pence",
    "USc": "¢ c cents",
    "AUD": "a$ au$ aud",
    "CAD": "c$ cad",
    "ZAR": "zar rand",
    "INR": "₹ inr rs",
    "JPY": "jpy yen",
    "RUB": "₽ rub",
    "CHF": "chf",
    "t": "t mt te tonne tonnes metricton metrictons metrictonne metrictonnes",
    "st": "st shortton shorttons nt",
    "ton": "ton tons",
    "%": "% pc pct percent",
    "kcal/kg": "kcal kcal/kg",
    "Btu/lb": "btu btu/lb",
    "MJ/kg": "mj/kg gj/t",
    "mmBtu": "mmbtu",
    "MWh": "mwh",
    "therm": "therm th",
    "gal": "gal gallon",
    "bbl": "bbl barrel",
    "kg": "kg",
    "mph": "mph",
}
_NAMES = {word: name for name, words in _WORDS.items() for word in words.split()}
_CURRENCIES = set(list(_WORDS)[: list(_WORDS).index("t")])
_THOUSANDS = re.compile(
    r"(?:k|['’]?000(?:s(?!t$|hort))?|x?1,?000|thousand(?:s(?!t$|hort))?(?:of)?)(.*)"
)


class Measure(NamedTuple):
    """$/t has the currency USD and the unit t; kt has the unit t and the scale 1,000."""

    currency: str = ""
    unit: str = ""
    scale: int = 1

    def __str__(self) -> str:
        return "/".join(filter(None, (self.currency, self.unit))) or "thousands"

    def agrees_with(self, expected: "Measure") -> bool:
        any_ton = self.unit == "ton" and expected.unit in ("t", "st")
        unit_fits = any_ton or self.unit in ("", expected.unit)
        return self.currency in ("", expected.currency) and unit_fits


BARE = Measure()


@lru_cache(maxsize=1024)
def measure_of(text: str) -> Measure | None:
    """None if the text is not a unit that is known here."""
    word = re.sub(r"[\s.]", "", re.sub(r"\bper\b", "/", text.casefold()))
    if not word:
        return BARE
    if name := _NAMES.get(word):
        return Measure(currency=name) if name in _CURRENCIES else Measure(unit=name)
    if (scaled := _THOUSANDS.fullmatch(word)) and not word.isdigit():
        unit = _NAMES.get(scaled[1], "")
        if not scaled[1] or unit in ("t", "st", "ton"):
            return Measure(unit=unit, scale=1000)
    money, _, per = word.partition("/")
    if per in _NAMES and (not money or _NAMES.get(money) in _CURRENCIES):
        return Measure(_NAMES.get(money, ""), _NAMES[per])
    return None


def split_header(header: str) -> tuple[str, Measure]:
    """ "Price ($/t)" and "price_usd" are both the price, with a unit."""
    header = header.strip().rstrip("*:† ")
    bracketed = re.fullmatch(r"(.*?)\s*[(\[]([^()\[\]]*)[)\]]", header, re.DOTALL)
    if bracketed and (measure := measure_of(re.sub(r"^000$", "k", bracketed[2]))):
        return bracketed[1], measure
    for gap in re.finditer(r"[\s_,]+(?:in\s+)?", header):
        rest = header[gap.end() :].replace("_", " ")
        if rest.casefold() not in ("c", "p") and (measure := measure_of(rest)):
            return header[: gap.start()], measure
    return header, BARE
