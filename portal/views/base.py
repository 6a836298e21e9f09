from collections.abc import Callable
from datetime import date
from functools import wraps
from typing import Any

from django import forms
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase

from assessments.access.actors import user_of
from assessments.access.pages import DayInput
from portal.accounts.entitlements import Access

View = Callable[..., HttpResponseBase]


def reader_view(view: View) -> View:
    """The view is given the user's access, after the request."""

    @login_required
    @wraps(view)
    def with_access(request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return view(request, Access(user_of(request)), *args, **kwargs)

    return with_access


def day_field(label: str, required: bool = False) -> forms.DateField:
    def plausible(day: date) -> None:
        if not 1900 <= day.year < 2100:
            raise forms.ValidationError("Give a year from 1900 to 2099.")

    return forms.DateField(label=label, required=required, widget=DayInput, validators=[plausible])


def attachment(content: bytes, name: str, content_type: str = "text/csv") -> HttpResponse:
    return HttpResponse(
        content,
        content_type=content_type,
        headers={"Content-Disposition": f'attachment; filename="{name}"'},
    )
