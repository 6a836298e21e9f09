"""The series that follow from the network of routes, carriers and hubs."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from assessments.catalogue.markets import Catalogue
from assessments.catalogue.models import Series
from assessments.catalogue.standard import Definition

Network = dict[str, Any]
Definitions = Iterator[Definition]
NEW_VERSIONS = date(2024, 1, 1)
_US = {"calendar": "us", "clock": "us-close"}
_LONDON = {"calendar": "london", "clock": "london-close"}
_RATE = {"survey_by_type": False, "window": "days", "window_days": 90}
_LEAST_SHORT_TONS = {"barge": 1_500, "rail": 10_000}
_FUELS = {"coal": "coal", "gas": "gas", "oil": "fuel oil"}


def place(network: Network, code: str) -> str:
    return str(network["places"].get(code) or code.replace("-", " ").title())


def _route(network: Network, origin: str, destination: str) -> str:
    text = f"{place(network, origin)} to {place(network, destination)}"
    return text[0].upper() + text[1:]


def _derived(
    code: str, name: str, group: str, unit: str, frequency: str, method: str, **fields: Any
) -> Definition:
    named = {"code": code, "name": name, "group": group, "unit": unit, "frequency": frequency}
    return Definition({**_US, **named, "kind": "derived", "method": method, **fields})


def rates(network: Network) -> Definitions:
    for origin, destination, vessel, *cargo in network["ocean"]:
        ship = network["vessels"][vessel]
        fields = {
            "code": f"ocean-{origin}-{destination}-{vessel}",
            "name": f"{_route(network, origin, destination)}, {ship['name']}",
            **_cargo((cargo or [ship["tonnes"]])[0]),
        }
        later = {"valid_from": NEW_VERSIONS, **_cargo(ship.get("from_2024", 0))}
        yield Definition(
            {**_LONDON, **_RATE, **fields, "group": "ocean"}, [later] * ("from_2024" in ship)
        )
    for trade, origins in network["barge"].items():
        for origin, destinations in origins.items():
            for destination in destinations:
                fields = _inland(network, "barge", origin, destination)
                terms = {"frequency": "weekly", "window_days": 30, "survey_required": False}
                yield Definition({**fields, **terms, "specification": f"{trade} trade."})
    for origin, line in network["rail"].items():
        for destination in line["to"]:
            fields = _inland(network, "rail", origin, destination)
            yield Definition(
                {**fields, "frequency": "monthly", "specification": "Railcar costs are excluded."},
                [{"valid_from": NEW_VERSIONS, "window": "current-month", "window_days": None}],
            )


def _cargo(tonnes: int) -> dict[str, Any]:
    """A fixture counts within a fifth of the route's cargo."""
    sizes = {"min_size": tonnes * 4 // 5, "max_size": tonnes * 6 // 5}
    return {"specification": f"A cargo of {tonnes:,} t.", **sizes}


def _inland(network: Network, mode: str, origin: str, destination: str) -> dict[str, Any]:
    former = network["former_names"].get(destination)
    return {
        **_US,
        **_RATE,
        "code": f"{mode}-{origin}-{destination}",
        "name": f"{_route(network, origin, destination)}, {mode}",
        "aliases": [
            f"{mode}-{origin}-{former}",
            f"{place(network, origin)} to {place(network, former)}, {mode}",
        ]
        if former
        else [],
        "group": mode,
        "min_size": _LEAST_SHORT_TONS[mode],
        "unit": "$/st",
    }


def surcharges(network: Network) -> Definitions:
    for each in network["programmes"]:
        yield _derived(
            *(
                each["series"],
                f"{each['name']} fuel surcharge",
                "surcharges",
                "¢/car-mile",
                "monthly",
                "surcharge",
            ),
            places=0,
            inputs={"diesel": "diesel-us"},
            settings={"programme": each["code"]},
            **each.get("dates", {}),
        )


def with_surcharge(rate: Series, carrier: str, carrier_name: str) -> Definition:
    return _derived(
        *(
            f"{rate.code}.{carrier}",
            f"{rate.name}, with {carrier_name} surcharge",
            "rail",
            "$/st",
            "monthly",
            "rail-with-surcharge",
        ),
        aliases=[f"{alias}.{carrier}" for alias in rate.aliases if " " not in alias],
        inputs={"base": rate.code, "surcharge": f"surcharge-{carrier}"},
        settings={"carrier": carrier},
    )


def on_time(carrier: str, name: str) -> Definition:
    names = (f"on-time-{carrier}", f"{name} on-time index", "on-time")
    return _derived(*names, "index", "quarterly", "on-time", settings={"carrier": carrier})


def delivered(network: Network, known: Catalogue) -> Definitions:
    for entry in network["delivered"]:
        line = network["rail"].get(entry.get("rail"), {"to": []})
        ways = {
            to: f"rail-{entry['rail']}-{to}.{line['carriers'][0]}"
            for to in entry.get("only", line["to"])
        }
        ways |= {to: f"barge-{route}" for to, route in entry.get("barge", {}).items()}
        for market in entry["markets"]:
            for destination, transport in ways.items():
                code = f"delivered-{market}-{destination}"
                name = f"{known[market].name}, delivered to {place(network, destination)}"
                former = network["former_names"].get(destination)
                for suffix, says, unit, method, inputs in (
                    ("", "", "$/st", "sum", {"price": f"{market} quarter-1", "plus": transport}),
                    (".mmbtu", ", per mmBtu", "$/mmBtu", "per-mmbtu", {"price": code}),
                    (
                        ".so2",
                        ", with SO2",
                        "$/st",
                        "with-so2",
                        {"price": code, "so2": "allowance-so2"},
                    ),
                    (
                        ".so2-mmbtu",
                        ", with SO2, per mmBtu",
                        "$/mmBtu",
                        "per-mmbtu",
                        {"price": f"{code}.so2"},
                    ),
                ):
                    settings = {"grade": market} if suffix else {}
                    yield _derived(
                        code + suffix,
                        name + says,
                        "delivered",
                        unit,
                        "weekly",
                        method,
                        aliases=[f"delivered-{market}-{former}{suffix}"] if former else [],
                        inputs=inputs,
                        settings=settings,
                    )


def emissions(network: Network, known: Catalogue) -> Definitions:
    def adjusted(
        market: str, region: str, group: str, frequency: str, **transport: str
    ) -> Definition:
        return _derived(
            f"emissions-{market}-{region}",
            f"{known[market].name}, with emissions in {place(network, region)}",
            *(group, "$/mmBtu", frequency, "with-emissions"),
            valid_from=known[market].versions[0].valid_from,
            inputs={
                "price": f"{market} quarter-1",
                "so2": "allowance-so2",
                "nox": "allowance-nox",
                **transport,
            },
            settings={"grade": market, "region": region},
        )

    for market, transport in network["otc_to_sw_ohio"].items():
        yield adjusted(market, "sw-ohio", "emissions-otc", "daily", transport=transport)
    hubs = [
        code for code, region in network["regions"].items() if "terms" in region and "nox" in region
    ]
    for grade in known.markets:
        if (
            grade.group.code == "us-physical"
            and grade.versions
            and grade.versions[0].so2 is not None
        ):
            yield from (adjusted(grade.code, hub, "emissions-fob", "weekly") for hub in hubs)


def _outside(code: str, name: str, unit: str, **fields: Any) -> Definition:
    named: dict[str, Any] = {"code": code, "name": name, "unit": unit, "group": "power-gas"}
    # Power and gas can move severalfold in a day, and go below zero.
    named |= {"doubt_band": 400, "may_be_negative": True}
    return Definition({**_US, **named, "kind": "outside", "method": "outside", **fields})


def us_spreads(network: Network) -> Definitions:
    for hub, region in network["regions"].items():
        for term in region.get("terms", ()):
            where, gas = f"{place(network, hub)} {term}", f"gas-{hub}-{term}"
            yield _outside(gas, f"{where} gas", "$/mmBtu")
            for suffix, hours in (("", "peak"), (".offpeak", "off-peak")):
                power = f"power-{hub}-{term}{suffix}"
                yield _outside(power, f"{where} power, {hours}", "$/MWh")
                kinds: list[tuple[str, str, dict[str, str], dict[str, str]]] = [
                    (f"gas-{term}", "gas", {"gas": gas}, {}),
                    (f"coal-{term}", "coal", {}, {"region": hub}),
                    *(
                        (
                            f"coal-{term}.hr{rate}",
                            f"coal at {rate:,}",
                            {},
                            {"region": hub, "heat_rate": str(rate)},
                        )
                        for rate in network["extra_heat_rates"]
                    ),
                ]
                for tail, fuel, inputs, settings in kinds:
                    yield _derived(
                        *(
                            f"spread-{hub}-{tail}{suffix}",
                            f"{where}, {hours} spread for {fuel}",
                            "us-spreads",
                        ),
                        *("$/MWh", "daily", "us-spread"),
                        may_be_negative=True,
                        inputs={"power": power, **inputs},
                        settings=settings,
                    )


def european_spreads(network: Network) -> Definitions:
    for country, market in network["europe"].items():
        where, power = place(network, country), f"power-{country}-month"
        yield _outside(power, f"{where} baseload power, month-ahead", market["power"], **_LONDON)
        for fuel, says in _FUELS.items():
            yield _derived(
                *(
                    f"spread-{country}-{fuel}-month",
                    f"{where} month-ahead, spread for {says}",
                    "european-spreads",
                ),
                *("$/MWh", "daily", "european-spread"),
                may_be_negative=True,
                inputs={
                    "power": power,
                    "rate": market["rate"],
                    "fuel": market.get(fuel, "cif-ara-6000"),
                },
                settings={"fuel": fuel},
                **_LONDON,
            )
