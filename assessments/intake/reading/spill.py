"""Sequences kept in a temporary file, so that a long table is in memory a page at a time."""

import marshal
import os
import tempfile
import weakref
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import Any, NamedTuple

# A text file with more rows than this is spilled, and is checked and stored so many at a time.
PAGE = 20_000


class Scratch:
    """A file with no name, which only this process can read and which goes with its owner."""

    def __init__(self) -> None:
        self.file = tempfile.TemporaryFile()  # noqa: SIM115
        weakref.finalize(self, self.file.close)

    def put(self, data: bytes) -> tuple[int, int]:
        start = self.file.seek(0, os.SEEK_END)
        return start, self.file.write(data)

    def get(self, place: tuple[int, int]) -> bytes:
        self.file.seek(place[0])
        return self.file.read(place[1])


def pages_of(items: Iterable[Any]) -> Iterator[list[Any]]:
    rest = iter(items)
    while page := list(islice(rest, PAGE)):
        yield page


class Spilled(Sequence[Any]):
    """A list of texts that can only grow. A slice of it is a plain list."""

    def __init__(self, pages: Iterable[list[Any]] = ()) -> None:
        self.scratch, self.starts = Scratch(), [0]
        self.places: list[Any] = []
        self.held: tuple[range, list[Any]] = (range(0), [])
        for page in pages:
            self.add(page)

    def add(self, page: list[Any]) -> None:
        if page:
            self.places.append(self._write(page))
            self.starts.append(len(self) + len(page))

    def __iadd__(self, items: Iterable[Any]) -> "Spilled":
        for page in pages_of(items):
            self.add(page)
        return self

    def _write(self, page: list[Any]) -> Any:
        return self.scratch.put(marshal.dumps(page))

    def _read(self, place: Any) -> Any:
        return marshal.loads(self.scratch.get(place))

    def pages(self) -> Iterator[list[Any]]:
        return map(self._read, self.places)

    def __len__(self) -> int:
        return self.starts[-1]

    def __iter__(self) -> Iterator[Any]:
        return chain.from_iterable(self.pages())

    def __getitem__(self, at: Any) -> Any:
        wanted = range(len(self))[at]
        if isinstance(wanted, int):
            if wanted not in self.held[0]:
                number = bisect_right(self.starts, wanted) - 1
                self.held = range(*self.starts[number : number + 2]), []
                self.held[1].extend(self._read(self.places[number]))
            return self.held[1][wanted - self.held[0].start]
        return [self[each] for each in wanted]


class _Turned(NamedTuple):
    """A page of rows, by column. Rows of an unusual length are kept whole, by their places."""

    columns: list[tuple[int, int]]
    odd: tuple[int, int]
    length: int


class SpilledRows(Spilled):
    """One column can be read without the others."""

    def _write(self, page: list[Any]) -> _Turned:
        [(width, _)] = Counter(map(len, page)).most_common(1)
        odd = {at: row for at, row in enumerate(page) if len(row) != width}
        blank = [""] * width
        columns = zip(*(row if len(row) == width else blank for row in page), strict=True)
        put = self.scratch.put
        return _Turned(
            [put(marshal.dumps(each)) for each in columns], put(marshal.dumps(odd)), len(page)
        )

    def _read(self, place: _Turned) -> list[Any]:
        read = super()._read
        rows = list(map(list, zip(*map(read, place.columns), strict=True)))
        rows = rows or [[] for _ in range(place.length)]
        for at, row in read(place.odd).items():
            rows[at] = row
        return rows

    def column(self, index: int) -> Iterator[list[str]]:
        """Its cells, a page at a time."""
        read = super()._read
        for place in self.places:
            is_held = index < len(place.columns)
            cells = list(read(place.columns[index])) if is_held else [""] * place.length
            for at, row in read(place.odd).items():
                cells[at] = row[index] if index < len(row) else ""
            yield cells


class ChosenRows(Sequence[Any]):
    """Some of a spilled sheet's rows, by their rising numbers, which start at 1."""

    def __init__(self, rows: SpilledRows, numbers: Sequence[int]) -> None:
        self.rows, self.numbers = rows, numbers

    def __len__(self) -> int:
        return len(self.numbers)

    def __getitem__(self, at: Any) -> Any:
        if isinstance(at, slice):
            return [self.rows[number - 1] for number in self.numbers[at]]
        return self.rows[self.numbers[at] - 1]

    def column(self, index: int, tidy: Callable[[list[Any]], list[Any]]) -> Spilled:
        found, numbers = Spilled(), self.numbers
        for start, cells in zip(self.rows.starts, self.rows.column(index), strict=False):
            chosen = numbers[
                bisect_right(numbers, start) : bisect_right(numbers, start + len(cells))
            ]
            if len(chosen) < len(cells):
                cells = [cells[number - 1 - start] for number in chosen]
            found.add(tidy(cells))
        return found


class Distinct:
    """A column's cells without repeats, but for those that a spilled one has on different pages."""

    def __init__(self, cells: Iterable[Any]) -> None:
        self.cells = cells

    def __iter__(self) -> Iterator[Any]:
        seen: dict[Any, None] = {}
        for page in self.cells.pages() if isinstance(self.cells, Spilled) else [self.cells]:
            new = [cell for cell in dict.fromkeys(page) if cell not in seen]
            if len(seen) < PAGE:
                seen |= dict.fromkeys(new)
            yield from new
