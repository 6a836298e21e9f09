"""What every staff page shares: the role check, the admin frame, and refusals as messages."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import date
from functools import wraps
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.contrib.admin.options import IncorrectLookupParameters
from django.contrib.admin.widgets import AutocompleteSelect
from django.contrib.postgres.fields import ArrayField
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.paginator import Paginator
from django.db.models import DateField, Model, TextField
from django.http import FileResponse, HttpRequest, HttpResponse, HttpResponseRedirect
from django.http.response import HttpResponseBase
from django.template.response import TemplateResponse
from django.urls import register_converter
from django.utils.functional import cached_property
from django.utils.http import url_has_allowed_host_and_scheme
from unfold import widgets
from unfold.admin import ModelAdmin, TabularInline

from assessments.access.confirmations import Unconfirmed
from assessments.access.models import StoredFile
from assessments.access.roles import DESK, NOBODY, Roles
from assessments.access.storage import Number
from assessments.core.errors import Refusal

View = Callable[..., HttpResponseBase]
# Upper layers' checks on each form that an admin page has saved. A refusal undoes the save.
FORM_CHECKS: list[Callable[[HttpRequest, Any], None]] = []


def has_role(request: HttpRequest, roles: Roles) -> bool:
    return request.user.is_active and getattr(request.user, "role", "") in roles


def staff_view(roles: Roles = DESK) -> Callable[[View], View]:
    def guard(view: View) -> View:
        @wraps(view)
        def checked(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
            if not has_role(request, roles):
                raise PermissionDenied
            return view(request, *args, **kwargs)

        return admin.site.admin_view(checked)

    return guard


def page(request: HttpRequest, template: str, title: str, **context: Any) -> TemplateResponse:
    return TemplateResponse(
        request, template, {**admin.site.each_context(request), "title": title, **context}
    )


@contextmanager
def refusals_shown(request: HttpRequest) -> Iterator[None]:
    try:
        yield
    except Unconfirmed:
        raise
    except Refusal as refusal:
        messages.error(request, str(refusal))


def valid(form: forms.BaseForm) -> dict[str, Any]:
    """A form's values, or a refusal that names its faults."""
    if form.is_valid():
        return form.cleaned_data
    raise Refusal(
        " ".join(
            f"{form[name].label}: {errors[0]}" if name in form.fields else str(errors[0])
            for name, errors in form.errors.items()
        )
    )


def back(request: HttpRequest, otherwise: str) -> HttpResponse:
    target = request.POST.get("next", "")
    safe = url_has_allowed_host_and_scheme(target, allowed_hosts=None)
    return HttpResponseRedirect(target if safe else otherwise)


def download(file: StoredFile, name: str, content_type: str = "") -> FileResponse:
    """Always an attachment, so that nothing uploaded can run as one of our pages."""
    return FileResponse(
        file.open(),
        as_attachment=True,
        filename=" ".join(name.split()),
        content_type=content_type or "application/octet-stream",
    )


class DayConverter:
    # Wider than the days that it takes, so that the first and last can link to their neighbours.
    regex = r"(?:1[89]|2[01])\d\d-\d\d-\d\d"

    def to_python(self, value: str) -> date:
        if not 1900 <= (day := date.fromisoformat(value)).year < 2100:
            raise ValueError(value)
        return day

    def to_url(self, value: date | str) -> str:
        return str(value)


register_converter(DayConverter, "day")


class DayInput(forms.DateInput):
    input_type = "date"

    def __init__(self, attrs: dict[str, Any] | None = None) -> None:
        super().__init__(attrs, format="%Y-%m-%d")


def _unpadded(figure: str) -> str:
    return figure.rstrip("0").removesuffix(".") if "." in figure else figure


class Autocomplete(AutocompleteSelect):
    def optgroups(self, name: str, value: Any, attr: Any = None) -> Any:
        """To draw a form again Django looks up what was sent, even if it is no id."""
        readable = []
        for each in value:
            with suppress(ValidationError):
                self.field.to_python(each)
                readable.append(each)
        return super().optgroups(name, readable, attr)


class ByRole:
    """Admin permissions by role, and plain widgets. Nothing is deleted unless a subclass says so."""

    model: Any
    autocomplete_fields: Any
    viewers: Roles = DESK
    writers: Roles = NOBODY

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.figures = {f.name: f for f in self.model._meta.fields if isinstance(f, Number)}
        # Left alone, a page that cannot be edited pads every figure to 18 places.
        self.readonly_preprocess_fields = dict.fromkeys(self.figures, _unpadded)

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **options: Any) -> Any:
        if type(db_field) is DateField:
            # The browser's own picker, since a typed 03/04 is March to some and April to others.
            options["widget"] = DayInput({"class": " ".join(widgets.INPUT_CLASSES)})
        elif isinstance(db_field, ArrayField):
            options["widget"] = widgets.UnfoldAdminTextInputWidget
        elif isinstance(db_field, TextField):
            options["widget"] = widgets.UnfoldAdminTextareaWidget({"rows": 4})
        elif db_field.many_to_one and db_field.name in self.autocomplete_fields:
            options["widget"] = Autocomplete(db_field, admin.site)
        return super().formfield_for_dbfield(db_field, request, **options)  # type: ignore[misc]

    def has_module_permission(self, request: HttpRequest) -> bool:
        return has_role(request, self.viewers)

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return has_role(request, self.viewers)

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return has_role(request, self.writers)

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return has_role(request, self.writers)

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


class CappedPaginator(Paginator):
    """Counting millions of rows takes seconds, so a list counts no further than this."""

    MOST = 20_000

    @cached_property
    def count(self) -> int:
        return int(self.object_list.order_by()[: self.MOST].count())  # type: ignore[attr-defined]


def _as_stored(field: Number) -> Callable[[Model], str | None]:
    """Left alone, a list pads every figure to 18 places."""

    @admin.display(description=field.verbose_name, ordering=field.name)
    def figure(row: Model) -> str | None:
        value = getattr(row, field.name)
        return None if value is None else f"{value:,f}"

    figure.__name__ = field.name
    return figure


class RoleAdmin(ByRole, ModelAdmin):
    paginator: Any = CappedPaginator
    compressed_fields = True
    list_per_page = 50
    show_full_result_count = False
    # Said above the list and the form: what these records are, and where one is begun.
    lead = ""
    list_before_template = change_form_outer_before_template = "staff/lead.html"

    def lookup_allowed(self, lookup: str, value: Any, request: Any = None) -> bool:
        # Django makes dates of these unchecked, and overflows.
        if lookup.endswith(("__year", "__iso_year", "__month", "__day")) and not (
            str(value).isdecimal() and 0 < int(value) < 9000
        ):
            raise IncorrectLookupParameters(lookup)
        return bool(super().lookup_allowed(lookup, value, request))

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        initial: dict[str, Any] = super().get_changeform_initial_data(request)
        for field in self.model._meta.fields:
            if field.is_relation and field.name in initial:
                try:
                    field.to_python(initial[field.name])
                except ValidationError:
                    del initial[field.name]
        return initial

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        super().save_related(request, form, formsets, change)
        for each in (form, *(row for formset in formsets for row in formset.forms)):
            for check in FORM_CHECKS:
                check(request, each)

    def get_list_display(self, request: HttpRequest) -> list[Any]:
        names = super().get_list_display(request)
        return [_as_stored(self.figures[name]) if name in self.figures else name for name in names]


class RoleInline(ByRole, TabularInline):
    model: type[Model]
    extra = 0

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self.has_change_permission(request, obj)
