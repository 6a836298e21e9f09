"""Contracts follow the ledger. The work is imported late, since every command loads this module."""

from datetime import datetime

from assessments.catalogue.markets import catalogue
from assessments.jobs.queue import enqueue, handler, sweep
from assessments.ledger.feed import follower, while_there_are
from assessments.ledger.models import Release
from portal.contracts.models import Contract, Statement
from portal.contracts.records import State


@follower("contracts", while_there_are(lambda: Contract.objects.filter(archived=False)))
def queue_contracts_that_read(release: Release, now: datetime) -> None:
    from portal.contracts.settling import series_read

    behind = Contract.objects.filter(archived=False, release__lt=release.number)
    if contracts := list(behind.defer("terms")):
        known, released = catalogue(), set(release.prices.values_list("series", flat=True))
        for each in contracts:
            if series_read(known, each.clause) & released:
                enqueue("settle", f"{each.pk} {release.number}", now, contract_id=each.pk)


@sweep
def queue_contracts_that_wait(now: datetime) -> None:
    from portal.contracts.settling import mark

    marked = mark()
    waiting = Statement.objects.filter(current=True, cargo__removed=False).exclude(
        state=State.FINAL
    )
    behind = Contract.objects.filter(archived=False, pk__in=waiting.values("cargo__contract"))
    for pk in behind.exclude(mark=marked).values_list("pk", flat=True):
        enqueue("settle", f"{pk} {marked}", now, contract_id=pk)


@handler("settle", queue="pdf")
def settle(*, now: datetime, contract_id: int) -> None:
    """With no holder who is entitled to its prices, a contract stays as it was."""
    from portal.contracts import holders, settling

    contract = Contract.objects.get(pk=contract_id)
    if access := next(holders.readers(contract, now), None):
        settling.refresh(access, contract, now)


@handler("statement", queue="pdf")
def render_statement(*, now: datetime, statement_id: int) -> None:
    from portal.contracts import statements

    if statement := Statement.objects.filter(pk=statement_id, pdf=None).first():
        statements.render_pdf(statement)
