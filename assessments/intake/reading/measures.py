"""Units and currencies written beside a number or in a header."""

import re
import unicodedata
from functools import cache, lru_cache
from typing import NamedTuple

from assessments.core import units

# How files spell them.
_MONEY = {
    "USD": "$ us$ u$ $us usd dollar dollars usdollar usdollars 美元 美金 долл",
    "EUR": "€ eur euro euros 欧元 евро",
    "GBP": "£ gbp sterling 英镑",
    "CNY": "¥ cny rmb yuan renminbi 元 人民币 元人民币",
    "GBp": "p pence gbx",
    "USc": "¢ c cent cents usc uscents usd¢ 美分",
    "AUD": "a$ au$ aud australiandollars 澳元",
    "CAD": "c$ ca$ cad canadiandollars 加元",
    "NZD": "nz$",
    "SGD": "s$",
    "HKD": "hk$ 港元 港币",
    "ZAR": "zar rand",
    "INR": "₹ inr rs rupee rupees 卢比",
    "IDR": "rp idr rupiah 印尼盾",
    "JPY": "jpy yen 円 日元",
    "KRW": "₩ 원 韩元",
    "RUB": "₽ rub rouble roubles ruble rubles руб 卢布",
    "PLN": "zł pln zloty",
    "THB": "฿ baht",
    "CHF": "chf franc francs",
    "BRL": "reais",
    "TRY": "lira",
    "KZT": "tenge тенге",
    "UAH": "hryvnia грн",
    "MNT": "tugrik",
    "CZK": "kč koruna",
    "HUF": "forint",
    "MYR": "ringgit",
    # Each of these is several countries', and agrees with no series' unit but the same word.
    "peso": "peso pesos",
    "kr": "kr krona krone kronor kroner",
}
_MEASURES = {
    "t": "t mt te tonne tonnes metricton metrictons metrictonne metrictonnes 吨 公吨 噸 т тонна тонн",
    "st": "st shortton shorttons nt 短吨",
    "lt": "lt longton longtons",
    "ton": "ton tons",
    "%": "% pc pct percent",
    "kcal/kg": "kcal kcal/kg 大卡 千卡 千卡/千克",
    "Btu/lb": "btu btu/lb",
    "MJ/kg": "mj/kg gj/t",
    "mmBtu": "mmbtu millionbtu millionbtus 百万英热",
    "MWh": "mwh megawatthour 兆瓦时",
    "kWh": "kwh 千瓦时",
    "GJ": "gj gigajoule 吉焦",
    "therm": "therm therms th",
    "gal": "gal gallon gallons",
    "bbl": "bbl barrel barrels 桶",
    "kg": "kg 千克 公斤",
    "lb": "lb lbs",
    "troy oz": "troyoz troyounce ozt",
    "mph": "mph",
    "km/h": "km/h kph",
    "lots": "lot lots",
}
_NAMES = {word: name for name, words in (_MONEY | _MEASURES).items() for word in words.split()}
_NAMES = {word.replace(" ", ""): each.name for word, each in units.MEASURES.items()} | _NAMES
_MASSES = ("t", "st", "lt", "ton")
_SCALES = (
    (
        re.compile(
            r"(?:k|千|['’]?000(?:s(?!t$|hort))?|x?1,?000|thousand(?:s(?!t$|hort))?(?:of)?)(.*)"
        ),
        1000,
    ),
    (re.compile(r"万(.*)"), 10_000),
    (re.compile(r"(?:million(?:s(?!t$|hort))?(?:of)?|mn|mio|百万)(.*)"), 1_000_000),
)
_TOKEN = re.compile(
    r"['’]000|[A-Za-z]{0,3}[$¢][A-Za-z]{0,2}(?![A-Za-z])|[A-Za-zÀ-ɏ]+|[^\W\d_A-Za-z]+|[^\s_.]"
)
_CHINESE = re.compile(
    "(?:[万千]|百万)?(?:%s)"  # noqa: UP031
    % "|".join(sorted((w for w in _NAMES if w >= "一"), key=len, reverse=True))
)
# These stand before "per tonne" and are no currency.
_NOT_MONEY = re.compile(
    r"(?i)prices?|cost|value|rate|settle\w*|close|mid|bid|offer|ask|fob|cif|cfr|des|coal|nar|gar"
)
# Currency codes that are also words.
_WORDS_TOO = {
    "ALL",
    "TOP",
    "CUP",
    "PEN",
    "SOS",
    "BOB",
    "MAD",
    "GEL",
    "MOP",
    "BAM",
    "AMD",
    "RON",
    "DOP",
}


