"""Numbers in talk: which are sizes, grades and prices, and what each comes to in a market."""

import re
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from assessments.catalogue.markets import Market
from assessments.intake.capture.names import COUNTS, Names

_NUMBER = r"(?:\d{1,3}(?:,\d{3}){1,3}(?:\.\d{1,4})?|\d{1,9}(?:\.\d{1,4}|,\d\d?)?|\.\d{1,4})(?!\d)"
_TEENS = "eleven twelve thirteen fourteen fifteen sixteen seventeen eighteen nineteen"
_TENS = "twenty thirty forty fifty sixty seventy eighty ninety"
_SPELT = (
    COUNTS
    | {word: value for value, word in enumerate(_TEENS.split(), 11)}
    | {word: value * 10 for value, word in enumerate(_TENS.split(), 2)}
)
_COUNT = rf"(?:\d\d?|(?:{_TENS.replace(' ', '|')})[-\ ](?:{'|'.join(COUNTS)})|{'|'.join(_SPELT)})"
_CURRENCIES = {
    "$": r"us\ ?\$|u\$|usd|\$|(?:us\ )?dollars?|bucks",
    "€": r"€|euros?|eur",
    "£": r"£|gbp|pounds",
    "CNY": r"cny|rmb|yuan|¥|元",
    "other": r"(?:au?|c|s|nz|hk|r)\$|aud|cad|zar|rand|inr|rs\.?|rupees?|₹|idr|rp|jpy|yen|pln|rub|r(?=\d,?\d\d)",
}
_CURRENCY = "|".join(reversed(_CURRENCIES.values()))
_TONS = {
    "t": r"(?:metric\ ton(?:ne)?s?|tonnes?|mts?|te)",
    "st": r"(?:short\ tons?|st|nt)",
    "": r"(?:tons?|t)",
}
_TON = "|".join(_TONS.values())
_PER = rf"(?:\ ?(?:/|per\ |an?\ |p)\ ?(?P<per>{_TON}|mmbtu|gj|mwh|day|bbl|dmt|wmt|kg)(?![a-z]))?"
_END = r"(?![a-z\d])"
_GRADE = re.compile(
    rf"(?P<n>\d\d?[,.]?\d{{3}}|\d\d?(?:\.\d)?k)(?=\ ?(?:nar|gar|adb|gad|kcal|kc|btu|cv|ncv){_END})(?:\ ?kc{_END})?",
    re.X,
)
_SO2 = re.compile(r"(\d(?:\.\d\d?)?)\ ?(?:lbs?(?![a-z])|\#)(?:\ ?so2)?(?:/mmbtu)?", re.X)
_SIZE = re.compile(
    rf"""(?:(?P<count>[2-9]|two|three|four)\ ?(?:x\ ?|(?:cargoe?s|clips|parcels)\ (?:of\ )?)
        |(?P<several>two|three|four)\ )?
    (?P<low>{_NUMBER}k?\ ?(?:-|/|to\ |or\ )\ ?)??(?P<n>\d{{1,3}}[\ .']000|{_NUMBER})[-\ ]?
    (?:(?P<scale>k|thousand|mn|million|m(?=\ ))\ ?(?P<scaled>{_TON})?|(?P<ton>{_TON})|(?P<monthly>ktpm|tpm)){_END}""",
    re.X,
)
_SO_MANY = rf"(?:(?P<low>{_COUNT})(?:\ (?:to|or)\ |(?<=\d)-))?(?P<count>{_COUNT})"
_LOTS = re.compile(
    rf"""{_SO_MANY}\ ?(?:x\ )?(?:(?:single|full|more)\ )?(?:unit\ )?
    (?P<lot>train|barge|lot|clip|cargo(?=e?s))(?:e?s|loads?)?{_END}""",
    re.X,
)
_THOUSANDS = re.compile(rf"{_SO_MANY}\ thousand(?:\ (?P<ton>{_TON}))?{_END}", re.X)
_PRICE = re.compile(
    rf"""(?P<sign>[-+](?=[$\d.]))?(?:(?P<before>{_CURRENCY})\ ?)?(?P<minus>-)?(?P<n>{_NUMBER})
    (?P<vague>'?s\b|ish\b|\+(?!/?-))?
    (?:(?P<link>\ ?(?:/|@|-|x|\ at\ |\ by\ |\ to\ |\ or\ )\ ?)(?:{_CURRENCY})?(?P<second>{_NUMBER})
       (?![.,:]\d|\ ?(?:k|kt|{_TON}|%|nar|gar|trains?|barges?|lots?|[ap]m){_END}))?
    (?:\ ?(?P<after>{_CURRENCY})(?![a-z]|\ ?\d))?{_PER}(?P<side>[boa](?![a-z]))?""",
    re.X,
)
_ONE_SIDED = re.compile(rf"(?P<bid>{_NUMBER}) ?/ ?-(?![\d.])|- ?/ ?(?P<offer>{_NUMBER})")
_GRADES = range(3000, 15000)
# No bid and offer for one coal are further apart than this, as a share of the bid.
_WIDEST = Decimal("0.25")


