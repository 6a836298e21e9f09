"""The standard catalogue as a rulebook, and how an installation that took it has come to differ."""

from collections.abc import Collection
from dataclasses import replace
from datetime import datetime
from typing import Any

from django.db import transaction

from assessments.access.actors import Actor
from assessments.access.roles import MANAGERS
from assessments.access.storage import lock
from assessments.catalogue import averages
from assessments.catalogue.markets import Catalogue, catalogue
from assessments.catalogue.models import Agency, Calendar, Clock, Series
from assessments.catalogue.standard import DATA, add_group
from assessments.core.errors import Refusal, Stale
from assessments.core.names import did_you_mean
from assessments.governance import proposals
from assessments.governance.models import Consultation
from assessments.governance.proposals import Proposal
from freight import standard as freight
from portal.rulebooks import document, reading, series, times
from portal.rulebooks.document import Faults, merged
from portal.rulebooks.fields import changes
from portal.rulebooks.plans import ADD, KEEP, PROPOSE, Plan
from portal.rulebooks.reading import Rulebook, WantedSeries

_REASON = "The standard catalogue that this agency follows has been revised."
_OWN_TO_EDIT = ("name", "notes", "aliases", "may_be_negative", *series.FIXED)


def _shipped() -> dict[str, Any]:
    """Its files, and the series that follow from the freight network, as one document."""
    whole: dict[str, Any] = {"freight": "standard", "series": []}
    groups = {}
    for path in (*sorted(DATA.glob("*.yaml")), freight.DATA / "series.yaml"):
        part = document.parse(path.read_text(encoding="utf-8"), Faults())
        whole |= {key: part[key] for key in ("calendars", "clocks") if key in part}
        for group in part["groups"]:
            groups[group["code"]] = {key: group[key] for key in ("code", *reading.GROUP_KEYS)}
            shared = {"group": group["code"], **group.get("defaults", {})}
            whole["series"] += [merged(shared, each) for each in group.get("series", [])]
    patterned = freight.patterned(whole["series"])
    whole["series"] += [{**each.fields, "changes": each.changes} for each in patterned]
    return whole | {"groups": list(groups.values())}


def group_names() -> dict[str, str]:
    groups = sorted(_shipped()["groups"], key=lambda each: each["order"])
    return {each["code"]: each["name"] for each in groups}


def rulebook(groups: Collection[str] = ()) -> Rulebook:
    """With `groups`, only their series and what those are made from."""
    book = reading.of_mapping(_shipped(), Faults())
    book.is_standard = True
    for code in groups:
        if code not in book.groups:
            hint = did_you_mean(code, {each: each for each in book.groups})
            hint = hint or f" It has: {', '.join(book.groups)}."
            raise Refusal(f"The standard catalogue has no group {code!r}.{hint}")
    if groups:
        chosen = _with_inputs(
            book, [c for c, x in book.series.items() if x.entry["group"] in groups]
        )
        book.series = {code: each for code, each in book.series.items() if code in chosen}
        used = {each.entry["group"] for each in book.series.values()}
        book.groups = {code: each for code, each in book.groups.items() if code in used}
    return book


def _with_inputs(book: Rulebook, waiting: list[str]) -> set[str]:
    chosen, mixes = set[str](), freight.coal_mixes()
    while waiting:
        if (code := waiting.pop()) not in chosen:
            chosen.add(code)
            for version in book.series[code].versions:
                waiting += [text.split()[0] for text in version.inputs.values()]
                waiting += filter(None, [version.settings.get("grade")])
                if version.method == "us-spread":
                    waiting += mixes.get(version.settings.get("region"), ())
    return chosen


def differences() -> Plan:
    """Nothing, for an agency with a rulebook of its own."""
    return _review(None, None, ())


def propose(
    *, actor: Actor, now: datetime, codes: Collection[str] = (), token: str | None = None
) -> Plan:
    """Open the differences as proposals: all of them, or those of these series."""
    actor.require(MANAGERS, "open the standard catalogue's changes as proposals")
    return _review((actor, now), token, codes)


@transaction.atomic
def _review(by: tuple[Actor, datetime] | None, token: str | None, codes: Collection[str]) -> Plan:
    lock("catalogue")
    plan, known = Plan(), catalogue()
    if known.agency.rulebook != Agency.Rulebook.STANDARD:
        return plan
    book = rulebook(known.agency.standard_groups)
    _add_frame(book, known)
    series.link(book)
    for code, wanted in book.series.items():
        if code not in known.by_code:
            _plan_launch(wanted, plan)
        elif known[code].versions and not known[code].ends_on:
            if own := changes(known[code].series, wanted.row, _OWN_TO_EDIT):
                plan.add(KEEP, code, own, "Yours stays")
            plan.proposals += filter(None, [series.change_of_rules(known[code], wanted, plan)])
    if token is not None and token != plan.token:
        raise Stale("The differences are no longer those that you saw. Look again.")
    if by is None:
        transaction.set_rollback(True)
        return plan
    named = {each.subject for each in plan.differences if each.action != KEEP}
    if unknown := sorted(set(codes) - named):
        raise Refusal(f"There is nothing to propose for: {', '.join(unknown)}.")
    chosen = _with_inputs(book, list(codes or named))
    new = [each for code, each in book.series.items() if code in chosen - known.by_code.keys()]
    series.store_new(new)
    plan.added = len(new) + averages.add_missing()
    freight.add_network()
    asked = {*(codes or named), *(each.row.code for each in new)}
    wanted_now = [each for each in plan.proposals if each.series.code in asked]
    plan.opened = proposals.open_all(by[0], wanted_now, _REASON, by[1])
    return plan


def _add_frame(book: Rulebook, known: Catalogue) -> None:
    """The calendars, clocks and groups that it lacks. Those that it has are its own."""
    calendars, clocks = (set(x.objects.values_list("code", flat=True)) for x in (Calendar, Clock))
    lacking = replace(
        book,
        calendars={code: each for code, each in book.calendars.items() if code not in calendars},
        clocks={code: each for code, each in book.clocks.items() if code not in clocks},
    )
    times.load_calendars(lacking, Plan())
    times.load_clocks(lacking, Plan())
    for code in book.groups.keys() - {group.code for group in known.groups.values()}:
        row, _ = book.groups[code]
        add_group(code, name=row.name, region=row.region, order=row.order)


def _plan_launch(wanted: WantedSeries, plan: Plan) -> None:
    """It stays off the desk until its launch is adopted, and starts then on its latest rules."""
    row = wanted.row
    if row.kind == Series.Kind.OUTSIDE:
        plan.add(ADD, row.code, note=f"A new outside series: {row.name}")
    elif wanted.versions[-1].valid_to is None:
        row.covered, wanted.versions = False, wanted.versions[-1:]
        plan.add(PROPOSE, row.code, note=f"A new market to launch: {row.name}")
        plan.proposals.append(Proposal(Consultation.Kind.LAUNCH, row, f"Launch {row.name}."))
