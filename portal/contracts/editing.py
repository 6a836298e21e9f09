"""Save a contract's terms and its cargoes. Each change is settled at once."""

from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from typing import Any

import msgspec
from django.db import transaction

from assessments.core.errors import Forbidden, Refusal, Stale
from portal.accounts.entitlements import Access
from portal.contracts import evaluation, holders, settling
from portal.contracts.cargoes import Particulars, fault_of
from portal.contracts.models import Cargo, Contract
from portal.contracts.records import Clause
from portal.models import Membership

MOST_CARGOES = 20_000
_NAMED = 10


@transaction.atomic
def create(*, access: Access, name: str, clause: Clause, terms: dict[str, Any]) -> Contract:
    holders.require_entitled(access, clause := evaluation.checked(clause))
    member = Membership.objects.filter(user=access.user).first()
    return Contract.objects.create(
        organisation_id=member.organisation_id if member else None,
        author=access.user,
        name=name,
        pricing=msgspec.to_builtins(clause),
        terms=terms,
    )


@transaction.atomic
def amend(
    *,
    access: Access,
    contract: Contract,
    name: str,
    clause: Clause,
    terms: dict[str, Any],
    revision: int | None,
    now: datetime,
) -> None:
    """`revision` is the one that the user saw."""
    contract, clause = _hold(access, contract), evaluation.checked(clause)
    holders.require_entitled(access, clause)
    if revision != contract.revision:
        raise Stale("A colleague has changed these terms since you opened them. Open them again.")
    _require_same_units(contract, clause)
    if holders.is_entitled(access, contract.clause):
        settling.refresh(access, contract, now)
        contract.refresh_from_db()
    contract.name, contract.pricing, contract.terms = name, msgspec.to_builtins(clause), terms
    contract.revision += 1
    contract.save()
    settling.settle_edited(access, contract, contract.cargoes.filter(removed=False), now)


@transaction.atomic
def archive(*, access: Access, contract: Contract, archived: bool) -> None:
    """Nobody is told about an archived contract, and it is settled only when it is opened."""
    Contract.objects.filter(pk=_hold(access, contract).pk).update(archived=archived)


@transaction.atomic
def add_cargoes(
    *,
    access: Access,
    contract: Contract,
    given: Sequence[Particulars],
    now: datetime,
    replace: bool = False,
) -> list[Cargo]:
    """All or none. Returns those added or changed: one that is here just as given is passed over."""
    contract = _hold(access, contract)
    _check(access, contract, given)
    held = {cargo.reference: cargo for cargo in contract.cargoes.all()}
    new = [_filled(Cargo(contract=contract), x) for x in given if x.reference not in held]
    known = [(held[x.reference], x) for x in given if x.reference in held]
    differing = [(cargo, x) for cargo, x in known if cargo.removed or particulars_of(cargo) != x]
    if not replace and (clashes := [x.reference for cargo, x in differing if not cargo.removed]):
        more = f" and {len(clashes) - _NAMED:,} more" * (len(clashes) > _NAMED)
        raise Refusal(
            f"Nothing was added. Already here, with other particulars: "
            f"{', '.join(clashes[:_NAMED])}{more}."
        )
    if len(held) + len(new) > MOST_CARGOES:
        raise Refusal(f"A contract holds {MOST_CARGOES:,} cargoes at most. Start another.")
    changed = [_filled(cargo, x) for cargo, x in differing]
    Cargo.objects.bulk_update(changed, ["bill_of_lading", "quantity", "figures", "removed"], 500)
    touched = [*Cargo.objects.bulk_create(new, 1000), *changed]
    settling.settle_edited(access, contract, touched, now)
    return touched


@transaction.atomic
def edit_cargo(*, access: Access, cargo: Cargo, given: Particulars, now: datetime) -> None:
    contract = _hold(access, cargo.contract)
    _check(access, contract, [given])
    if contract.cargoes.filter(reference=given.reference).exclude(pk=cargo.pk).exists():
        raise Refusal(f"This contract has another cargo named {given.reference}.")
    _filled(cargo, given).save()
    settling.settle_edited(access, contract, [cargo], now)


@transaction.atomic
def remove_cargo(*, access: Access, cargo: Cargo) -> None:
    """Its statements are kept, and saving or adding it again brings it back."""
    _hold(access, cargo.contract)
    Cargo.objects.filter(pk=cargo.pk).update(removed=True)


def particulars_of(cargo: Cargo) -> Particulars:
    figures = {name: Decimal(text) for name, text in cargo.figures.items()}
    return Particulars(cargo.reference, cargo.bill_of_lading, cargo.quantity, figures)


def _hold(access: Access, contract: Contract) -> Contract:
    if not holders.contracts_of(access.user).filter(pk=contract.pk).exists():
        raise Forbidden("This contract is not your organisation's.")
    return Contract.objects.select_for_update().get(pk=contract.pk)


def _check(access: Access, contract: Contract, given: Sequence[Particulars]) -> None:
    holders.require_entitled(access, clause := contract.clause)
    for each in given:
        for name, value in {"quantity": each.quantity, **each.figures}.items():
            if fault := fault_of(name, value, clause):
                raise Refusal(f"{each.reference}, {name}: {fault}")


def _require_same_units(contract: Contract, clause: Clause) -> None:
    """The cargoes' figures would silently mean something else."""
    old, cargoes = contract.clause, contract.cargoes.filter(removed=False)
    for was, would_be, affected in (
        (old.measure, clause.measure, cargoes),
        (old.heat_unit, clause.heat_unit, cargoes.filter(figures__has_key="cv")),
    ):
        if was and was != would_be and affected.exists():
            raise Refusal(
                f"Its cargoes were given in {was}, and these terms would read them in "
                f"{would_be or 'no unit'}. Start another contract."
            )


def _filled(cargo: Cargo, given: Particulars) -> Cargo:
    cargo.reference, cargo.bill_of_lading = given.reference, given.bill_of_lading
    cargo.quantity, cargo.removed = given.quantity, False
    cargo.figures = {name: f"{value:f}" for name, value in given.figures.items()}
    return cargo