@dataclass(frozen=True)
class Size:
    amount: Decimal | None
    # "t", "st", "" for whichever the market uses, or a lot such as "train".
    unit: str = ""
    count: int = 1


@dataclass(frozen=True)
class Price:
    value: Decimal | None
    currency: str = ""
    per: str = ""
    # For two figures, what joins them and the second in full.
    link: str = ""
    second: Decimal | None = None
    signed: bool = False
    side: str = ""


def number(text: str) -> Decimal:
    if re.fullmatch(r"\d+,\d\d?", text):
        return Decimal(text.replace(",", "."))
    return Decimal(text.replace(",", ""))


def _named(table: dict[str, str], text: str | None) -> str:
    fits = (name for name, form in table.items() if re.fullmatch(form, text or "", re.X))
    return next(fits, text or "")


def is_currency(word: str) -> bool:
    return bool(re.fullmatch(_CURRENCY, word, re.X))


def figure_at(text: str, at: int) -> tuple[str, int, Any] | None:
    """The kind, end and value of a figure that starts there."""
    if found := _GRADE.match(text, at):
        heat = found["n"]
        grade = int(Decimal(heat[:-1]) * 1000) if "k" in heat else re.sub(r"\D", "", heat)
        return "name", found.end(), (str(grade),)
    if found := _SO2.match(text, at):
        return "name", found.end(), (f"{found[1]}lb",)
    if (found := _SIZE.match(text, at)) and (size := _size(found)):
        return "size", found.end(), size
    if (found := _LOTS.match(text, at)) and (size := _so_many(found, 1, found["lot"])):
        return "size", found.end(), size
    if (found := _THOUSANDS.match(text, at)) and (
        size := _so_many(found, 1000, _named(_TONS, found["ton"]))
    ):
        return "size", found.end(), size
    if found := _ONE_SIDED.match(text, at):
        side = "bid" if found["bid"] else "offer"
        return "price", found.end(), Price(number(found[side]), side=side)
    if found := _PRICE.match(text, at):
        return _price(found, text)
    return None


def _so_many(found: re.Match[str], scale: int, unit: str) -> Size | None:
    """ "2-3 trains" is a range, and "14-2 trains" starts with a price."""
    count = _counted(found["count"])
    if not found["low"]:
        return Size(count * scale, unit)
    return Size(None, unit) if _counted(found["low"]) < count else None


def _counted(text: str) -> Decimal:
    return Decimal(sum(_SPELT.get(word) or int(word) for word in re.split("[- ]", text)))


def _is_grade(value: Decimal) -> bool:
    # A range finds a whole number at once, and anything else by trying each of its own.
    return value % 1 == 0 and int(value) in _GRADES


def _size(found: re.Match[str]) -> Size | None:
    thousands = re.fullmatch(r"(\d+)[ .']000", found["n"])
    amount = Decimal(thousands[1]) * 1000 if thousands else number(found["n"])
    if found["scale"] in ("k", "thousand") or found["monthly"] == "ktpm":
        amount *= 1000
    elif found["scale"]:
        amount *= 10**6
    if found["low"]:
        low = number(re.split(r"[^\d.,]", found["low"])[0])
        # In "112.50 - 50kt" and "4200 / 55kt" the first figure is no size.
        if low % 1 or not any(amount / 2 <= low * scale < amount for scale in (1, 1000)):
            return None
    count = found["count"] or found["several"] or "1"
    settled = amount >= 500 and not found["low"]
    unit = _named(_TONS, found["scaled"] or found["ton"])
    return Size(amount if settled else None, unit, COUNTS.get(count) or int(count))


