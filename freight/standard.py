"""Load the standard freight network. Only what is missing is added, so an agency's edits stay."""

from itertools import chain
from pathlib import Path

from django.db import transaction

from assessments.catalogue.markets import catalogue
from assessments.catalogue.standard import add_series, load_file, read_yaml
from freight import definitions
from freight.definitions import Network
from freight.models import Carrier, Constant, Programme, Region, Route

DATA = Path(__file__).parent / "data"


@transaction.atomic
def load() -> int:
    network = read_yaml(DATA / "network.yaml")
    added, known = load_file(DATA / "series.yaml"), catalogue()
    added += add_series(
        chain(
            definitions.rates(network),
            definitions.surcharges(network),
            definitions.delivered(network, known),
            definitions.emissions(network, known),
            definitions.us_spreads(network),
            definitions.european_spreads(network),
        )
    )
    _add_railroads(network)
    _add_regions(network)
    return added + add_railroad_series()


def add_railroad_series() -> int:
    """A rate with surcharge for each route's carriers, and an on-time index for each listed one."""
    routes = Route.objects.select_related("rate").prefetch_related("carriers")
    return add_series(
        chain(
            (
                definitions.with_surcharge(route.rate, carrier.code, carrier.name)
                for route in routes
                for carrier in route.carriers.all()
            ),
            (
                definitions.on_time(each.code, each.name)
                for each in Carrier.objects.filter(listed=True)
            ),
        )
    )


def _add_railroads(network: Network) -> None:
    carriers, known = {}, catalogue()
    for entry in network["carriers"]:
        fields = {name: value for name, value in entry.items() if name != "tons"}
        carriers[entry["code"]], created = Carrier.objects.get_or_create(
            code=entry["code"], defaults=fields
        )
        if created and "tons" in entry:
            carriers[entry["code"]].car_sizes.create(tons=entry["tons"])
    for entry in network["programmes"]:
        programme, created = Programme.objects.get_or_create(
            code=entry["code"], defaults={"name": entry["name"]}
        )
        if created and "terms" in entry:
            programme.terms.create(**entry["terms"])
    for origin, line in network["rail"].items():
        for destination, miles in line["to"].items():
            route, created = Route.objects.get_or_create(
                rate_id=known[f"rail-{origin}-{destination}"].id
            )
            if created:
                route.mileages.create(miles=miles)
                route.carriers.set(carriers[code] for code in line["carriers"])


def _add_regions(network: Network) -> None:
    known = catalogue()
    for code, entry in network["regions"].items():
        fields = {"name": definitions.place(network, code), "example": True}
        region, created = Region.objects.get_or_create(code=code, defaults=fields)
        if created and "nox" in entry:
            region.nox_rates.create(pounds=entry["nox"])
        for coal, share in entry.get("mix", {}).items() if created else ():
            region.mix_shares.create(coal_id=known[f"delivered-{coal}.mmbtu"].id, share=share)
    present = set(Constant.objects.values_list("name", flat=True))
    Constant.objects.bulk_create(
        Constant(name=name, value=value)
        for name, value in network["constants"].items()
        if name not in present
    )