class Measure(NamedTuple):
    """$/t has the currency USD and the unit t; kt has the unit t and the scale 1,000."""

    currency: str = ""
    unit: str = ""
    scale: int = 1

    def __str__(self) -> str:
        text = "/".join(filter(None, (self.currency, self.unit)))
        if self.scale != 1 and (self.currency or not text):
            return f"{'thousands' if self.scale == 1000 else f'{self.scale:,}s'} {text}".strip()
        return text

    def agrees_with(self, expected: "Measure") -> bool:
        any_ton = self.unit == "ton" and expected.unit in _MASSES
        unit_fits = any_ton or self.unit in ("", expected.unit)
        return self.currency in ("", expected.currency) and unit_fits


BARE = Measure()


@cache
def _currency_codes() -> frozenset[str]:
    from babel.core import get_global

    uses = (use for uses in get_global("territory_currencies").values() for use in uses)
    return frozenset(code for code, _, ended, is_tender in uses if is_tender and not ended)


def _currency(text: str) -> str:
    # "in R" is no rupee.
    word = re.sub(r"[\s.]", "", re.sub(r"(?i)^\s*in\s+(?=\S)", "in:", text))
    if word == "GBp":
        return word
    if (name := _NAMES.get(word.casefold(), "")) in _MONEY:
        return name
    if word in units.CURRENCIES and not word.isalpha():
        return units.CURRENCIES[word]
    if re.fullmatch(r"[A-Z]{1,2}\$|Mex\$|COL\$", word):
        return word
    if len(word) == 1 and unicodedata.category(word) == "Sc":
        return word
    is_code = len(word) == 3 and word.isupper() and word not in _WORDS_TOO
    return word if is_code and word in _currency_codes() else ""


def is_exchange_rate(measure: Measure) -> bool:
    return bool(measure.unit and _currency(measure.unit))


@lru_cache(maxsize=1024)
def measure_of(text: str) -> Measure | None:
    """None if the text is not a unit that is known here."""
    text = re.sub(r"(?i)\b(?:per|pro|je)\b|每", "/", unicodedata.normalize("NFKC", text))
    word = re.sub(r"[\s.]", "", text.casefold())
    if not word:
        return BARE
    if currency := _currency(text):
        return Measure(currency=currency)
    if name := _NAMES.get(word):
        return Measure(unit=name)
    for pattern, scale in _SCALES:
        if (scaled := pattern.fullmatch(word)) and not word.isdigit():
            unit = _NAMES.get(scaled[1], "")
            if not scaled[1] or unit in _MASSES:
                return Measure(unit=unit, scale=scale)
    if known := _priced(text.replace(" / ", "/").strip()):
        return known
    money, slash, per = text.partition("/")
    unit = _currency(per) or _NAMES.get(word.partition("/")[2], "")
    if slash and unit and (not money.strip() or _currency(money)):
        return Measure(_currency(money), unit)
    return None


def _priced(text: str) -> Measure | None:
    """A sign such as R, which is a currency only before a measure."""
    unit = units.parse_unit(text) if text.partition("/")[0].strip() in units.CURRENCIES else None
    return Measure(unit.currency, unit.measure.name) if unit else None


def series_measure(unit: str) -> Measure:
    """A series' unit is free text, which a file may repeat word for word."""
    return measure_of(unit) or (found if (found := unit_in(unit)) != BARE else Measure(unit=unit))


def unit_in(text: str) -> Measure:
    """A unit anywhere in a header. One that is not known is returned as written, so agrees with none."""
    return _search(text)[0]


def rate_in(text: str) -> Measure:
    """Only a rate such as EUR/t, and not one that follows a figure."""
    return _search(text, rates_only=True)[0]


