"""Load a rulebook, all or nothing. A trial is a real load that is rolled back."""

from datetime import datetime

import msgspec
from django.db import transaction

from assessments.access.actors import Actor
from assessments.access.roles import MANAGERS
from assessments.access.storage import lock
from assessments.approvals import requests
from assessments.catalogue import averages
from assessments.catalogue.markets import Catalogue, catalogue
from assessments.catalogue.models import Agency, Group
from assessments.catalogue.rights import conflict_in
from assessments.core.errors import Forbidden, Stale
from assessments.governance import proposals
from assessments.intake.naming import check_public
from assessments.ledger.releases import hold_ledger
from portal.rulebooks import freight, slips, times
from portal.rulebooks.fields import changes, shown
from portal.rulebooks.plans import ADD, CHANGE, Plan
from portal.rulebooks.reading import GROUP_KEYS, Rulebook
from portal.rulebooks.series import SeriesLoad
from reports import definitions, layouts

_REASON = "The agency's rulebook has been revised."


@transaction.atomic
def load(
    *, actor: Actor, book: Rulebook, now: datetime, dry_run: bool = False, token: str | None = None
) -> Plan:
    """`token` is that of the plan that was seen. A rulebook is read afresh for each load."""
    actor.require(MANAGERS, "load a rulebook")
    if not dry_run:
        hold_ledger()
    lock("catalogue")
    plan, before = Plan(), catalogue()
    _load_agency(book, plan, before)
    times.load_calendars(book, plan)
    times.load_clocks(book, plan)
    _load_groups(book, plan)
    series = SeriesLoad(book, plan)
    series.store(before)
    made = averages.add_missing()
    plan.added = len(series.new) + made
    if made:
        plan.add(ADD, f"{made:,} averages", note="Each daily or weekly market has its own")
    series.check(catalogue())
    slips.check(book, before)
    dated = freight.FreightLoad(book, plan, actor)
    dated.store()
    words = _load_reports(book, plan)
    book.faults.stop_if_any()
    if cause := conflict_in(actor, series.touched):
        raise Forbidden(cause)
    if cause := requests.barred(actor, sorted(dated.touched)):
        raise Forbidden(cause)
    if book.is_standard:
        layouts.load()
    if token is not None and token != plan.token:
        raise Stale("The differences are no longer those that you saw. Look again.")
    if dry_run:
        transaction.set_rollback(True)
    elif plan.does_anything:
        if not book.is_standard:
            check_public(actor, "rulebook", now, *words, *_public_words(book, before))
        plan.opened = proposals.open_all(actor, plan.proposals, _REASON, now)
        dated.tell_editors(now)
        actor.record("loaded a rulebook", "rulebook", now, plan.summary)
    return plan


def _load_agency(book: Rulebook, plan: Plan, before: Catalogue) -> None:
    """A new agency that names no zone takes that of its first clock."""
    agency, zone = Agency.objects.get_or_create(pk=1)[0], book.zone
    if not zone and not before.markets and agency.zone == Agency().zone:
        zone = next((row.zone for row, _ in book.clocks.values()), "")
    if zone and zone != agency.zone:
        plan.add(CHANGE, "the agency", [("zone", agency.zone, zone)])
        Agency.objects.update(zone=zone)
    if book.is_standard and (agency.rulebook != Agency.Rulebook.STANDARD or agency.standard_groups):
        Agency.objects.update(rulebook=Agency.Rulebook.STANDARD, standard_groups=[])
    elif not agency.rulebook:
        Agency.objects.update(rulebook=Agency.Rulebook.OWN)


def _load_groups(book: Rulebook, plan: Plan) -> None:
    stored = Group.objects.in_bulk(field_name="code")
    for code, (row, entry) in book.groups.items():
        given = [key for key in GROUP_KEYS if key in entry]
        if code not in stored:
            row.save()
            plan.add(ADD, f"group {code}", note=row.name)
        elif made := changes(stored[code], row, given):
            Group.objects.filter(code=code).update(**{key: getattr(row, key) for key in given})
            plan.add(CHANGE, f"group {code}", made)


def _load_reports(book: Rulebook, plan: Plan) -> list[str]:
    """Returns the words in those that are new or changed."""
    stored, words = definitions.stored() if book.reports else {}, list[str]()
    for code, mapping in book.reports.items():
        if mapping == stored.get(code):
            continue
        if faults := definitions.problems(code, mapping, catalogue()):
            for fault in faults:
                book.faults.add(_line_in_report(book, code, fault), f"Report {code}", fault)
            continue
        layout = msgspec.convert(mapping, layouts.Layout)
        old, new = stored.get(code), msgspec.to_builtins(layout)
        if old == new:
            continue
        definitions.save(code, mapping)
        words += [layout.name, *(chart.title for chart in layout.charts)]
        words += [text for each in layout.sections for text in (each.title, each.note)]
        if old is None:
            plan.add(ADD, f"report {code}", note=layout.name)
        else:
            plan.add(CHANGE, f"report {code}", _report_changes(old, new))
    return words


def _line_in_report(book: Rulebook, code: str, fault: str) -> int:
    entry, line = book.reports[code], book.reports.line_of(code)
    part, _, number = fault.partition(":")[0].partition(" ")
    if part in ("Chart", "Table") and number.isdecimal():
        item = entry["charts" if part == "Chart" else "sections"][int(number) - 1]
        return getattr(item, "line", line)
    for key, value in entry.items() if hasattr(entry, "lines") else ():
        named = value if isinstance(value, list) else [value]
        if f"`{key}`" in fault or f"$.{key}" in fault or any(repr(x) in fault for x in named):
            return int(entry.line_of(key))
    return line


def _report_changes(old: dict[str, object], new: dict[str, object]) -> list[tuple[str, str, str]]:
    def parts(layout: dict[str, object]) -> dict[str, str]:
        flat = {key: value for key, value in layout.items() if key not in ("charts", "sections")}
        for key, name in (("charts", "chart"), ("sections", "table")):
            flat |= {f"{name} {n}": each for n, each in enumerate(layout.get(key, ()), 1)}  # type: ignore[arg-type, var-annotated]
        return {key: shown(value) for key, value in flat.items()}

    was, now = parts(old), parts(new)
    return [
        (key, was.get(key, "none"), now.get(key, "none"))
        for key in was | now
        if was.get(key) != now.get(key)
    ]


def _public_words(book: Rulebook, before: Catalogue) -> set[str]:
    """What subscribers would read that they do not read now."""
    old = {group.name for group in before.groups.values()}
    for market in before.markets:
        old |= {market.name, market.series.notes, *(x.specification for x in market.versions)}
    new = {row.name for row, _ in book.groups.values()}
    for each in book.series.values():
        new |= {each.row.name, each.row.notes, *(x.specification for x in each.versions)}
    return new - {text.strip() for text in old} - {""}
