"""What the checking of a long file has to remember between batches of rows, kept on disk."""

import io
import json
import pickle
import sqlite3
import weakref
from collections.abc import Collection, Iterator
from functools import cached_property
from typing import Any

from django.db.models import Model

from assessments.catalogue.markets import Market
from assessments.intake.reading.spill import Scratch


class Index:
    """Whole numbers by text, looked up and set many at a time."""

    @cached_property
    def _base(self) -> sqlite3.Connection:
        # A database with no name is a private temporary file.
        base = sqlite3.connect("", check_same_thread=False)
        weakref.finalize(self, base.close)
        base.executescript(
            "PRAGMA journal_mode = OFF; PRAGMA cache_size = -16000;"
            "CREATE TABLE seen (name TEXT PRIMARY KEY, number INTEGER) WITHOUT ROWID"
        )
        return base

    def among(self, names: Collection[str]) -> dict[str, int]:
        query = "SELECT name, number FROM json_each(?) CROSS JOIN seen ON name = value"
        return dict(self._base.execute(query, [json.dumps(sorted(names))])) if names else {}

    def update(self, numbers: dict[str, int]) -> None:
        if numbers:
            query = "INSERT OR REPLACE INTO seen SELECT key, value FROM json_each(?)"
            self._base.execute(query, [json.dumps(numbers, sort_keys=True)])


def _kept(key: int) -> None:
    """Stands in a pickle for a record that stayed in memory."""


class _Writer(pickle.Pickler):
    def __init__(self, file: io.BytesIO, kept: dict[int, Any]) -> None:
        super().__init__(file, pickle.HIGHEST_PROTOCOL)
        self.kept = kept

    def reducer_override(self, value: Any) -> Any:
        if not isinstance(value, (Model, Market)):
            return NotImplemented
        self.kept[id(value)] = value
        return _kept, (id(value),)


class _Reader(pickle.Unpickler):
    def __init__(self, file: io.BytesIO, kept: dict[int, Any]) -> None:
        super().__init__(file)
        self.kept = kept

    def find_class(self, module: str, name: str) -> Any:
        if (module, name) == (__name__, _kept.__name__):
            return self.kept.__getitem__
        return super().find_class(module, name)


class Batches:
    """The checked batches. Markets and records stay in memory, so a company that the file adds
    has its id by the time that its deals are read back."""

    def __init__(self) -> None:
        self.scratch = Scratch()
        self.places: list[tuple[int, int]] = []
        self.kept: dict[int, Any] = {}
        # Each reference, with its first row's place among all the batches' rows.
        self.references = Index()
        # For rows with no reference: how often each digest has come, and the references given.
        self.digests, self.given = Index(), Index()

    def append(self, batch: Any) -> None:
        data = io.BytesIO()
        _Writer(data, self.kept).dump(batch)
        self.places.append(self.scratch.put(data.getvalue()))

    def __len__(self) -> int:
        return len(self.places)

    def __getitem__(self, number: int) -> Any:
        return _Reader(io.BytesIO(self.scratch.get(self.places[number])), self.kept).load()

    def __iter__(self) -> Iterator[Any]:
        return map(self.__getitem__, range(len(self)))