@lru_cache(maxsize=1024)
def _search(text: str, rates_only: bool = False) -> tuple[Measure, str]:
    """The unit, and the header without it."""
    text = _CHINESE.sub(r" \g<0> ", unicodedata.normalize("NFKC", text[:300])).replace("每", "/")
    tokens = list(_TOKEN.finditer(text))
    words = [token[0] for token in tokens]

    def found(measure: Measure, first: int, last: int) -> tuple[Measure, str]:
        before = re.sub(r"(?:[(\[][^)\]]*|\bin\s*)$", "", text[: tokens[first].start()])
        scale = re.search(
            r"(?i)(?:thousand|['’]000|(million|\bmn))s?(?: of)?\W*$", text[: tokens[first].start()]
        )
        if scale and measure.scale == 1:
            measure = measure._replace(scale=10**6 if scale[1] else 1000)
        return measure, before.strip(" ,_-") or text[tokens[last].end() :].strip(" ,_-)]")

    def phrase(start: int, stop: int) -> str:
        return " ".join(words[max(start, 0) : stop])

    for at, word in enumerate(words[:-1]):
        if not at or word.lower() not in ("/", "per"):
            continue
        reach = 2 if at > 1 and _currency(phrase(at - 2, at)) else 1
        money = _currency(phrase(at - reach, at)) or units.CURRENCIES.get(words[at - 1], "")
        pers = (measure_of(phrase(at + 1, at + 1 + n)) for n in (3, 2, 1))
        per = next((each for each in pers if each and bool(each.currency) != bool(each.unit)), None)
        figure = at + 1 < len(words) and words[at + 1].isdigit()
        if measure_of(phrase(at - 1, at + 2)) in _NOT_PRICES or (per and per.currency):
            continue
        if rates_only and (words[at - reach - 1 : at - reach] or [""])[0].isdigit():
            continue
        if money and (len(words[at - 1]) > 1 or not words[at - 1].isalpha() or per):
            rest = re.split(r"[,;()\[\]]", text[tokens[at + 1].start() :])[0].strip().lower()
            unit = (
                per.unit
                if per and per.scale == 1
                else rest
                if figure or per
                else words[at + 1].lower()
            )
            return found(Measure(money, unit), at - reach, at + 1)
        if per and per.unit not in ("%", "lots") and not words[at - 1].isdigit():
            plain = _NOT_MONEY.fullmatch(words[at - 1]) or not words[at - 1].isalpha()
            if not plain and (word == "/" or not rates_only):
                return found(Measure(words[at - 1], per.unit), at - 1, at + 1)
            if not rates_only:
                named = next(
                    filter(
                        None, (_currency(each) for each in words if each[1:] or not each.isalpha())
                    ),
                    "",
                )
                return found(Measure(named, per.unit), at, at + 1)
    if rates_only:
        return BARE, text
    lone = [
        (at, measure)
        for at, word in enumerate(words)
        if (
            len(word) > 1
            or not word.isascii()
            or word in "$%"
            or phrase(at - 1, at) in ("(", "'000")
        )
        and not (at and words[at - 1].isdigit())
        and word.lower()
        not in ("st", "lt", "th", "te", "pc", "nt", "rs", "c", "p", "k", "lot", "mn")
        and (measure := measure_of(phrase(at - 1, at + 1) if at else "?") or measure_of(word))
    ]
    if lone:
        currencies = dict.fromkeys(each.currency for _, each in lone if each.currency)
        last = next((each for _, each in reversed(lone) if each.unit), lone[0][1])
        mass = "" if currencies and last.unit not in _MASSES else last.unit
        scale = max(each.scale for _, each in lone)
        return found(Measure(" or ".join(currencies), mass, scale), lone[0][0], lone[-1][0])
    if odd := re.search(
        r"(?i)\(\s*(?:in )?((?:19|20)\d\d ?= ?100|[^\W\d]{1,8}/[^\W\d]{1,8}|R)\s*\)", text
    ):
        sides = odd[1].split("/")
        if not any(_NOT_MONEY.fullmatch(side) or _currency(side) for side in sides):
            return Measure(unit="index" if "=" in odd[1] else odd[1]), text[: odd.start()].strip()
    if (sign := _UNKNOWN_SIGN.search(text)) and not measure_of(sign[1]):
        return Measure(currency=sign[1]), text[: sign.start(1)].strip(" (")
    return BARE, text


# Many currencies' signs are two letters, as Ft, Tk and RM are.
_UNKNOWN_SIGN = re.compile(
    r"(?i:price|value|cost)s?\s*\(\s*((?!Hi|Lo|Av)[A-Z][a-z]|RM|lei|лв)\s*\)"
)
_NOT_PRICES = [Measure(unit=name) for name in ("kcal/kg", "Btu/lb", "MJ/kg", "km/h")]


def split_header(header: str) -> tuple[str, Measure]:
    """ "Price ($/t)", "price_usd" and "EUR/t price" are each the price, with a unit."""
    header = header.strip().rstrip("*:† ")[:300]
    if (rate := rate_in(header)).currency:
        return _search(header, rates_only=True)[1] or header, rate
    name, measure = split_ending(header)
    if measure == BARE or (not measure.currency and unit_in(name).currency):
        measure, name = _search(header)
    elif measure.currency and not measure.unit:
        measure = measure._replace(scale=unit_in(header).scale)
    return (name or header) if measure != BARE else header, measure


def split_ending(header: str) -> tuple[str, Measure]:
    """A unit that ends the header, and so is plainly its own."""
    bracketed = re.fullmatch(r"(.*?)\s*[(\[]([^()\[\]]*)[)\]]", header, re.DOTALL)
    # A terminal's code such as COAL(P) names a field, not pence.
    is_code = re.search(r"\w\([CP]\)$", header)
    if bracketed and not is_code and (measure := measure_of(re.sub(r"^000$", "k", bracketed[2]))):
        return bracketed[1], measure
    for gap in re.finditer(r"[\s_,]+(?:in\s+)?", header):
        rest = header[gap.end() :].replace("_", " ")
        if rest.casefold() not in ("c", "p") and (measure := measure_of(rest)):
            is_grade = measure in _NOT_PRICES and header[: gap.start()][-1:].isdigit()
            return (header, BARE) if is_grade else (header[: gap.start()], measure)
    return header, BARE
