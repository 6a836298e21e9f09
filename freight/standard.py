"""Load the standard freight network. Only what is missing is added, so an agency's edits stay."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from pathlib import Path
from types import SimpleNamespace
from typing import Any, cast

from django.db import transaction

from assessments.catalogue.markets import Catalogue, catalogue
from assessments.catalogue.models import Series
from assessments.catalogue.models.versions import FIRST_DAY
from assessments.catalogue.standard import Definition, add_series, load_file, read_yaml
from freight import definitions
from freight.definitions import Network
from freight.models import Carrier, Constant, Programme, Region, Route

DATA = Path(__file__).parent / "data"


@transaction.atomic
def load() -> int:
    added = load_file(DATA / "series.yaml")
    added += add_series(_following(_network(), catalogue()))
    add_network()
    return added + add_railroad_series()


def _network() -> Network:
    network: Network = read_yaml(DATA / "network.yaml")
    return network


def _following(network: Network, known: Catalogue) -> Iterator[Definition]:
    return chain(
        definitions.rates(network),
        definitions.surcharges(network),
        definitions.delivered(network, known),
        definitions.emissions(network, known),
        definitions.us_spreads(network),
        definitions.european_spreads(network),
    )


class _Listed:
    """As much of a catalogue as the patterns read, from a rulebook's entries."""

    def __init__(self, entries: Iterable[Mapping[str, Any]]) -> None:
        self.markets = [
            SimpleNamespace(
                code=entry["code"],
                name=entry["name"],
                group=SimpleNamespace(code=entry["group"]),
                versions=[
                    SimpleNamespace(
                        valid_from=entry.get("valid_from", FIRST_DAY), so2=entry.get("so2")
                    )
                ],
            )
            for entry in entries
        ]

    def __getitem__(self, code: str) -> SimpleNamespace:
        return next(market for market in self.markets if market.code == code)


def patterned(entries: Iterable[Mapping[str, Any]]) -> list[Definition]:
    """Every series that follows from the network and these markets. It reads no database."""
    network = _network()
    made = list(_following(network, cast(Catalogue, _Listed(entries))))
    rates = {each.fields["code"]: each.fields for each in made}
    names = {each["code"]: each["name"] for each in network["carriers"]}
    for origin, line in network["rail"].items():
        for destination in line["to"]:
            fields = rates[f"rail-{origin}-{destination}"]
            rate = Series(**{key: fields[key] for key in ("code", "name", "aliases")})
            made += [definitions.with_surcharge(rate, x, names[x]) for x in line["carriers"]]
    listed = (each for each in network["carriers"] if each.get("listed"))
    return made + [definitions.on_time(each["code"], each["name"]) for each in listed]


def coal_mixes() -> dict[str, list[str]]:
    """By region, the series that its coal is made of."""
    regions = _network()["regions"].items()
    return {code: [_in_mmbtu(coal) for coal in each.get("mix", ())] for code, each in regions}


def _in_mmbtu(coal: str) -> str:
    return f"delivered-{coal}.mmbtu"


def add_network() -> bool:
    """The dated data behind those of the series that the agency has. Returns whether any was new."""
    tables = (Carrier, Programme, Route, Region, Constant)
    network, had = _network(), [table.objects.count() for table in tables]
    _add_railroads(network)
    _add_regions(network)
    return had != [table.objects.count() for table in tables]


def has_network() -> bool:
    """Whether it holds the standard carriers, programmes, regions and constants, as well as any others."""
    network = _network()
    wanted = (
        (Carrier, "code", [each["code"] for each in network["carriers"]]),
        (Programme, "code", [each["code"] for each in network["programmes"]]),
        (Region, "code", network["regions"]),
        (Constant, "name", network["constants"]),
    )
    return all(
        set(names) <= set(table.objects.values_list(key, flat=True)) for table, key, names in wanted
    )


def add_railroad_series() -> int:
    """A rate with surcharge for each route's carriers, and an on-time index for each listed one."""
    routes = Route.objects.select_related("rate").prefetch_related("carriers")
    wanted = chain(
        (
            definitions.with_surcharge(route.rate, carrier.code, carrier.name)
            for route in routes
            for carrier in route.carriers.all()
        ),
        (definitions.on_time(each.code, each.name) for each in Carrier.objects.filter(listed=True)),
    )
    known = catalogue()
    return add_series(each for each in wanted if not lacking(each, known))


def lacking(definition: Definition, known: Catalogue) -> str:
    """What a standard series needs that an agency with its own rulebook does not have, if anything."""
    fields = definition.fields
    held = {
        "series": known.by_code,
        "calendar": {each.code for each in known.calendars.values()},
        "clock": known.clocks,
    }
    needs = [("series", code) for code in fields.get("inputs", {}).values()]
    needs += [(key, fields[key]) for key in ("calendar", "clock")]
    return next((f"{kind} {code}" for kind, code in needs if code not in held[kind]), "")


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
            if (rate := known.by_code.get(f"rail-{origin}-{destination}")) is None:
                continue
            route, created = Route.objects.get_or_create(rate_id=rate.id)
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
        mix = {_in_mmbtu(coal): share for coal, share in entry.get("mix", {}).items()}
        if mix.keys() <= known.by_code.keys() and (
            created or (region.example and not region.mix_shares.exists())
        ):
            for coal, share in mix.items():
                region.mix_shares.create(coal_id=known[coal].id, share=share)
    present = set(Constant.objects.values_list("name", flat=True))
    Constant.objects.bulk_create(
        Constant(name=name, value=value)
        for name, value in network["constants"].items()
        if name not in present
    )
