"""A character that no font has prints as a box, so a PDF that would hold one is refused."""

import subprocess
import unicodedata
from contextlib import suppress
from functools import cache
from html import unescape

from django.contrib.staticfiles import finders

from assessments.core.errors import Refusal
from reports.pasted import CONTROLS

INTER = "unfold/fonts/inter"
# Debian's package, by the first word of a character's Unicode name. Noto's core has most others.
_PACKAGES = {
    **dict.fromkeys(("CJK", "IDEOGRAPHIC", "FULLWIDTH", "HALFWIDTH"), "fonts-noto-cjk"),
    **dict.fromkeys(("HIRAGANA", "KATAKANA", "KATAKANA-HIRAGANA", "HANGUL"), "fonts-noto-cjk"),
}
_NAMED = 8


def require(text: str) -> None:
    _refuse(_missing(text))


def printable(html: str) -> str:
    """Writing needs its font. A stray symbol in a source's note is spelt out, and stops no record."""
    missing = _missing(unescape(html))
    _refuse([each for each in missing if unicodedata.category(each)[0] in "LM"])
    return html.translate(CONTROLS | {ord(each): f"[U+{ord(each):04X}]" for each in missing})


def _refuse(missing: list[str]) -> None:
    if private := [each for each in missing if unicodedata.category(each) in ("Co", "Cn")]:
        raise Refusal(
            f"The text holds U+{ord(private[0]):04X}, which would print as a box whatever the font. "
            "It is often a bullet pasted from Word. Delete it."
        )
    if missing:
        packages = " and ".join(sorted(set(map(_package_for, missing))))
        raise Refusal(
            f"No font on this server has {' '.join(missing[:_NAMED])}, which would print as boxes. "
            f"Change the text, or have the operator install {packages} and restart Coalface."
        )


def _missing(text: str) -> list[str]:
    lacking = _not_installed({ord(each) for each in set(text) if _is_drawn(each)})
    return [chr(each) for each in sorted(lacking) if each not in _in_our_font()]


@cache
def _in_our_font() -> frozenset[int]:
    from fontTools.ttLib import TTFont

    return frozenset(TTFont(finders.find(f"{INTER}/Inter-Regular.woff2")).getBestCmap())


def _is_drawn(character: str) -> bool:
    is_selector = "VARIATION SELECTOR" in unicodedata.name(character, "")
    category = unicodedata.category(character)
    return not (
        character.isascii() or is_selector or category[0] == "Z" or category in ("Cc", "Cf")
    )


def _package_for(character: str) -> str:
    if unicodedata.category(character) == "So":
        return "fonts-symbola"
    return _PACKAGES.get(unicodedata.name(character, "").partition(" ")[0], "fonts-noto-core")


def _not_installed(wanted: set[int]) -> set[int]:
    """Pango falls back on any font that fontconfig lists. Without its tool, nothing is refused."""
    if wanted:
        with suppress(OSError, subprocess.SubprocessError):
            listing = ["fc-list", "--format", "%{charset}\n", ":outline=true"]
            for span in set(subprocess.check_output(listing, text=True, timeout=30).split()):
                first, _, last = span.partition("-")
                covered = range(int(first, 16), int(last or first, 16) + 1)
                wanted = {each for each in wanted if each not in covered}
            return wanted
    return set()
