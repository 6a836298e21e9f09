"""Write, preview, issue and reissue a report."""

import io
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.db.models import Exists, F, OuterRef, Q, QuerySet

from assessments.access.actors import Actor
from assessments.access.confirmations import Unconfirmed
from assessments.access.models import StoredFile
from assessments.access.roles import EDITORS, REPORTERS
from assessments.access.storage import lock
from assessments.catalogue.markets import catalogue
from assessments.core.collector import uncollected
from assessments.core.errors import Refusal, Stale
from assessments.governance.models import Notice
from assessments.intake.naming import check_public
from assessments.intake.writing import csv_bytes
from assessments.jobs.queue import enqueue
from assessments.ledger import prices
from assessments.ledger.models import Price, Release
from assessments.ledger.prices import Horizon
from assessments.ledger.releases import hold_ledger
from assessments.proofs import log
from reports import content as stored
from reports import fonts, logged, pdf, references
from reports.assembly import assemble, unpublished
from reports.content import Content
from reports.layouts import layout_of
from reports.models import Copy, Edition, EditionFile, Report, Withdrawal
from reports.tables import View
from reports.workbook import workbook

LONGEST_COPY = 50_000


def require_due(report: Report, day: date, now: datetime) -> None:
    if day > catalogue().today(now):
        raise Refusal(f"{day} is in the future.")
    if not layout_of(report).is_due(catalogue(), day):
        raise Refusal(f"{report.code} is not published on {day:%A} {day}.")


def superseded() -> Exists:
    same = {name: OuterRef(name) for name in ("report", "date")}
    return Exists(Edition.objects.filter(**same, version__gt=OuterRef("version")))


def withdrawn(**conditions: bool) -> Exists:
    return Exists(Withdrawal.objects.filter(edition=OuterRef("pk"), **conditions))


def subject_of(report: Report, day: date) -> str:
    return f"report:{report.code}:{day}"


def current_versions() -> QuerySet[Edition]:
    standing = Edition.objects.filter(~superseded(), ~withdrawn())
    return standing.select_related("report").defer("content", "prices")


@transaction.atomic
def write(
    *,
    actor: Actor,
    report: Report,
    day: date,
    commentary: str,
    news: str,
    revision: int | None,
    now: datetime,
) -> Copy:
    """`revision` is the one that the writer started from."""
    writer = actor.person(REPORTERS, "write a report")
    require_due(report, day, now)
    lock(f"report:{report.code}")
    if report.editions.filter(date=day).exists():
        raise Stale(
            f"{report} is already issued for {day}, so its words cannot change here. Mend them."
        )
    check_words(actor, report, day, commentary, news, now)
    copy, _ = Copy.objects.get_or_create(report=report, date=day)
    if (copy.commentary, copy.news) != (commentary, news):
        if revision is not None and revision != copy.revision:
            raise Stale(
                f"{copy.edited_by} saved other words meanwhile. Both are shown: merge them, and save again."
            )
        copy.commentary, copy.news, copy.edited_by, copy.revision = (
            commentary,
            news,
            writer,
            copy.revision + 1,
        )
        # A draft PDF of other words would mislead whoever reads it to issue these.
        copy.preview = None
        copy.save(update_fields=["commentary", "news", "edited_by", "revision", "preview"])
    return copy


def check_words(
    actor: Actor, report: Report, day: date, commentary: str, news: str, now: datetime
) -> None:
    if max(len(commentary), len(news)) > LONGEST_COPY:
        raise Refusal(f"Keep the commentary and the news under {LONGEST_COPY:,} characters each.")
    # A name that a reporter let stand is put to the editor again.
    subject = subject_of(report, day) + ":draft" * (
        actor.person(REPORTERS, "write a report").role not in EDITORS
    )
    check_public(actor, subject, now, commentary, news, recall=True)


def worded(
    report: Report,
    day: date,
    horizon: Horizon,
    commentary: str,
    news: str,
    replaces: Content | None = None,
) -> tuple[Content, set[int]]:
    """The content with its words, and the ids of the prices that either carries."""
    content, carried = assemble(report, day, horizon, replaces)
    content.commentary, content.news = commentary, news
    carried |= references.quote(content, horizon)
    if replaces:
        # A price that has since lost its change, or its licence, leaves no figure to print.
        lost = replaces.quoted.keys() & stored.REFERENCE.findall(f"{commentary}\n{news}")
        content.quoted = dict.fromkeys(sorted(lost), stored.NOT_ASSESSED) | content.quoted
    return content, carried


def _copy_of(report: Report, day: date) -> Copy:
    return Copy.objects.filter(report=report, date=day).first() or Copy()


def confirm_gaps(actor: Actor, report: Report, day: date) -> None:
    """For the page: ask before issuing with doubtful figures, due prices missing, or no price."""
    _confirm(actor, {report: _as_written(report, day, prices.newest_release())[0]}, day)


