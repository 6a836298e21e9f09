"""The dated data that derived methods ask for. Each table is read once a run."""

from collections import defaultdict
from datetime import date
from typing import Any

from django.db.models import F

from assessments.core.book import Book
from assessments.core.periods import Period
from assessments.core.reading import Missing
from assessments.intake.models import Company
from assessments.ledger.shelf import LedgerShelf, facts
from freight import models


def _in_force(shelf: LedgerShelf, model: Any, owner: str, name: str, day: date) -> list[Any]:
    """The rows of one owner with the latest date on or before the day."""
    if model.__name__ not in shelf.cache:
        rows = shelf.cache[model.__name__] = defaultdict(list)
        for row in model.objects.annotate(owner=F(owner)):
            rows[row.owner].append(row)
    started = [row for row in shelf.cache[model.__name__][name] if row.valid_from <= day]
    return [row for row in started if row.valid_from == started[-1].valid_from]


def _one(shelf: LedgerShelf, model: Any, owner: str, name: str, day: date) -> Any:
    if found := _in_force(shelf, model, owner, name, day):
        return found[0]
    raise Missing(name, f"{name} has no {model._meta.verbose_name} for {day}")


@facts("route")
def route(code: str, day: date, shelf: LedgerShelf, book: Book) -> dict[str, str]:
    return {"miles": str(_one(shelf, models.Mileage, "route__rate__code", code, day).miles)}


@facts("carrier")
def carrier(code: str, day: date, shelf: LedgerShelf, book: Book) -> dict[str, str]:
    return {"tons": str(_one(shelf, models.CarSize, "carrier__code", code, day).tons)}


@facts("constant")
def constant(name: str, day: date, shelf: LedgerShelf, book: Book) -> str:
    return str(_one(shelf, models.Constant, "name", name, day).value)


@facts("nox")
def nox(region: str, day: date, shelf: LedgerShelf, book: Book) -> str:
    return str(_one(shelf, models.NoxRate, "region__code", region, day).pounds)


@facts("mix")
def mix(region: str, day: date, shelf: LedgerShelf, book: Book) -> dict[str, str]:
    shares = _in_force(shelf, models.MixShare, "region__code", region, day)
    if sum(each.share for each in shares) != 100:
        raise Missing(region, f"{region} has no coal mix that adds to 100% for {day}")
    return {shelf.catalogue.by_id[each.coal_id].code: str(each.share) for each in shares}


@facts("programme")
def programme(code: str, day: date, shelf: LedgerShelf, book: Book) -> dict[str, Any]:
    charged = Period.containing(day, offset=1).first
    announced = models.Announcement.objects.filter(programme__code=code, month=charged).first()
    found: dict[str, Any] = {"announced": announced.cents if announced else None, "terms": None}
    for terms in _in_force(shelf, models.ProgrammeTerms, "programme__code", code, charged):
        found["terms"] = {
            "threshold": str(terms.threshold),
            "step": str(terms.step),
            "base": terms.base,
            "round_up": terms.round_up,
        }
    return found


@facts("ratings")
def ratings(code: str, day: date, shelf: LedgerShelf, book: Book) -> dict[str, str]:
    """Each shipper's last rating in the quarter. A railroad is no shipper."""
    quarter = Period.containing(day, "quarter")
    given = models.Rating.objects.filter(
        railroad__code=code, date__range=(quarter.first, quarter.last)
    ).exclude(source__type=Company.Type.CARRIER)
    return {name: str(rating) for name, rating in given.values_list("source__name", "rating")}
