"""Bytes to text. A legacy code page is not marked in the file, so the choice is always reported."""

import codecs
import io
import re
from collections.abc import Collection, Sequence
from contextlib import suppress

from charset_normalizer import from_bytes

from assessments.core.names import folded
from assessments.intake.reading.sheets import Unreadable
from assessments.intake.reading.spill import Spilled

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1258": "Vietnamese",
    "cp874": "Thai",
    "gb18030": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp932": "Japanese",
    "cp949": "Korean",
    "cp850": "MS-DOS",
    "mac_roman": "Old Macintosh",
}
# Latin-script pages differ in a few letters, too few for statistics. A word read in the right
# page uses the letters of one language.
_ALPHABETS = {
    "cp1252": ("àâæçèéêëîïôœùûü", "äöüßé", "áéíñóúüª", "áàâãçéêíóôõúº", "åæøäöé", "àèéìòù"),
    "cp1250": ("ąćęłńóśźż", "áčďéěíňóřšťúůýžľôä", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    "cp1254": ("çğıi̇öşüâîû",),
    "cp1257": ("āčēģīķļņšūž", "ąčęėįšųūž", "äõöüšž"),
}
_PUNCTUATION = set("\xa0€£¥…–—‘’“”„«»°±×·•§©®™½")
_WORD = re.compile(rb"[^\x00-\x40]*[\x80-\xff][^\x00-\x2f\x3a-\x3f]*")
_SAMPLE = _PIECE = 2**20


def decode(data: bytes, encoding: str, known_names: Collection[str]) -> tuple[str, str]:
    """The text, and a note if the encoding had to be worked out."""
    pieces, note = decode_in_pieces(data, encoding, known_names)
    return "".join(pieces), note


def decode_in_pieces(
    data: bytes, encoding: str, known_names: Collection[str]
) -> tuple[Sequence[str], str]:
    """Each piece but the last ends a line. Those of a long text are kept on disk."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), encoding)
    encoding = encoding or _unmarked_utf16(data)
    if encoding:
        return _strictly(data, encoding), ""
    with suppress(UnicodeDecodeError):
        return _pieces(data, "utf-8"), ""
    first_odd = re.search(rb"[\x80-\xff]", data)
    start = max(0, first_odd.start() - 200) if first_odd else 0
    sample = data[start : start + _SAMPLE]
    sample = sample[: sample.rfind(b"\n") + 1] if len(sample) == _SAMPLE else sample
    if _mostly_utf8(sample):
        return _strictly(data, "utf-8"), ""
    words = list(dict.fromkeys(_WORD.findall(sample)))[:500]
    page = _by_known_names(sample, known_names) or _by_alphabet(words) or _by_statistics(words)
    shown = ", ".join(word.decode(page, "replace") for word in words[:4])
    return _strictly(data, page), (
        f"The file is not UTF-8, and was read as {CODE_PAGES[page]} ({page}): {shown}. "
        "If that looks wrong, choose its encoding (--encoding)."
    )


def _mostly_utf8(sample: bytes) -> bool:
    """A stray byte in UTF-8 must not turn every other accent into two wrong letters."""
    odd = re.sub(r"[\x00-\x7f]+", "", sample.decode(errors="replace"))
    return odd.count("\ufffd") * 2 <= len(odd)


def _pieces(data: bytes, encoding: str) -> Sequence[str]:
    if len(data) <= _PIECE:
        return [data.decode(encoding)]
    text = io.TextIOWrapper(io.BytesIO(data), encoding, newline="\n")
    return Spilled([piece] for piece in iter(lambda: text.read(_PIECE) + text.readline(), ""))


def _strictly(data: bytes, encoding: str) -> Sequence[str]:
    try:
        with suppress(UnicodeError):
            return _pieces(data, encoding)
        # Decoded whole, the error has its place in the file.
        return [data.decode(encoding)]
    except LookupError:
        raise Unreadable(f"{encoding!r} is not an encoding. Try utf-8 or cp1252.") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise Unreadable(
            f"Line {line} is not valid {encoding}. Save the file as UTF-8, or choose its "
            "encoding (--encoding)."
        ) from None


def _unmarked_utf16(data: bytes) -> str:
    head = data[:4000]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) * 4 > len(head) and min(even, odd) * 10 < len(head):
        return "utf-16-be" if even > odd else "utf-16-le"
    return ""


def _by_known_names(sample: bytes, known_names: Collection[str]) -> str:
    names = [folded(name) for name in known_names if not name.isascii()]
    if not names:
        return ""
    texts = {page: folded(sample[:65536].decode(page, "replace")) for page in CODE_PAGES}
    found = {page: sum(name in text for name in names) for page, text in texts.items()}
    best = max(found, key=found.__getitem__)
    return best if found[best] else ""


def _by_alphabet(words: list[bytes]) -> str:
    for page, alphabets in _ALPHABETS.items():
        if all(_spelt_in(word.decode(page, "replace"), alphabets) for word in words):
            return page
    return ""


def _spelt_in(word: str, alphabets: tuple[str, ...]) -> bool:
    odd = [letter for letter in word.lower() if not letter.isascii() and letter not in _PUNCTUATION]
    symbol_in_word = re.search(r"[^\W\d][£¥±×·©®§°]|[£¥±×§][a-z]{2}", word)
    another_script = len(odd) >= 2 and not re.search("[A-Za-z]", word)
    fits = any(set(odd) <= set(alphabet) for alphabet in alphabets)
    return fits and not symbol_in_word and not another_script


def _by_statistics(words: list[bytes]) -> str:
    text = b" ".join(words)
    pages = {codecs.lookup(page).name: page for page in CODE_PAGES}
    best = from_bytes(
        b" ".join([text] * (1 + 400 // len(text))), cp_isolation=list(CODE_PAGES)
    ).best()
    if best is None or codecs.lookup(best.encoding).name not in pages:
        raise Unreadable(
            "The file is not UTF-8 and its code page is not clear. Save it as UTF-8, or choose "
            "its encoding (--encoding cp1252, for example)."
        )
    page = pages[codecs.lookup(best.encoding).name]
    # A short Russian name can pass for Thai, but Thai does not fall into capitalised words.
    russian = all(
        re.fullmatch("[А-ЯЁ]?[а-яё]+", word.decode("cp1251", "replace")) for word in words
    )
    return "cp1251" if page == "cp874" and russian and words[0][0] < 0xE0 else page
