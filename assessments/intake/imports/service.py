"""The one way in for files, whether they come from the admin, the command line or a paste."""

import io
from datetime import datetime

import msgspec
from django.conf import settings
from django.db import transaction
from django.utils.module_loading import import_string

from assessments.access.actors import Actor
from assessments.access.models import StoredFile
from assessments.access.storage import digest_of, lock
from assessments.core.collector import uncollected
from assessments.core.errors import Refusal, Stale
from assessments.intake.imports.plans import BadRows, Context, Options, Plan, TooManyProblems
from assessments.intake.imports.resource import SheetResource
from assessments.intake.imports.tables import Matcher
from assessments.intake.models import Upload
from assessments.intake.reading.sheets import Unreadable

_AMENDMENTS_NAMED = 50
# Few enough to leave in reach the form that may mend them all.
_PROBLEMS_SHOWN = 25


def resources() -> dict[str, type[SheetResource]]:
    """Upper layers add kinds of file through the IMPORT_RESOURCES setting."""
    return {each.file_kind: each for each in map(import_string, settings.IMPORT_RESOURCES)}


def read(kind: str, data: bytes, context: Context, to_store: bool = False) -> SheetResource:
    """Read and check a file, storing nothing. The findings are in `context.plan`.

    With `to_store` it takes the intake lock, once the file has been parsed.
    """
    resource = resources()[kind]()
    if context.submitter is None:
        context.actor.require(resource.importers, f"import {kind}")
    plan = context.plan
    try:
        with uncollected():
            table = getattr(resource, "matcher", Matcher)(resource, context).read(data)
            if to_store:
                lock("intake")
                # Another import may have added some meanwhile.
                vars(context).pop("companies", None)
            context.repeat = Upload.objects.filter(
                kind=kind,
                file_id=digest_of(io.BytesIO(data)),
                options=msgspec.to_builtins(context.options),
                state=Upload.State.DONE,
            ).exists()
            resource.check(table, context)
    except TooManyProblems:
        raise BadRows(plan.problems) from None
    except Unreadable as refusal:
        raise Unreadable(context.worded(str(refusal))) from None
    finally:
        plan.notes = [context.worded(note) for note in dict.fromkeys(plan.notes)]
    if context.new_companies:
        added = ", ".join(f"{each.name} ({each.type})" for each in context.new_companies.values())
        context.plan.notes.append(f"New companies: {added[:1000]}.")
    return resource


def store(resource: SheetResource, upload: Upload | None) -> None:
    context = resource.context
    for company in context.new_companies.values():
        company.save()
    with uncollected():
        resource.store(upload)
    if upload:
        detail = f"{upload.name}: {context.plan.tally()}"
        context.actor.record(
            f"imported {resource.file_kind}", f"upload:{upload.pk}", context.now, detail
        )


def import_file(
    *,
    context: Context,
    kind: str,
    name: str,
    data: bytes,
    amend: bool = False,
    dry_run: bool = False,
) -> Plan:
    """Check and store in one step. Nothing, not even the file, is kept if it is refused."""
    report = context.report_progress
    with transaction.atomic():
        context.report_progress = lambda percent: report(percent if dry_run else percent // 2)
        resource, plan = read(kind, data, context, to_store=not dry_run), context.plan
        if plan.problems:
            raise BadRows(plan.problems)
        if dry_run or not (plan.new or plan.amendments):
            return plan
        if plan.amendments and not amend and not resource.amends_freely:
            listed = [f"Row {a.row}, {a.reference}: {a.changes}" for a in plan.amendments]
            raise Refusal(
                "\n".join(listed[:_AMENDMENTS_NAMED])
                + f"\nNothing was imported: {len(listed):,} known row(s) would change. Confirm with "
                "--amend; or, if they are other records with the same references, use --prefix."
            )
        upload = archive(context.actor, kind, name, data, context.options, context.now)
        context.report_progress = lambda percent: report(50 + percent // 2)
        store(resource, upload)
        upload.state, upload.summary = Upload.State.DONE, summary_of(plan)
        upload.save()
    return plan


def archive(
    actor: Actor, kind: str, name: str, data: bytes, options: Options, now: datetime
) -> Upload:
    return Upload.objects.create(
        kind=kind,
        name=name[-255:],
        file=StoredFile.keep(io.BytesIO(data)),
        options=msgspec.to_builtins(options),
        uploaded_by=actor.user,
        uploaded_at=now,
    )


def summary_of(plan: Plan, shown: int = 200) -> dict[str, object]:
    return {
        "tally": plan.tally(),
        "rows": plan.rows,
        "changes": plan.new + len(plan.amendments),
        "notes": plan.notes,
        # Lists of pairs, since the database would sort a mapping's keys.
        "sample": [list(row.items()) for row in plan.sample],
        "headings": list(plan.headings.items()),
        "examples": plan.examples,
        "sheets": plan.sheets,
        "unknown_companies": plan.unknown_companies[:shown],
        "unknown_markets": list(plan.unknown_markets.items()),
        "charts": plan.charts,
        "amendments": plan.amendments[:shown],
        "amendment_count": len(plan.amendments),
        "amendments_digest": plan.amendments_digest,
        "problems": [
            (p.sheet, p.row, p.column, p.explanation) for p in plan.problems[:_PROBLEMS_SHOWN]
        ],
        "problem_count": len(plan.problems),
    }


def require_as_previewed(plan: Plan, upload: Upload) -> None:
    if plan.amendments_digest != upload.summary.get("amendments_digest"):
        raise Stale("The stored rows changed after this preview. Check it again, then confirm.")
