"""Keep each cargo's statement in step with its terms and with the ledger."""

import zlib
from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction

import msgspec
from django.db import transaction
from django.db.models import Count

from assessments.catalogue.markets import Catalogue, catalogue
from assessments.core.money import rounded
from assessments.ledger.means import family
from assessments.ledger.models import NotAssessed, Price, Release
from assessments.ledger.prices import newest_release
from portal.accounts.entitlements import Access
from portal.contracts import evaluation, holders, telling
from portal.contracts.models import Cargo, Contract, Statement
from portal.contracts.reading import Prices
from portal.contracts.records import Clause, Settlement, State

Cause = Statement.Cause
# A cargo's statement before, if it had one, and after.
Change = tuple[Statement | None, Statement]
# The latest revision of each price that has had one, by its code, date and period.
Revised = dict[tuple[str, date, str], int]


def settle(prices: Prices, name: str, clause: Clause, cargo: Cargo) -> Settlement:
    """The price is rounded before it is multiplied."""
    figures = {name: Decimal(text) for name, text in cargo.figures.items()}
    given = figures | {evaluation.QUANTITY: cargo.quantity}
    result = evaluation.evaluate(clause, given, cargo.bill_of_lading, prices)
    price = result.value
    return Settlement(
        contract=name,
        clause=clause,
        reference=cargo.reference,
        bill_of_lading=cargo.bill_of_lading,
        quantity=cargo.quantity,
        figures=figures,
        result=result,
        amount=None if price is None else rounded(Fraction(price) * Fraction(cargo.quantity)),
    )


def mark() -> str:
    """A cargo can also become final with no release: by a declaration, or by an edit to a calendar."""
    declared = NotAssessed.with_lifted.aggregate(made=Count("id"), lifted=Count("lifted_at"))
    return f"{zlib.crc32(repr(catalogue().stamp).encode())} {declared['made']} {declared['lifted']}"


def series_read(known: Catalogue, clause: Clause) -> set[int]:
    return {market.id for code in clause.inputs.values() for market in family(known[code])}


def settle_edited(
    access: Access, contract: Contract, cargoes: Iterable[Cargo], now: datetime
) -> None:
    """The caller holds the contract's lock."""
    _restate(Prices(access), contract, list(cargoes), Cause.EDITED, now)


@transaction.atomic
def refresh(access: Access, contract: Contract, now: datetime) -> None:
    """Settle again whatever may have moved, and tell the holders what became final or was corrected."""
    holders.require_entitled(access, contract.clause)
    if (contract.release, contract.mark) == (newest_release(), mark()):
        return
    contract = Contract.objects.select_for_update().get(pk=contract.pk)
    holders.require_entitled(access, contract.clause)
    # Read first, so that a declaration made meanwhile is looked at next time.
    marked = mark()
    prices = Prices(access)
    cargoes = contract.cargoes.filter(removed=False)
    lifted = marked.rpartition(" ")[2] != contract.mark.rpartition(" ")[2]
    if not (lifted or _may_move_a_final_price(access, contract)):
        final = Statement.objects.filter(cargo__contract=contract, current=True, state=State.FINAL)
        cargoes = cargoes.exclude(pk__in=final.values("cargo"))
    changes = _restate(prices, contract, list(cargoes), None, now)
    Contract.objects.filter(pk=contract.pk).update(release=prices.horizon.release, mark=marked)
    if not contract.archived:
        telling.tell(contract, changes, now)


def _may_move_a_final_price(access: Access, contract: Contract) -> bool:
    """A day's ordinary release cannot. A correction, loaded history or a late average can."""
    read = series_read(access.known, contract.clause)
    since = Price.objects.filter(release__gt=contract.release, series__in=read)
    return since.exclude(release__kind=Release.Kind.ASSESSED).exists()


def _restate(
    prices: Prices, contract: Contract, cargoes: list[Cargo], cause: str | None, now: datetime
) -> list[Change]:
    current = Statement.objects.filter(cargo__in=cargoes, current=True)
    held, clause = {each.cargo_id: each for each in current}, contract.clause
    changes: list[Change] = []
    revised = {} if cause or not held else _revised(prices, clause)
    for cargo in cargoes:
        made, old = settle(prices, contract.name, clause, cargo), held.get(cargo.pk)
        if old and (made == old.settlement if cause else _stands(old, made, revised)):
            continue
        new = Statement(
            cargo=cargo,
            number=old.number + old.is_kept if old else 1,
            cause=(cause or _cause(old.settlement, made, revised)) if old else Cause.ADDED,
            made_at=now,
            result=msgspec.to_builtins(made),
            state=made.result.state,
            value=made.result.value,
            amount=made.amount,
        )
        changes.append((old, new))
    superseded = [old for old, _ in changes if old]
    Statement.objects.filter(pk__in=[x.pk for x in superseded if not x.is_kept]).delete()
    Statement.objects.filter(pk__in=[x.pk for x in superseded]).update(current=False)
    Statement.objects.bulk_create([new for _, new in changes], 500)
    return changes


def _stands(old: Statement, made: Settlement, revised: Revised) -> bool:
    """A final statement is not reissued because the average that it worked out is now published."""
    was, now = old.settlement.result, made.result
    if was.state == State.FINAL:
        return _cause(old.settlement, made, revised) != Cause.CORRECTION
    return was == now


def _cause(old: Settlement, made: Settlement, revised: Revised) -> str:
    """It is a correction if a price that it read has been revised, or if what was final has moved."""
    was, now = old.result, made.result
    touched = any(revised.get((x.code, x.date, x.period), 0) > x.revision for x in was.prices)
    moved = was.state == State.FINAL and (now.state, now.value) != (was.state, was.value)
    return Cause.CORRECTION if touched or moved else Cause.PRICES


def _revised(prices: Prices, clause: Clause) -> Revised:
    rows = Price.objects.filter(
        prices.horizon.condition(),
        series__in=series_read(prices.access.known, clause),
        revision__gt=0,
    )
    listed = rows.order_by("revision").values_list("series__code", "date", "period", "revision")
    return {(code, day, period): revision for code, day, period, revision in listed}
