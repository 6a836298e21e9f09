"""What an editor is asked about a report's words: figures that may be slips, or out of date."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal

from assessments.catalogue.markets import Market
from assessments.catalogue.templatetags import figures
from assessments.core.periods import spoken
from assessments.ledger.prices import Latest
from reports.content import REFERENCE, Content
from reports.tables import View

NEAR = Decimal("0.02")
_FIGURE = re.compile(
    r"(?P<minus>(?<![^\s(*_])[−-])?(?:(?P<currency>[$€£]|\b(?:USD|EUR|GBP) ?)|(?<![^\W_])(?<![.,]))"
    r"(?P<whole>\d{1,3}(?:,\d{3})+|\d{1,12})(?P<decimals>\.\d{1,6}|,\d\d)?"
    r"(?![.,]?\d|\s?(?:%|(?:pc|per ?cent|mn|million|bn|billion|kcal|Btu|mph|lb)\b))"
    r"(?P<unit>\s?[$€£]?/(?:s?t|MWh|mmBtu)\b)?"
)
_WAYS = {
    word: sign
    for sign, words in (
        (1, "rose risen rises gained climbed firmed jumped rallied increased up higher"),
        (-1, "fell fallen falls lost dropped slipped eased weakened declined down lower"),
        (0, "unchanged flat steady held"),
    )
    for word in words.split()
}
# What stands just before a figure: "rose", "fell by", "rose 0.45 to", "unchanged at".
_WAY = re.compile(
    rf"\b({'|'.join(_WAYS)})((?: (?:by|to|at|[$€£]?[\d.,]+|\{{\{{[^{{}}]*\}}\}}))*) [*_$€£]*$", re.I
)
_LONGER = re.compile(r"\b(?:week|month|quarter|year|since)", re.I)
_NOT_THE_PRICE = re.compile(r"\b(?:average|mean|deal|trade|sold|bought|cal\b)", re.I)
_ADDRESS = re.compile(r"\]\([^)\s]*\)|https?://\S+")
_NOT_PLACES = {"NAR", "GAR", "ADB", "Btu"}
# How far before a figure its verb is looked for, in characters.
_REACH = 120


def _places(name: str) -> frozenset[str]:
    return frozenset(re.findall(r"\b[A-Z][A-Za-z]+", name)) - _NOT_PLACES


@dataclass(frozen=True)
class _Sentence:
    # Without the markets' full names, which have figures of their own.
    text: str
    in_full: list[Market]
    # By their capitalised words alone, such as ARA or Richards Bay.
    in_short: list[Market]

    def before(self, found: re.Match[str]) -> str:
        return self.text[max(0, found.start() - _REACH) : found.start()]


def _sentences(content: Content, markets: Iterable[Market]) -> Iterator[_Sentence]:
    named = [(m, m.name.casefold(), _places(m.name)) for m in markets]
    named.sort(key=lambda each: -len(each[1]))
    words = _ADDRESS.sub(" ", f"{content.commentary}\n{content.news}")
    for text in dict.fromkeys(re.split(r"(?<=[.!?;])\s|\n", words)):
        if not re.search(r"[\d{]", text):
            continue
        text, in_full = " ".join(text.split()), []
        folded = text.casefold()
        for market, name, _ in named:
            if name in folded:
                whole = rf"(?<![^\W_]){re.escape(market.name)}(?![^\W_])"
                text, count = re.subn(whole, "…", text, flags=re.I)
                in_full += [market] * bool(count)
        said = _places(text)
        yield _Sentence(text, in_full, [m for m, _, places in named if places and places <= said])


def in_words(content: Content, view: View, referred: dict[str, Latest]) -> list[str]:
    """`referred` has the price behind each reference."""
    prices: dict[Market, list[tuple[str, Decimal]]] = {}
    printed = set(_printed(content))
    for row in content.data:
        printed.update(abs(Decimal(row[name])) for name in ("value", "low", "high") if row[name])
        if row["value"]:
            each = row["period"], Decimal(row["value"])
            prices.setdefault(view.known[row["code"]], []).append(each)
    found: list[str] = []
    markets = dict.fromkeys([*prices, *(each.market for each in referred.values())])
    for sentence in _sentences(content, markets):
        found += _of_references(sentence, view, referred)
        found += _of_typed(sentence, view, prices, printed)
    return list(dict.fromkeys(found))


def _label(market: Market, period: str) -> str:
    return ", ".join(filter(None, (market.name, spoken(period))))


def _of_references(sentence: _Sentence, view: View, referred: dict[str, Latest]) -> Iterator[str]:
    used = [(x, referred[x[0]]) for x in REFERENCE.finditer(sentence.text) if x[0] in referred]
    quoted = {latest.market for _, latest in used}
    for found, latest in used:
        market, row = latest.market, latest.row
        label = _label(market, row.period)
        if row.value is None:
            yield f"{label} is withdrawn, and has no figure to quote"
        elif row.date < (view.period_starts(market) or view.day):
            yield f"{label} is quoted as it stood on {row.date:%-d %B}, its last assessment"
        named = [*sentence.in_full, *sentence.in_short]
        is_meant = not quoted.isdisjoint(named) or _places(market.name) & _places(sentence.text)
        if named and not is_meant:
            yield f"A sentence names {named[0].name}, and quotes {label}"
        way = _WAY.search(sentence.before(found))
        if not way or latest.change is None or _LONGER.search(sentence.text):
            continue
        if _WAYS[way[1].lower()] != latest.change.compare(0):
            yield f"“{way[1]}” is said of {label}, whose change is {figures.change(latest.change)}"


def _of_typed(
    sentence: _Sentence,
    view: View,
    prices: dict[Market, list[tuple[str, Decimal]]],
    printed: set[Decimal],
) -> Iterator[str]:
    named = view.markets(codes=[each.code for each in (*sentence.in_full, *sentence.in_short)])
    standing = [latest for market in named for latest in view.standing(market)]
    # A sentence that names a contract is held to that one.
    meant = [x for x in standing if x.row.position and spoken(x.row.period) in sentence.text]
    standing = meant or standing
    references = [range(*each.span()) for each in REFERENCE.finditer(sentence.text)]
    for found in _FIGURE.finditer(sentence.text):
        is_money = found["currency"] or found["decimals"] or found["unit"]
        if not is_money or any(found.start() in each for each in references):
            continue
        typed, before = _value(found), sentence.before(found)
        shown = f"{found['minus'] or ''}{found['whole']}{found['decimals'] or ''}"
        way = _WAY.search(before)
        if way and way[2] in ("", " by") and _WAYS[way[1].lower()]:
            moves = [each for each in standing if each.change is not None]
            move = abs(typed) * _WAYS[way[1].lower()]
            if moves and not _LONGER.search(sentence.text):
                if all(each.change != move for each in moves):
                    label = _label(moves[0].market, moves[0].row.period)
                    change = figures.change(moves[0].change)
                    yield f"{shown} {way[1]} is not the change of {label}, which is {change}"
                continue
        right = {x for each in standing for x in (each.row.value, each.row.low, each.row.high)}
        right |= {x for each in standing if each.change for x in (each.change, abs(each.change))}
        if re.search(r"\bfrom [*_]*$", before):
            right |= {each.before.value for each in standing if each.before}
        if typed in right or (abs(typed) in printed and _NOT_THE_PRICE.search(sentence.text)):
            continue
        near = [
            (each.market, each.row.period, value)
            for each in standing
            if (value := each.row.value) is not None
            if _is_near(typed, value) or _is_slip(typed, value)
        ]
        if not near and abs(typed) not in printed:
            near = [(m, *x) for m, strip in prices.items() for x in strip if _is_near(typed, x[1])]
        if near:
            market, period, value = min(near, key=lambda each: abs(each[2] - typed))
            yield f"{shown} is close to {_label(market, period)}, which is {figures.price(value)}"


def _value(found: re.Match[str]) -> Decimal:
    size = Decimal(found["whole"].replace(",", "") + (found["decimals"] or "").replace(",", "."))
    return -size if found["minus"] else size


def _is_near(typed: Decimal, price: Decimal) -> bool:
    typed, price = abs(typed), abs(price)
    swapped = sorted(f"{typed}") == sorted(f"{price}") and abs(typed - price) <= price / 4
    return swapped or abs(typed - price) <= price * NEAR


def _is_slip(typed: Decimal, price: Decimal) -> bool:
    """One wrong digit, or the right digits with the point moved."""
    ours, theirs = f"{abs(typed)}", f"{abs(price)}"
    one_off = len(ours) == len(theirs) and sum(map(str.__ne__, ours, theirs)) == 1
    return one_off or sorted(ours) == sorted(theirs)


def _printed(content: Content) -> Iterator[Decimal]:
    cells = [each.cell for each in content.key_prices]
    cells += [x for table in content.tables for row in table.rows for x in row.cells[table.words :]]
    for cell in cells:
        yield from (abs(_value(each)) for each in _FIGURE.finditer(f"{cell.text} {cell.change}"))
