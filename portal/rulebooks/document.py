"""YAML as plain values that remember their lines, and the list of what is wrong with them."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import yaml

from assessments.core.errors import Refusal
from assessments.core.names import did_you_mean, folded

MOST_BYTES, _DEEPEST, _MOST_VALUES = 5 * 2**20, 20, 500_000
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_WORDS = {"true": True, "false": False, "null": None, "~": None, "": None}
_COMMA = " Inside { }, a comma ends a value: write 50000, and put text with a comma in quotes."
_WHOLE = re.compile(r"0|-?[1-9][0-9]{0,17}")


class Entry(dict[str, Any]):
    def __init__(self, line: int = 0) -> None:
        self.line, self.lines = line, dict[str, int]()

    def line_of(self, key: str) -> int:
        return self.lines.get(key, self.line)


def merged(*mappings: Mapping[str, Any]) -> Entry:
    """Later ones win, and each key keeps the line that it was written on."""
    whole = Entry(getattr(mappings[-1], "line", 0))
    for each in mappings:
        whole.update(each)
        whole.lines.update(getattr(each, "lines", {}))
    return whole


class Faulty(Refusal):
    def __init__(self, errors: Iterable[tuple[int, str]]) -> None:
        self.errors = sorted(dict.fromkeys(errors), key=lambda each: each[0])
        count = f"{len(self.errors)} error{'s' * (len(self.errors) > 1)}"
        self.verdict = f"The rulebook has {count}, so nothing was loaded."
        lines = (f"Line {line}: {text}" if line else text for line, text in self.errors)
        super().__init__("\n".join([*lines, self.verdict]))


class Faults:
    def __init__(self) -> None:
        self.found: list[tuple[int, str]] = []

    def add(self, line: int, subject: str, text: object) -> None:
        self.found.append((line, f"{subject}: {text}" if subject else str(text)))

    def mapping(self, value: Any, line: int, subject: str) -> Entry:
        if isinstance(value, dict):
            return merged(value)
        if value is not None:
            self.add(line, subject, "Give keys with their values, as in {name: value}.")
        return Entry(line)

    def mappings(self, entry: Entry, key: str) -> list[Entry]:
        items, line = entry.get(key) or [], entry.line_of(key)
        if not isinstance(items, list):
            self.add(line, key, "Give a list, each item starting with a hyphen.")
            return []
        return list(filter(None, (self.mapping(each, line, key) for each in items)))

    def allow(self, entry: Entry, keys: Iterable[str], subject: str) -> None:
        known = {folded(key): key for key in keys}
        for key in entry.keys() - known.values():
            hint = did_you_mean(key, known) or _COMMA * (entry[key] is None)
            self.add(entry.line_of(key), subject, f"Unknown key {key!r}.{hint}")

    def stop_if_any(self) -> None:
        if self.found:
            raise Faulty(self.found)


def decoded(data: bytes) -> str:
    if len(data) > MOST_BYTES:
        raise Refusal(f"A rulebook is at most {MOST_BYTES // 2**20} MB.")
    try:
        return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise Faulty([(line, "This is not UTF-8 text. Save the file as UTF-8.")]) from None


def parse(text: str, faults: Faults) -> Any:
    """Only true, false, null and whole numbers are typed: 0.6, 16:00 and Norway's NO stay text."""
    try:
        _require_shallow(text)
        node = yaml.compose(text, _LOADER)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        begun = error.context_mark and f" ({error.context} from line {error.context_mark.line + 1})"
        raise Faulty([(line, f"This is not YAML: {error.problem}{begun or ''}.")]) from None
    except yaml.reader.ReaderError as error:
        line = text.encode().count(b"\n", 0, error.position) + 1
        raise Faulty([(line, "This holds a character that is not text.")]) from None
    return node and _Values(faults).of(node, 0)


def _require_shallow(text: str) -> None:
    depth = 0
    for event in yaml.parse(text, _LOADER):
        depth += isinstance(event, yaml.CollectionStartEvent)
        depth -= isinstance(event, yaml.CollectionEndEvent)
        if depth > _DEEPEST:
            raise Faulty([(getattr(event.start_mark, "line", 0) + 1, "This is nested too deeply.")])


class _Values:
    def __init__(self, faults: Faults) -> None:
        self.faults, self.count = faults, 0

    def of(self, node: yaml.Node, depth: int) -> Any:
        line, self.count = node.start_mark.line + 1, self.count + 1
        if depth > _DEEPEST or self.count > _MOST_VALUES:
            raise Faulty([(line, "With its aliases written out, the rulebook is too large.")])
        if isinstance(node, yaml.SequenceNode):
            return [self.of(each, depth + 1) for each in node.value]
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, depth, line)
        if "\0" in node.value:
            raise Faulty([(line, "This holds a character that is not text.")])
        if getattr(node, "style", None):
            return node.value
        return (
            int(node.value)
            if _WHOLE.fullmatch(node.value)
            else _WORDS.get(node.value.lower(), node.value)
        )

    def _mapping(self, node: yaml.MappingNode, depth: int, line: int) -> Entry:
        own, shared = Entry(line), []
        for key, child in node.value:
            at, value = key.start_mark.line + 1, self.of(child, depth + 1)
            if not isinstance(key, yaml.ScalarNode) or "\0" in key.value:
                self.faults.add(
                    at, "", "A key is a plain word. Put text that starts with { in quotes."
                )
            elif key.value == "<<":
                parts = value if isinstance(value, list) else [value]
                shared += [self.faults.mapping(part, at, "<<") for part in parts]
            elif key.value in own:
                self.faults.add(
                    at, "", f"{key.value} is already given, on line {own.lines[key.value]}."
                )
            else:
                own[key.value], own.lines[key.value] = value, at
        return merged(*reversed(shared), own)