def _price(found: re.Match[str], text: str) -> tuple[str, int, Any]:
    value, currency = number(found["n"]), _named(_CURRENCIES, found["before"] or found["after"])
    linked_grade = _is_grade(value) and "." not in found["n"] and found["link"]
    # In "5,500 at $104.20/t" the unit is the second figure's.
    if linked_grade and not found["before"] and number(found["second"]) < value / 2:
        return "name", found.end("n"), (f"{value:.0f}",)
    if not (currency or found["per"] or "." in found["n"]) and value >= _GRADES.start:
        if _is_grade(value):
            return "name", found.end("n"), (f"{value:.0f}",)
        return "size", found.end("n"), Size(value if value % 50 == 0 else None)
    end, link, second = found.end(), (found["link"] or "").strip(), None
    if link:
        second, plausible = _second(found["n"], found["second"])
        if (
            plausible
            and second is None
            and number(found["second"]) < value
            and len(found["second"]) > 2
        ):
            # Crossed, so either may be the bid.
            return "price", end, Price(None, currency, link=link)
        if not plausible and found["link"] not in ("/", "-"):
            return "price", found.end("n"), Price(value, _named(_CURRENCIES, found["before"]))
    elif text[end : end + 1].isalpha() and not re.match("bid|of|ask|fob|cif|cfr|des", text[end:]):
        return "unknown", end + 1, None
    # A hyphen that follows a word is punctuation: "ARA-112".
    signed = bool(
        found["minus"]
        or (found["sign"] == "+")
        or (found["sign"] and not text[found.start() - 1 : found.start()].isalpha())
    )
    side = {"b": "bid", "o": "offer", "a": "offer"}.get(found["side"], "")
    per = _named(_TONS, found["per"])
    return (
        "price",
        end,
        Price(None if found["vague"] else value, currency, per, link, second, signed, side),
    )


def _second(first: str, second: str) -> tuple[Decimal | None, bool]:
    """104.5/.75 is 104.75, 112.75/25 is 113.25 and 128/30 is 130. 74.50/75 could be either."""
    bid, said = number(first), number(second)
    whole, readings = bid // 1, []
    if bid <= said <= bid * (1 + _WIDEST):
        readings.append(said)
    if second.startswith("."):
        readings.append(whole + said + (whole + said <= bid))
    elif second.isdigit() and len(second) == 2 and not first.isdigit():
        cents = whole + said / 100
        if said % 5 == 0 and not (readings and (said % 25 or cents <= bid)):
            readings.append(cents + (cents <= bid))
        elif not readings and 0 < (ending := whole // 100 * 100 + said) - bid <= 5:
            readings.append(ending)
    elif not readings and (digits := len(re.split(r"[.,]", second)[0])) < len(str(whole)):
        ending = whole // 10**digits * 10**digits + said
        ending += 10**digits * (ending <= bid)
        readings += [ending] * (ending - bid <= 5)
    near = bid * (1 - _WIDEST) <= said < bid
    return readings[0] if len(readings) == 1 else None, bool(readings) or near


def price_in(price: Price, market: Market | None) -> str:
    """Why the figure is not a price in the market's own unit, if it is not."""
    currency, _, per = (market.unit if market else "$/").partition("/")
    currency = _named(_CURRENCIES, currency.lower())
    if price.currency and (price.currency != currency or currency == "other"):
        return "it is in another currency" if market else "it is not in dollars"
    if price.per and price.per != per.lower() and (market or price.per not in _TONS):
        return "it is for another unit"
    return ""


def volume_in(size: Size, market: Market | None, names: Names) -> Decimal | None:
    if size.amount is None:
        return None
    if size.unit not in _TONS:
        each = names.lot(market, size.unit) if market else None
        return each and each * size.amount
    if market and (market.mass_unit not in _TONS or size.unit not in ("", market.mass_unit)):
        return None
    return size.amount
