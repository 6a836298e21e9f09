"""What a derived method is given, and how it declares its inputs and their units."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from typing import Any, Generic, TypeVar

import msgspec
from msgspec import Struct

from assessments.core.arithmetic import FIRST_EDITION
from assessments.core.errors import Refusal
from assessments.core.money import Exact, rounded
from assessments.core.outcome import Figure
from assessments.core.reading import Missing, Point, Reader, Void
from assessments.core.rules import Recipe, Ref

# In a declaration of units: the unit of the series being defined.
SAME = "same"
# As a role: any that the editor names.
ANY_ROLE = "*?"
S = TypeVar("S")
F = TypeVar("F", bound=Callable[..., Any])


class Settings(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """The base of each method's settings, and all that a method with none has."""


@dataclass(frozen=True)
class Given(Generic[S]):
    recipe: Recipe
    settings: S
    reader: Reader

    @property
    def day(self) -> date:
        return self.reader.day

    def latest(self, role: str) -> Point:
        return self.reader.latest(self.recipe.inputs[role])

    @property
    def is_first_edition(self) -> bool:
        return self.recipe.rules.edition == FIRST_EDITION

    def legs(self, *roles: str) -> list[Point]:
        """Each one's price for the day. Those at the same position in a strip are of one contract.

        Strips roll on different days, so it is the first of their contracts that they all price.
        """
        points = [self.latest(role) for role in roles]
        if self.is_first_edition:
            return points
        for position in {point.position for point in points} - {""}:
            alike = self._of_one_contract([p for p in points if p.position == position])
            points = [alike.pop(0) if p.position == position else p for p in points]
        return points

    def _of_one_contract(self, points: list[Point]) -> list[Point]:
        for contract in dict.fromkeys(point.period for point in points):
            with suppress(Missing, Void):
                return [
                    p if p.period == contract else self.reader.latest(Ref(p.code, contract))
                    for p in points
                ]
        names = " and ".join(point.code for point in points)
        raise Missing(points[-1].code, f"{names} price no contract alike on {self.day}")

    def roles(self, stem: str) -> list[str]:
        """Numbered roles, such as origin-1 and origin-2."""
        return [role for role in self.recipe.inputs if role.partition("-")[0] == stem]

    def figure(self, value: Exact, working: str, period: str = "", position: str = "") -> Figure:
        """The one rounding of a derived price."""
        value = rounded(value, self.recipe.rules.places)
        return Figure(value=value, period=period, position=position, working=working)


@dataclass(frozen=True)
class Method:
    """`takes` maps each role to its units, joined by |. A role that ends in ? is optional, and
    one that ends in * may be repeated with a suffix (origin-1, origin-2)."""

    compute: Callable[..., Any]
    description: str
    settings: type[Settings]
    takes: Mapping[str, str]
    gives: str
    check: Callable[[Recipe, Mapping[str, str], str], None] | None
    # How many days back it reads, if that is further than an input may be old.
    reach: int

    def settings_of(self, recipe: Recipe) -> Any:
        return msgspec.convert(recipe.settings, self.settings, strict=False)

    def given(self, recipe: Recipe, reader: Reader) -> Given[Any]:
        return Given(recipe, self.settings_of(recipe), reader)

    def validate(self, recipe: Recipe, units: Mapping[str, str], unit: str) -> None:
        """`units` are the inputs' units by role, and `unit` is the series' own."""
        try:
            self.settings_of(recipe)
        except msgspec.ValidationError as error:
            known = ", ".join(self.settings.__struct_fields__) or "none"
            raise Refusal(f"Method settings: {error}. This method's settings: {known}.") from None
        if self.gives != SAME and unit not in self.gives.split("|"):
            raise Refusal(f"This method gives {self.gives.replace('|', ' or ')}, not {unit}.")
        found = set()
        for role, has in units.items():
            forms = (role, f"{role}?", f"{role.partition('-')[0]}*", ANY_ROLE)
            declared = next((form for form in forms if form in self.takes), None)
            if declared is None:
                raise Refusal(
                    f"This method has no input {role!r}. It takes: {', '.join(self.takes)}."
                )
            found.add(declared)
            wanted = self.takes[declared].replace(SAME, unit).split("|")
            if wanted != [""] and has not in wanted:
                code = recipe.inputs[role].code
                raise Refusal(f"{code} is in {has}, but {role} must be in {' or '.join(wanted)}.")
        if lacking := [role for role in self.takes if role not in found and role[-1] != "?"]:
            raise Refusal(f"This method also needs: {', '.join(r.rstrip('*') for r in lacking)}.")
        if self.check:
            self.check(recipe, units, unit)


METHODS: dict[str, Method] = {}


def method(
    name: str,
    takes: Mapping[str, str],
    gives: str = SAME,
    settings: type[Settings] = Settings,
    check: Callable[[Recipe, Mapping[str, str], str], None] | None = None,
    reach: int = 0,
) -> Callable[[F], F]:
    """Register a method. Its docstring's first paragraph is published as its description."""

    def register(compute: F) -> F:
        description = " ".join((compute.__doc__ or "").split("\n\n")[0].split())
        METHODS[name] = Method(compute, description, settings, takes, gives, check, reach)
        return compute

    return register
