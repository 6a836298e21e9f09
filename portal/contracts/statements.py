"""A statement as a page and as a PDF, which a worker makes when it is first asked for."""

import io
from datetime import datetime
from typing import Any

from django.db import transaction

from assessments.access.models import StoredFile
from assessments.catalogue.markets import Catalogue, catalogue
from assessments.core.errors import Stale
from assessments.jobs.queue import enqueue
from portal.contracts import cargoes, evaluation
from portal.contracts.models import Contract, Statement
from reports import pdf


def context_of(statement: Statement, known: Catalogue) -> dict[str, Any]:
    made = statement.settlement
    earlier = statement.cargo.statements.filter(number__lt=statement.number).first()
    # Whoever may read this one need not be entitled to a series that the terms have since dropped.
    read = set(made.clause.inputs.values())
    may_quote = earlier and read.issuperset(earlier.settlement.clause.inputs.values())
    return {
        "statement": statement,
        "made": made,
        "result": made.result,
        "earlier": earlier,
        "quotes_earlier": may_quote,
        "figures": [
            (cargoes.label_of(name, made.clause), made.figures.get(name))
            for name in evaluation.figures_of(made.clause)
        ],
        "prices": [(known[each.code], each) for each in made.result.prices],
    }


@transaction.atomic
def ask_for_pdf(statement: Statement, now: datetime) -> None:
    """From here on the statement is kept, even if it is provisional."""
    Contract.objects.select_for_update().get(pk=statement.cargo.contract_id)
    if not Statement.objects.filter(pk=statement.pk).update(pdf_asked=True):
        raise Stale("This cargo has just been settled again. Open it, and ask once more.")
    enqueue("statement", str(statement.pk), now, statement_id=statement.pk)


def render_pdf(statement: Statement) -> None:
    known = catalogue()
    context = context_of(statement, known) | {"agency": known.agency}
    made = pdf.render("contracts/statement_pdf.html", context, known.agency.logo_id or "")
    file = StoredFile.keep(io.BytesIO(made))
    Statement.objects.filter(pk=statement.pk, pdf=None).update(pdf=file)
