"""An edit to rows of an ordinary table, held until a second person approves it."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.apps import apps
from django.core.exceptions import ValidationError
from django.core.serializers.json import DjangoJSONEncoder
from django.db.models import Field, Model

from assessments.access.actors import Actor
from assessments.approvals import requests
from assessments.approvals.models import Approval
from assessments.core.errors import Refusal, Stale

KIND = "edit"


@dataclass
class Edit:
    """With no `old` it adds a row, and with no `new` it removes one."""

    old: Any
    new: Any

    @classmethod
    def of(cls, row: Model, removed: bool = False) -> "Edit":
        """`row` holds its new values, and is not yet saved."""
        stored = type(row)._default_manager.filter(pk=row.pk).first() if row.pk else None
        return cls(stored, None if removed else row)

    @property
    def sides(self) -> list[Any]:
        return [row for row in (self.old, self.new) if row is not None]

    @property
    def changed(self) -> list[Field]:
        every = [f for f in self.sides[0]._meta.concrete_fields if f.editable and not f.primary_key]
        if len(self.sides) == 1:
            return every
        return [f for f in every if f.value_from_object(self.old) != f.value_from_object(self.new)]

    def differences(self) -> list[tuple[str, str, str]]:
        row = self.sides[0]
        name = f"{row._meta.verbose_name[0].upper()}{row._meta.verbose_name[1:]} ({row})"
        return [
            (f"{name}: {field.verbose_name}", _shown(self.old, field), _shown(self.new, field))
            for field in self.changed
        ]

    def stored(self) -> dict[str, Any]:
        return {
            "model": self.sides[0]._meta.label_lower,
            "pk": self.old and self.old.pk,
            "old": self.old and _values(self.old, self.changed),
            "new": self.new and _values(self.new, self.changed),
        }


def ask(
    *, actor: Actor, title: str, edits: list[Edit], codes: Iterable[str], now: datetime
) -> Approval:
    return requests.ask(
        actor=actor,
        kind=KIND,
        title=title,
        differences=[line for edit in edits for line in edit.differences()],
        payload={"edits": [edit.stored() for edit in edits]},
        codes=codes,
        now=now,
    )


@requests.maker(KIND)
def make(approval: Approval, actor: Actor, now: datetime) -> None:
    # Removals go first, since they may make room for the rest.
    for edit in sorted(approval.payload["edits"], key=lambda each: each["new"] is not None):
        model = apps.get_model(edit["model"])
        row = model()
        if edit["pk"]:
            row = model._default_manager.select_for_update().filter(pk=edit["pk"]).first()
            if row is None or _values(row, map(model._meta.get_field, edit["old"])) != edit["old"]:
                raise Stale(
                    "That record has changed since this was asked. Decline it, and ask anew."
                )
        if edit["new"] is None:
            row.delete()
            continue
        for name, value in edit["new"].items():
            field = model._meta.get_field(name)
            setattr(row, field.attname, field.to_python(value))
        try:
            row.full_clean()
        except ValidationError as error:
            raise Refusal(" ".join(error.messages)) from None
        row.save()


def _values(row: Model, fields: Iterable[Any]) -> Any:
    plain = {field.name: field.value_from_object(row) for field in fields}
    return json.loads(json.dumps(plain, cls=DjangoJSONEncoder))


def _shown(row: Model | None, field: Field) -> str:
    if row is None:
        return "no such row"
    value = getattr(row, field.name)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        value = ", ".join(map(str, value))
    return "blank" if value in (None, "") else str(value)
