"""A rulebook by name: a file, a shipped example, or the standard catalogue."""

from collections.abc import Collection
from pathlib import Path

from assessments.core.errors import Refusal
from portal.rulebooks import document, reading, standard
from portal.rulebooks.reading import Rulebook

STANDARD, NONE = "standard", "none"


def examples() -> dict[str, Path]:
    return {path.stem: path for path in sorted((Path(__file__).parent / "examples").glob("*.yaml"))}


def shipped(name: str, groups: Collection[str] = ()) -> Rulebook:
    """This never opens a path that it is given, so a page can call it."""
    if name == STANDARD:
        return standard.rulebook(groups)
    if name == NONE:
        return reading.read(f"rulebook: {reading.FORMAT}")
    if name in examples():
        return reading.read(examples()[name].read_text(encoding="utf-8"))
    names = ", ".join([STANDARD, *examples()])
    raise Refusal(f"There is no rulebook {name}. Give a file, or one of: {names}.")


def named(name: str, groups: Collection[str] = ()) -> Rulebook:
    if groups and name != STANDARD:
        raise Refusal("Groups are chosen only from the standard catalogue.")
    path = Path(name)
    if name in (STANDARD, NONE) or not path.exists() or (path.is_dir() and name in examples()):
        return shipped(name, groups)
    try:
        with path.open("rb") as file:
            return reading.read(document.decoded(file.read(document.MOST_BYTES + 1)))
    except OSError as error:
        raise Refusal(f"{name} cannot be read: {error.strerror}.") from None