def confirm_figures(actor: Actor, queries: list[str]) -> None:
    if queries:
        asked = "Check these figures against the ledger:"
        Unconfirmed("figures", asked, queries, "The figures are as meant").unless(actor.confirmed)


def _as_written(report: Report, day: date, release: int) -> tuple[Content, set[int]]:
    copy = _copy_of(report, day)
    return worded(report, day, Horizon(release), copy.commentary, copy.news)


def _confirm(actor: Actor, contents: dict[Report, Content], day: date) -> None:
    reports, figures, gaps = list(contents), [], []
    subject = reports[0] if len(reports) == 1 else "The reports"
    question = f"These are due and not yet published. {subject} would show them as not assessed:"
    for report, content in contents.items():
        whose = f"{report}: " * (len(reports) > 1)
        references.require_resolved(content)
        figures += [whose + query for query in references.queries(content)]
        missing = [f"{market.name} ({market.code})" for market in unpublished(report, day)]
        if not content.data and whose:
            missing = ["Every price"]
        elif not content.data:
            question = f"{report} would have no prices at all. It lacks:"
            missing = missing or ["Every price"]
        gaps += [whose + each for each in missing]
    confirm_figures(actor, figures)
    if gaps:
        yes = "Issue it without them" if len(reports) == 1 else "Issue the reports without them"
        Unconfirmed("gaps", question, gaps, yes).unless(actor.confirmed)


@transaction.atomic
def ask_for_preview(*, actor: Actor, copy: Copy, now: datetime) -> None:
    actor.require(EDITORS, "preview a report")
    Copy.objects.filter(pk=copy.pk).update(previews_asked=F("previews_asked") + 1)
    copy.refresh_from_db()
    enqueue("preview", f"{copy.pk}.{copy.previews_asked}", now, copy_id=copy.pk)


def render_preview(copy: Copy) -> None:
    horizon = Horizon(prices.newest_release())
    content, _ = worded(copy.report, copy.date, horizon, copy.commentary, copy.news)
    file = StoredFile.keep(io.BytesIO(_pdf(content, draft=True)))
    behind = Copy.objects.filter(pk=copy.pk, previews_done__lt=copy.previews_asked)
    behind.update(preview=file, previews_done=copy.previews_asked)


@transaction.atomic
def issue(*, actor: Actor, report: Report, day: date, now: datetime) -> Edition:
    """Freeze the content; a worker makes the files. Issuing again gives the edition that stands."""
    actor.person(EDITORS, "issue a report")
    require_due(report, day, now)
    lock(f"report:{report.code}")
    if issued := report.editions.filter(date=day).first():
        require_standing(issued)
        return issued
    # Held so that a correction either is in this edition, or finds it and reissues it.
    hold_ledger()
    release = prices.newest_release()
    return _first_version(actor, report, release, *_as_written(report, day, release), now)


def _first_version(
    actor: Actor, report: Report, release: int, content: Content, carried: set[int], now: datetime
) -> Edition:
    day = content.date
    check_words(actor, report, day, content.commentary, content.news, now)
    references.require_resolved(content)
    edition = Edition(report=report, date=day, release=release, issued_by=actor.user)
    store(edition, content, carried, now)
    actor.record("issued", subject_of(report, day), now)
    return edition


@transaction.atomic
def issue_together(
    *, actor: Actor, seen: dict[Report, int], day: date, now: datetime
) -> list[Edition]:
    """All or none. `seen` has the revision of each report's words that the editor was shown."""
    actor.person(EDITORS, "issue a report")
    if not seen:
        raise Refusal("Tick the reports to issue.")
    reports = sorted(seen, key=lambda report: report.pk)
    for report in reports:
        require_due(report, day, now)
        lock(f"report:{report.code}")
        if (copy := _copy_of(report, day)).revision != seen[report]:
            raise Stale(
                f"{copy.edited_by} has changed the words of {report}. Read them, and issue again."
            )
    # Held from here, so that what the editor is asked about is what is issued.
    hold_ledger()
    release = prices.newest_release()
    made = {
        report: _as_written(report, day, release)
        for report in reports
        if not report.editions.filter(date=day).exists()
    }
    _confirm(actor, {report: content for report, (content, _) in made.items()}, day)
    return [
        _first_version(actor, report, release, *made[report], now)
        if report in made
        else issue(actor=actor, report=report, day=day, now=now)
        for report in reports
    ]


def require_standing(edition: Edition) -> None:
    if edition.withdrawals.exists():
        raise Refusal(
            f"{edition} is withdrawn. To bring it back, mend it on its page, with a second person."
        )


