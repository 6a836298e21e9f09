"""The `rail-metrics` and `ratings` files."""

from collections.abc import Collection
from functools import cached_property
from typing import Any

from assessments.catalogue.markets import catalogue
from assessments.core.names import did_you_mean, folded
from assessments.intake.imports.plans import Amendment
from assessments.intake.imports.resource import SAMPLE_ROWS, Column, SheetResource, Values
from assessments.intake.imports.revisions import shown
from assessments.intake.imports.widgets import CompanyName, Day, Figure, Reader
from assessments.intake.models import Upload
from assessments.intake.reading.measures import BARE, Measure
from assessments.intake.reading.numbers import MISSING
from assessments.intake.reading.sheets import Cell, as_text
from freight.models import METRICS, Carrier, RailWeek, Rating


class RailroadName(Reader):
    @cached_property
    def carriers(self) -> dict[str, Carrier]:
        every = Carrier.objects.all()
        return {
            folded(name): each for each in every for name in (each.code, each.name, *each.aliases)
        }

    def clean(self, value: Cell, row: Any = None, **kwargs: Any) -> Carrier:
        if found := self.carriers.get(folded(as_text(value))):
            return found
        hint = did_you_mean(as_text(value), {key: each.name for key, each in self.carriers.items()})
        raise ValueError(f"there is no such railroad.{hint or ' Add it under Carriers.'}")


def _railroad() -> Column:
    return Column(RailroadName(), "carrier,railway,rr", required=True, example="BNSF")


def _metric(
    aliases: str, usually: str = "whole", most: int | None = None, example: str = ""
) -> Column:
    widget = Figure(usually, "zero", most)
    widget.blanks = MISSING
    return Column(widget, aliases, example=example)


class RailMetricResource(SheetResource):
    file_kind, title = "rail-metrics", "Rail metrics"

    railroad = _railroad()
    week_ending = Column(
        Day(), "week end date,week ended,week,date", required=True, example="2024-03-13"
    )
    coal_carloads = _metric("carloads,coal", example="24500")
    coal_speed = _metric("coal train speed,coal unit speed", "small", 120)
    system_speed = _metric("train speed,average speed,speed", "small", 120)
    hoppers = _metric("open hoppers")
    gondolas = _metric("gondola")

    def lacking(self, present: Collection[str]) -> list[str]:
        return super().lacking(present) + (
            [] if set(METRICS) & set(present) else [f"any of {', '.join(METRICS)}"]
        )

    def plan_rows(self, values: Values) -> None:
        plan, names = self.context.plan, [name for name in METRICS if name in values]
        for name in names:
            unit = Measure(unit="mph") if name.endswith("speed") else BARE
            self.settle_units(name, values[name], lambda _, unit=unit: unit)  # type: ignore[misc]
            if folded(title := self.table.titles[name]) != folded(name):
                plan.notes.append(f"The column {title} was read as {name}.")
        stored = {(week.railroad_id, week.week_ending): week for week in RailWeek.objects.all()}
        seen: dict[tuple[Any, Any], tuple[int, dict[str, Any]]] = {}
        plan.payload = []
        for index in self.good_rows():
            railroad, day = values["railroad"][index], values["week_ending"][index]
            given = {name: values[name][index] for name in names if values[name][index] is not None}
            first, same = seen.setdefault((railroad.pk, day), (index, given))
            if not given:
                plan.missing += 1
            elif first != index and same != given:
                self.reject(
                    index,
                    "week_ending",
                    f"row {self.table.numbers[first]} has other figures for this week",
                )
            else:
                fresh = RailWeek(railroad=railroad, week_ending=day)
                self._compare(index, stored.setdefault((railroad.pk, day), fresh), railroad, given)

    def _compare(
        self, index: int, week: RailWeek, railroad: Carrier, given: dict[str, Any]
    ) -> None:
        plan = self.context.plan
        differing = {
            name: getattr(week, name)
            for name, value in given.items()
            if getattr(week, name) != value
        }
        changes = [
            f"{name}: {old} → {given[name]}" for name, old in differing.items() if old is not None
        ]
        if not differing or (changes and self.context.repeat):
            plan.known += 1
            return
        if changes:
            plan.amendments.append(
                Amendment(
                    self.table.numbers[index], f"{railroad} {week.week_ending}", "; ".join(changes)
                )
            )
        plan.new += not changes
        vars(week).update(given)
        plan.payload.append(week)
        if len(plan.sample) < SAMPLE_ROWS:
            figures = {name: shown(getattr(week, name)) for name in METRICS}
            plan.sample.append(
                {"railroad": str(railroad), "week_ending": str(week.week_ending), **figures}
            )

    def store(self, upload: Upload | None) -> None:
        weeks: list[RailWeek] = self.context.plan.payload
        for week in weeks:
            week.upload = upload
        RailWeek.objects.bulk_update([week for week in weeks if week.pk], [*METRICS, "upload"], 500)
        RailWeek.objects.bulk_create([week for week in weeks if not week.pk], 2000)


class RatingResource(SheetResource):
    file_kind, title = "ratings", "On-time ratings"

    railroad = _railroad()
    source = Column(CompanyName(), "shipper,company", required=True, example="Utility A")
    date = Column(Day(), "rated on,day", required=True, example="2024-03-20")
    rating = Column(Figure("small", most=5), "score", required=True, example="4")

    def plan_rows(self, values: Values) -> None:
        plan = self.context.plan
        self.settle_units("rating", values["rating"], lambda _: BARE)
        stored = {
            row[:3]: row[3]
            for row in Rating.objects.values_list("railroad", "source__key", "date", "rating")
        }
        seen: dict[tuple[Any, Any, Any], int] = {}
        plan.payload = []
        today = catalogue().today(self.context.now)
        for index in self.good_rows():
            new = Rating(**{name: column[index] for name, column in values.items()})
            key = (new.railroad.pk, folded(new.source.name), new.date)
            first = seen.setdefault(key, index)
            if new.rating < 1:
                self.reject(index, "rating", "a rating is from 1 to 5")
            elif new.date > today:
                self.reject(index, "date", "it is in the future")
            elif values["rating"][first] != new.rating:
                self.reject(
                    index,
                    "rating",
                    f"row {self.table.numbers[first]} has another rating for this day",
                )
            elif first != index or (
                key in stored and (stored[key] == new.rating or self.context.repeat)
            ):
                plan.known += 1
            else:
                if key in stored:
                    plan.amendments.append(
                        Amendment(
                            self.table.numbers[index],
                            str(new),
                            f"rating: {stored[key]} → {new.rating}",
                        )
                    )
                plan.new += key not in stored
                plan.payload.append(new)
        plan.sample = [
            {name: str(getattr(each, name)) for name in values}
            for each in plan.payload[:SAMPLE_ROWS]
        ]

    def store(self, upload: Upload | None) -> None:
        for rating in self.context.plan.payload:
            rating.upload = upload
        Rating.objects.bulk_create(self.context.plan.payload, 2000)
