"""Text pasted from a word processor, as its writer saw it there."""

import re

# Each would be drawn as a box. Word keeps its non-breaking hyphen as 0x1E, which may be a figure's
# sign, and its optional hyphen as 0x1F.
CONTROLS = {
    **{code: " " for code in (*range(0x20), *range(0x7F, 0xA0)) if chr(code) not in "\t\n\r"},
    **dict.fromkeys((0x0B, 0x0C, 0x85, 0x2028, 0x2029), "\n"),
    0x1E: "\N{NON-BREAKING HYPHEN}",
    0x1F: "",
}
_UNSEEN = "\xad\u200b\u200e\u2060\ufeff"
_BULLET = re.compile(rf"(?m)^( *)[{_UNSEEN}]*[•·▪◦][ \t\xa0]+")
_HEADING = re.compile(rf"(?m)^[{_UNSEEN}]*(#{{1,6}})[ \t\xa0]")


def as_markdown(text: str) -> str:
    """Its line breaks, bullets and headings are spelt as Markdown knows them."""
    text = re.sub(r"\r\n?", "\n", text).translate(CONTROLS)
    return _HEADING.sub(r"\1 ", _BULLET.sub(r"\1- ", text))


def folded(title: str) -> str:
    """The same for two titles that read the same."""
    seen = re.sub(f"[{_UNSEEN}]", "", title.translate(CONTROLS))
    return " ".join(seen.replace("\N{NON-BREAKING HYPHEN}", "-").split()).casefold()
