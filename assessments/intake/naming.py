"""Public text is held against the companies and contacts that may not be named."""

import html
import re
import unicodedata
from collections.abc import Iterator
from datetime import datetime

from assessments.access.actors import Actor
from assessments.access.confirmations import Unconfirmed
from assessments.access.models import Event
from assessments.intake.models import Company, Contact

NAMES = "names"
_CONFIRMED = "confirmed a name in public text"
_LEGAL = """ab ag as asa bv co company corp corporation gmbh inc incorporated kg limited llc llp lp
    ltd nv oy plc pt pte pty sa sarl sas se spa tbk the"""
# People leave these off a name, and alone they name nobody.
_TRADES = """and broker brokers carrier cement coal coals commodities consumer electric energy fuels
    generation global group holdings industries international markets minerals mines mining
    partners power producer rail railroad railway resources shipping steel supply trader traders
    trading utilities utility"""
_LEGAL_FORMS = frozenset(_LEGAL.split())
_TRADE_WORDS = _LEGAL_FORMS | frozenset(_TRADES.split())
_LONGEST_NAME = 12


def named_in(*texts: str) -> list[str]:
    """Whole words count, whatever their case, accents or Markdown. A name cut short, such as
    Larkspur for Larkspur Mining Ltd or a contact's surname, counts only with its capital."""
    whole, capitalised, plain = set(), set(), []
    for text in texts:
        words = _words(text)
        plain.append("".join(words).casefold())
        for start in range(len(words)):
            run = ""
            for word in words[start : start + _LONGEST_NAME]:
                run += word.casefold()
                whole.add(run)
                if not words[start][0].islower():
                    capitalised.add(run)
    if not whole:
        return []
    return sorted(
        {
            shown
            for shown, key, is_short in _private_names()
            if key in (capitalised if is_short else whole)
            # Chinese, Japanese and Thai put no space between words.
            or (len(key) > 1 and min(key) > "\u0e00" and any(key in each for each in plain))
        }
    )


def check_public(
    actor: Actor, subject: str, now: datetime, *texts: str, recall: bool = False
) -> None:
    """Stop until the writer changes the words or confirms them, and record a confirmation.

    With `recall`, names that were confirmed for this subject before are not asked about again.
    """
    if not (names := named_in(*texts)):
        return
    detail = "; ".join(names)
    if recall and Event.objects.filter(subject=subject, action=_CONFIRMED, detail=detail).exists():
        return
    Unconfirmed(
        NAMES,
        "These words will be published, and they seem to name a source that may not be named:",
        names,
        "Keep the words: they give no source away",
        texts=[text for text in texts if named_in(text)],
        hint="Change the words, or confirm that they give no source away (--confirm-names).",
    ).unless(actor.confirmed)
    actor.record(_CONFIRMED, subject, now, detail)


def _private_names() -> Iterator[tuple[str, str, bool]]:
    """Each form of each name: whose it is, its key, and whether it is cut short."""
    companies = list(Company.objects.all())
    allowed = {
        key
        for company in companies
        if company.may_be_named
        for name in (company.name, *company.aliases)
        for key in [_key(_without(_words(name), _LEGAL_FORMS))]
    }
    for company in companies:
        for name in () if company.may_be_named else (company.name, *company.aliases, company.group):
            words = _words(name)
            short = _key(_without(words, _TRADE_WORDS))
            if (key := _key(words)) and _key(_without(words, _LEGAL_FORMS)) not in allowed:
                yield company.name, key, len(key) < 4
                yield company.name, _key(_without(words, _LEGAL_FORMS)), True
            if len(short) > 2 and short not in allowed:
                yield company.name, short, True
    for contact in Contact.objects.select_related("company"):
        shown, words = f"{contact.name} of {contact.company}", _words(contact.name)
        yield shown, _key(words), len(words) < 2
        yield shown, _key(_words(contact.email)), False
        if words[1:] and len(words[-1]) > 2 and words[-1][0].isupper():
            yield shown, _key(words[-1:]), True


def _words(text: str) -> list[str]:
    # Accents, soft hyphens and zero-width marks are dropped, as a reader would not see a difference.
    spelt = unicodedata.normalize("NFKD", html.unescape(text))
    seen = "".join(c for c in spelt if unicodedata.category(c) not in ("Mn", "Cf"))
    return re.findall(r"[^\W_]+", seen)


def _without(words: list[str], dropped: frozenset[str]) -> list[str]:
    """Less any of those words at its end, and a legal form at its start."""
    kept = list(words)
    while kept and kept[-1].casefold() in dropped:
        kept.pop()
    return kept[1:] if kept and kept[0].casefold() in _LEGAL_FORMS else kept


def _key(words: list[str]) -> str:
    return "".join(words).casefold()
