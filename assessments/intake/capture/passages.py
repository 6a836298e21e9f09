"""Take the sentences out of a line, a conversation or a mail, each with who said it and when."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

_TIME = r"\d\d?:\d\d(?::\d\d)?(?: ?[AaPp][Mm])?(?: [A-Z]{2,4}(?=[\])]))?"
_DATE = r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}"
_STAMP = rf"[\[(]?(?:(?P<date>{_DATE})[,T ] ?)?(?P<time>{_TIME})[\])]?"
_WHO = r"(?P<who>[^\W\d][^:\n]{0,40}?)"
_TURNS = [
    re.compile(form)
    for form in (
        rf"{_STAMP}[ -]*<(?P<who>[^>]{{1,40}})>:? *",
        rf"{_STAMP}[ -]*{_WHO}:(?: +|$)",
        rf"{_WHO},? +{_STAMP}(?:: *| *$)",
        rf"{_WHO} +(?=[\[(]){_STAMP} *",
        rf"{_STAMP}[ :-]*",
        rf"{_WHO}:(?: +|$)",
    )
]
_HEADER = re.compile(
    r"(from|to|cc|bcc|sent|date|reply-to|importance|attachments|tel|mobile|fax): ", re.I
)
_HISTORY = re.compile(r"-+ ?original message ?-+|on .{6,120} wrote:$|--$", re.I)
_SENT = re.compile(
    rf"(?:sent|date): .*?\b({_DATE}|\d\d? [a-z]{{3,9}} 20\d\d|[a-z]{{3,9}} \d\d?, 20\d\d)", re.I
)
_FORWARDED = re.compile(r"forwarded message|^subject: fwd?:", re.I)
_FIELD = re.compile(
    r"(buyer|seller|product|market|coal|commodity|grade|quality|spec|origin|price|quantity|qty|volume|size"
    r"|tonnage|delivery(?: period)?|period|laycan|loading|shipment|basis|terms|incoterms?|(?:load )?port"
    r"|trade date|status|side) ?:\s",
    re.I,
)
_BULLET = re.compile(r"(?:[-*•·]|\d\d?[.)]) +")
_STOP = re.compile(
    r"(?<!\bvs)(?<!\bapprox)(?<!\be\.g)(?<!\bst)(?<!\bno)(?<!\bca)[.!?]\s+(?=\S)", re.I
)
_ABBREVIATED = re.compile(r"\b(?:jan|feb|mar|apr|aug|sept?|oct|nov|dec)\. [a-z\d]", re.I)
# A mail's lines are wrapped at about 72 characters.
_WRAPPED = 55
_UNFINISHED = re.compile(r"\b(?:at|of|for|an?|the|was|were|and|to|in|fob|cif|cfr|des|not)$")


@dataclass
class Passage:
    text: str
    speaker: str = ""
    time: str = ""
    date: str = ""
    # Quoted from an earlier mail.
    quoted: bool = False
    # The first after a blank line.
    apart: bool = False
    # A mail's subject.
    title: bool = False


def passages(text: str, is_talk: Callable[[str], bool]) -> Iterator[Passage]:
    """`is_talk` tells "ARA:" and "Done:" from a speaker's name."""
    for line in _lines(text, is_talk):
        start = 0
        for stop in _STOP.finditer(line.text):
            short = _ABBREVIATED.search(line.text, max(stop.start() - 4, 0), stop.end() + 1)
            if not short or line.text[stop.end()].isupper():
                yield replace(line, text=line.text[start : stop.end()].strip())
                start, line.apart = stop.end(), False
        yield replace(line, text=line.text[start:])


def _lines(text: str, is_talk: Callable[[str], bool]) -> list[Passage]:
    found: list[Passage] = []
    turn, history, apart, before = Passage(""), False, False, ""
    forwarded = False
    for raw in text.splitlines():
        line = " ".join(raw.split())
        # Some mail programs mark the earlier mail by nothing but its headers.
        replied = line.lower().startswith("from: ") and any(not each.title for each in found)
        history = history or bool(found and _HISTORY.match(line)) or (replied and not forwarded)
        forwarded = forwarded or bool(_FORWARDED.search(line))
        if sent := _SENT.match(line):
            turn = Passage("", date=sent[1].lower())
        if not line or _HEADER.match(line):
            apart, before = True, ""
            continue
        last = found[-1] if found and before else None
        if history or line.startswith(">"):
            found.append(Passage(line, quoted=True))
        elif line.lower().startswith("subject:") and not re.search(r"\d\.\d|\$|@ ?\d|at \d", line):
            found.append(Passage(line, title=True))
            line = ""
        elif last and _FIELD.match(line) and _FIELD.match(before):
            last.text += f", {line}"
        elif (heading := _turn(line, is_talk)) is not None:
            turn = heading = replace(heading, date=heading.date or turn.date)
            if heading.text:
                found.append(replace(heading, apart=apart))
            line = ""
        elif last and not last.quoted and _runs_on(before, line):
            last.text += f" {line}"
        else:
            words = line[bullet.end() :] if (bullet := _BULLET.match(line)) else line
            found.append(Passage(words, turn.speaker, turn.time, turn.date, apart=apart))
        apart, before = False, line
    return found


def _runs_on(before: str, line: str) -> bool:
    if _BULLET.match(line) or before[-1] in ".!?:":
        return False
    return bool(_UNFINISHED.search(before)) or (
        len(before) >= _WRAPPED and (line[0].islower() or line[-1] == ".")
    )


def _turn(line: str, is_talk: Callable[[str], bool]) -> Passage | None:
    if _FIELD.match(line):
        return None
    for form in _TURNS:
        if found := form.match(line):
            parts = found.groupdict("")
            if not is_talk(who := parts.get("who", "")):
                return Passage(
                    line[found.end() :], who, parts.get("time", ""), parts.get("date", "")
                )
    return None
