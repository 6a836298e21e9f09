"""The fields of admin forms that subscribers read. Each is checked for names as it is saved."""

from typing import Any

from django.http import HttpRequest
from django.utils import timezone

from assessments.access.actors import actor_of
from assessments.intake.naming import check_public

PUBLIC_FIELDS = {
    "governance.notice": ("title", "body"),
    "catalogue.series": ("name", "notes"),
    "catalogue.version": ("specification",),
    "catalogue.group": ("name",),
    "catalogue.holiday": ("name",),
    "reports.report": ("name",),
}


def check_form(request: HttpRequest, form: Any) -> None:
    row = form.instance
    changed = set(PUBLIC_FIELDS.get(row._meta.label_lower, ())) & set(form.changed_data)
    texts = [form.cleaned_data[name] for name in sorted(changed)]
    check_public(actor_of(request), f"{row._meta.model_name}:{row.pk}", timezone.now(), *texts)