def carrying(price_ids: list[int]) -> QuerySet[Edition]:
    """The standing editions that carry any revision of these prices."""
    key = {name: OuterRef(name) for name in ("series", "date", "period")}
    touched = Price.objects.filter(pk__in=price_ids)
    near = Price.objects.filter(
        series__in=set(touched.values_list("series", flat=True)),
        date__in=set(touched.values_list("date", flat=True)),
    )
    revisions = near.filter(Exists(touched.filter(**key))).values_list("pk", flat=True)
    return current_versions().filter(prices__overlap=list(revisions))


def lacking(late: list[tuple[int, date]]) -> list[Edition]:
    """The standing editions that list one of these series on one of these days, and so lacked it."""
    known, found = catalogue(), []
    for edition in current_versions().filter(date__in={day for _, day in late}):
        issued = stored.decode(edition.content)
        view = View(known, edition.date, Horizon(edition.release), issued)
        sections = layout_of(edition.report, issued).sections_on(known, edition.date)
        listed = {market.id for section in sections for market in view.of(section)}
        if any(pk in listed and day == edition.date for pk, day in late):
            found.append(edition)
    return found


def corrected_horizon(edition: Edition) -> Horizon:
    """The ledger as the edition's tables were first read from it, with every correction since."""
    versions = edition.report.editions.filter(date=edition.date, version__lte=edition.version)
    original = versions.filter(Q(version=1) | Q(occasion=Edition.Occasion.LATE))[0]
    return Horizon.corrected(original.release)


def reissue_after(release: Release, now: datetime) -> None:
    """Each gets a new version beside the old, with the corrections and nothing else that is new."""
    notice = Notice.objects.get(release=release)
    late = list(release.prices.filter(revision=0).values_list("series", "date").distinct())
    touched = {*carrying(list(release.prices.values_list("pk", flat=True))), *lacking(late)}
    for old in sorted(touched, key=lambda each: (each.report_id, each.date)):
        lock(f"report:{old.report.code}")
        old = old.report.editions.filter(date=old.date)[0]
        if old.release >= release.number or old.withdrawals.exists():
            continue
        whole = corrected_horizon(old)
        horizon = Horizon(whole.release, tuple(n for n in whole.corrections if n <= release.number))
        before = stored.decode(old.content)
        content, carried = worded(
            old.report, old.date, horizon, before.commentary, before.news, before
        )
        content.version, content.reissued_because = old.version + 1, notice.title
        store(
            Edition(
                report=old.report, date=old.date, version=content.version, release=release.number
            ),
            content,
            carried,
            now,
        )


def render_files(edition: Edition, now: datetime) -> None:
    """A file that is stored is never made again. It prints a checkpoint, and goes under the next."""
    if not edition.files.exists():
        log.extend(now)
        _render_once(edition, now)
    # Asked apart, since a worker may have died between storing the files and logging them.
    if logged.unlogged(edition.files.all()).exists():
        log.extend(now, files=True)


def _render_once(edition: Edition, now: datetime) -> None:
    # The renderer's garbage is collected once the files are stored, and not before.
    with uncollected(), transaction.atomic():
        lock(f"edition:{edition.pk}")
        if edition.files.exists():
            return
        content = stored.decode(edition.content)
        headers, rows = data_table(content.data, content.simulated)
        made = {
            "pdf": _pdf(content),
            "csv": csv_bytes(headers, rows, mark=False),
            "xlsx": workbook(content, headers, rows),
        }
        for extension, data in made.items():
            EditionFile.objects.create(
                edition=edition, extension=extension, file=StoredFile.keep(io.BytesIO(data))
            )
        enqueue("announce-edition", str(edition.pk), now, edition_id=edition.pk)


def store(edition: Edition, content: Content, carried: set[int], now: datetime) -> Edition:
    # A correction is never held back for a font. Its files wait for one, as a failed job.
    if edition.issued_by_id:
        fonts.require(content.encode())
    edition.content, edition.prices, edition.issued_at = content.encode(), sorted(carried), now
    edition.save()
    enqueue("render", str(edition.pk), now, edition_id=edition.pk)
    return edition


def _pdf(content: Content, draft: bool = False) -> bytes:
    return pdf.render(
        "reports/edition_pdf.html", {"content": content, "draft": draft}, content.logo
    )


def data_table(data: list[dict[str, Any]], simulated: bool) -> tuple[list[str], list[list[object]]]:
    """A file can travel far from its page, so simulated prices say so on every row."""
    label = ["simulated"] * simulated
    rows = [[*(_typed(name, row[name]) for name in prices.COLUMNS), *label] for row in data]
    return [*prices.COLUMNS, *["note"] * simulated], rows


def _typed(column: str, text: Any) -> object:
    """So that a spreadsheet can sum the prices and chart them by date."""
    if column == "date":
        return date.fromisoformat(text)
    return Decimal(text) if column in ("value", "low", "high") and text else text
