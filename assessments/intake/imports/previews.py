"""An upload's way through the admin: check, adjust, confirm. A worker takes the large ones."""

import io
from dataclasses import replace
from datetime import datetime

import msgspec
from django.db import transaction

from assessments.access.actors import Actor
from assessments.access.models import StoredFile
from assessments.core.errors import Forbidden, Refusal, Stale
from assessments.core.names import folded
from assessments.intake.imports import service
from assessments.intake.imports.plans import BadRows, Context, Options, Plan
from assessments.intake.imports.progress import announce
from assessments.intake.models import Company, SavedMapping, Upload
from assessments.intake.reading.sheets import check_bytes
from assessments.intake.writing import csv_bytes
from assessments.jobs.queue import enqueue

# About 3,000 rows of a deal sheet: under a second to check.
INLINE_BYTES = 300_000


def options_of(upload: Upload) -> Options:
    return msgspec.convert(upload.options, Options)


def with_saved_mapping(kind: str, options: Options) -> Options:
    """The sender's saved layout fills in whatever `options` leaves open."""
    saved = SavedMapping.objects.filter(kind=kind, sender__key=folded(options.sender)).first()
    if saved is None:
        return options
    mapping = saved.options.get("mapping", {}) | options.mapping
    given = {**saved.options, **msgspec.to_builtins(options), "mapping": mapping}
    given["names"] = saved.options.get("names", {}) | options.names
    return msgspec.convert(given, Options)


def start(
    *, actor: Actor, kind: str, name: str, data: bytes, options: Options, now: datetime
) -> Upload:
    actor.require(service.resources()[kind].importers, f"import {kind}")
    check_bytes(len(data))
    upload = service.archive(actor, kind, name, data, with_saved_mapping(kind, options), now)
    return _advance(actor, upload, Upload.State.CHECKING, upload.turn, now)


def recheck(*, actor: Actor, upload: Upload, options: Options, turn: int, now: datetime) -> Upload:
    upload.options = msgspec.to_builtins(options)
    return _advance(actor, upload, Upload.State.CHECKING, turn, now)


def confirm(*, actor: Actor, upload: Upload, turn: int, amend: bool, now: datetime) -> Upload:
    if upload.state != Upload.State.READY:
        raise Stale(
            f"This file is {upload.get_state_display().lower()}, so it cannot be confirmed."
        )
    if upload.summary["amendment_count"] and not amend:
        raise Refusal(
            "This file changes rows that are already stored. Tick the box to confirm them."
        )
    return _advance(actor, upload, Upload.State.STORING, turn, now)


def save_mapping(*, actor: Actor, kind: str, options: Options) -> None:
    actor.require(service.resources()[kind].importers, f"import {kind}")
    sender = Company.objects.filter(key=folded(options.sender)).first()
    if sender is None:
        raise Refusal("Name a known company as the sender, to save this layout for it.")
    layout = msgspec.to_builtins(
        msgspec.structs.replace(options, new_companies={}, sheet="", date="", skip_rows="")
    )
    SavedMapping.objects.update_or_create(sender=sender, kind=kind, defaults={"options": layout})


def _advance(actor: Actor, upload: Upload, state: str, turn: int, now: datetime) -> Upload:
    if upload.uploaded_by != actor.user:
        raise Forbidden(f"This is {upload.uploaded_by}'s upload. Upload the file yourself.")
    waiting = Upload.objects.filter(pk=upload.pk, turn=turn).exclude(state=Upload.State.DONE)
    if not waiting.update(state=state, turn=turn + 1, progress=0, options=upload.options):
        raise Stale("This page was out of date. Here is the file as it stands.")
    if upload.file.size <= INLINE_BYTES:
        work(upload.pk, turn + 1, now)
    else:
        enqueue("import", f"{upload.pk}.{turn + 1}", now, upload_id=upload.pk, turn=turn + 1)
    return Upload.objects.get(pk=upload.pk)


def work(upload_id: int, turn: int, now: datetime) -> None:
    mine = Upload.objects.filter(pk=upload_id, turn=turn, state__in=("checking", "storing"))
    upload = mine.first()
    if upload is None:
        return
    context = Context(Actor(upload.uploaded_by, "web"), now, options_of(upload))
    try:
        if upload.state == Upload.State.STORING:
            _store(upload, context)
            return
        context = replace(context, report_progress=lambda percent: mine.update(progress=percent))
        service.read(upload.kind, upload.file.read(), context)
        refusal = ""
    except BadRows:
        refusal = ""
    except Refusal as error:
        refusal = str(error)
    plan = context.plan
    mine.update(
        state=Upload.State.REFUSED if refusal or plan.problems else Upload.State.READY,
        summary={**service.summary_of(plan), "refusal": context.worded(refusal)},
        problem_list=_problem_list(plan),
    )


@transaction.atomic
def _store(upload: Upload, context: Context) -> None:
    if not Upload.objects.select_for_update().filter(
        pk=upload.pk, turn=upload.turn, state="storing"
    ):
        return
    context.report_progress = lambda percent: announce(upload, percent // 2)
    resource = service.read(upload.kind, upload.file.read(), context, to_store=True)
    context.report_progress = lambda percent: announce(upload, 50 + percent // 2)
    if context.plan.problems:
        raise BadRows(context.plan.problems)
    service.require_as_previewed(context.plan, upload)
    service.store(resource, upload)
    upload.state, upload.summary = Upload.State.DONE, service.summary_of(context.plan)
    upload.save()


def _problem_list(plan: Plan) -> StoredFile | None:
    if not plan.problems:
        return None
    listing = csv_bytes(("sheet", "row", "column", "value", "cause"), plan.problems)
    return StoredFile.keep(io.BytesIO(listing))
