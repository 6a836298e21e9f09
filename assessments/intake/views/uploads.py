"""Upload, preview and confirm a file."""

import re

from django.core.exceptions import PermissionDenied
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone

from assessments.access.actors import actor_of
from assessments.access.pages import download, has_role, page, refusals_shown, staff_view, valid
from assessments.catalogue.markets import catalogue
from assessments.intake.forms import OptionsForm, UploadForm
from assessments.intake.imports import previews, service
from assessments.intake.imports.plans import Options
from assessments.intake.imports.progress import percent_done
from assessments.intake.imports.resource import SheetResource
from assessments.intake.imports.widgets import Figure
from assessments.intake.models import Attachment, Company, Upload
from assessments.intake.writing import XLSX_TYPE, csv_bytes, xlsx_bytes
from assessments.jobs.models import Job


def _resource(request: HttpRequest, kind: str) -> type[SheetResource]:
    resource = service.resources().get(kind)
    if resource is None:
        raise Http404
    if not has_role(request, resource.importers):
        raise PermissionDenied
    return resource


@staff_view()
def start(request: HttpRequest, kind: str) -> HttpResponse:
    resource = _resource(request, kind)
    form = UploadForm(request.POST or None, request.FILES or None)
    if form.is_valid():
        with refusals_shown(request):
            name, data = form.content()
            options = Options(sender=form.cleaned_data["sender"])
            made = previews.start(
                actor=actor_of(request),
                kind=kind,
                name=name,
                data=data,
                options=options,
                now=timezone.now(),
            )
            return redirect("intake:upload", made.pk)
    return page(
        request,
        "intake/import.html",
        f"Import {resource.title.lower()}",
        form=form,
        resource=resource(),
        kinds=service.resources().items(),
        companies=Company.objects.values_list("name", flat=True),
    )


@staff_view()
def template(request: HttpRequest, kind: str, extension: str) -> HttpResponse:
    return template_file(_resource(request, kind)(), extension)


def template_file(resource: SheetResource, extension: str) -> HttpResponse:
    """Headers only: a row of examples left in by mistake would be imported."""
    headers = resource.get_export_headers()
    if extension not in ("csv", "xlsx"):
        raise Http404
    is_csv = extension == "csv"
    return HttpResponse(
        csv_bytes(headers, []) if is_csv else xlsx_bytes(headers, [], resource.file_kind),
        content_type="text/csv" if is_csv else XLSX_TYPE,
        headers={"Content-Disposition": f'attachment; filename="{resource.file_kind}.{extension}"'},
    )


@staff_view()
def preview(request: HttpRequest, pk: int) -> HttpResponse:
    upload = get_object_or_404(Upload, pk=pk)
    options, summary = previews.options_of(upload), upload.summary
    resource = service.resources()[upload.kind]
    form = OptionsForm(
        request.POST or None,
        initial=upload.options,
        sheets=summary.get("sheets", []),
        resource=resource,
    )
    if request.method == "POST":
        actor, now = actor_of(request), timezone.now()
        turn = int(request.POST["turn"]) if request.POST.get("turn", "").isdecimal() else -1
        with refusals_shown(request):
            if "confirm" in request.POST:
                previews.confirm(
                    actor=actor, upload=upload, turn=turn, amend="amend" in request.POST, now=now
                )
            else:
                options = _options_from(request, form, upload)
                previews.recheck(actor=actor, upload=upload, options=options, turn=turn, now=now)
                if form.cleaned_data["remember"]:
                    previews.save_mapping(actor=actor, kind=upload.kind, options=options)
        return redirect("intake:upload", pk)
    examples = summary.get("examples", {})
    return page(
        request,
        "intake/preview.html",
        f"{resource.title}: {upload.name}",
        upload=upload,
        summary=summary,
        form=form,
        percent=percent_done(upload),
        markets=_market_names(upload),
        mine=upload.uploaded_by == request.user and upload.state != Upload.State.DONE,
        failed_job=Job.objects.filter(
            kind="import", key=f"{pk}.{upload.turn}", state="failed"
        ).first(),
        headings=[
            (title, taken, examples.get(title, "")) for title, taken in summary.get("headings", [])
        ],
        columns=list(resource.fields),
        figures=[name for name, each in resource.fields.items() if isinstance(each.widget, Figure)],
        series=catalogue().markets,
        unknown=[
            (name, options.new_companies.get(name, ""))
            for name in summary.get("unknown_companies", [])
        ],
        company_types=Company.Type.values,
        companies=Company.objects.values_list("name", flat=True),
    )


def _market_names(upload: Upload) -> list[tuple[str, str, list[str]]]:
    """Each name that needs or has a choice: the code chosen, and those that it may stand for."""
    chosen = previews.options_of(upload).names
    offered = {name: list[str]() for name in chosen} | dict(
        upload.summary.get("unknown_markets", [])
    )
    return [(name, chosen.get(name, ""), codes) for name, codes in offered.items()]


def _options_from(request: HttpRequest, form: OptionsForm, upload: Upload) -> Options:
    values = {name: value for name, value in valid(form).items() if name != "remember"}
    earlier = previews.options_of(upload)
    mapping = dict(earlier.mapping)
    fields = service.resources()[upload.kind].fields
    headings = [
        (title, taken, request.POST.get(f"heading-{number}", taken).strip())
        for number, (title, taken) in enumerate(upload.summary.get("headings", []))
    ]
    # Once a mapping names a series, no other is read; so it must name those found unaided too.
    names_series = any(chosen not in ("", taken, *fields) for _, taken, chosen in headings)
    for title, taken, chosen in headings:
        if chosen != taken or (names_series and chosen not in ("", *fields)):
            lettered = re.fullmatch(r"column ([A-Z]{1,3})(?:: .*)?", title)
            mapping[lettered[1] if lettered else title] = chosen
    wanted = {
        name: request.POST.get(f"company-{number}", "")
        for number, name in enumerate(upload.summary.get("unknown_companies", []))
    }
    adding = {
        name: kind
        for name, kind in (earlier.new_companies | wanted).items()
        if kind in Company.Type.values
    }
    names = {
        name: code
        for number, (name, chosen, _) in enumerate(_market_names(upload))
        if (code := request.POST.get(f"market-{number}", chosen).strip())
    }
    return Options(**values, names=names, mapping=mapping, new_companies=adding)


@staff_view()
def original(request: HttpRequest, pk: int) -> FileResponse:
    upload = get_object_or_404(Upload, pk=pk)
    return download(upload.file, upload.name)


@staff_view()
def problems(request: HttpRequest, pk: int) -> FileResponse:
    upload = get_object_or_404(Upload, pk=pk)
    if upload.problem_list is None:
        raise Http404
    return download(upload.problem_list, "bad-rows.csv", "text/csv")


@staff_view()
def attachment(request: HttpRequest, pk: int) -> FileResponse:
    found = get_object_or_404(Attachment, pk=pk)
    return download(found.file, found.name)
