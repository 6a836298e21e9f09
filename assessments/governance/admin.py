from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.html import escape, format_html

from assessments.access.actors import actor_of, user_of
from assessments.access.pages import RoleAdmin, has_role
from assessments.access.roles import EDITORS, MANAGERS, OVERSIGHT, REPORTERS, STAFF, Role
from assessments.catalogue.markets import catalogue
from assessments.governance import forms, models, notices, oversight
from assessments.jobs.mail import addresses_of, send_once


class CaseAdmin(RoleAdmin):
    """A list of cases, each of which has a page of its own."""

    list_filter = ["state"]

    def change_view(
        self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any
    ) -> HttpResponse:
        return redirect(
            f"governance:{self.opts.model_name}", int(object_id) if object_id.isdecimal() else 0
        )


@admin.register(models.Correction)
class CorrectionAdmin(CaseAdmin):
    lead = "To propose one, open the price under Published prices."
    list_display = [
        "id",
        "target",
        "way",
        "cause",
        "state",
        "proposed_by",
        "proposed_at",
        "decided_by",
    ]
    list_display_links = ["id", "target"]
    list_select_related = ["price__series", "proposed_by", "decided_by"]


@admin.register(models.Consultation)
class ConsultationAdmin(CaseAdmin):
    writers = EDITORS
    list_display = ["title", "series", "kind", "state", "deadline", "effective_date"]
    list_select_related = ["series"]

    def add_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return redirect("governance:proposal")


@admin.register(models.Complaint)
class ComplaintAdmin(CaseAdmin):
    viewers = OVERSIGHT
    lead = "Subscribers lodge these in the portal. A manager assigns each an investigator."
    list_display = ["__str__", "complainant", "series", "date", "state", "due_date", "investigator"]
    list_select_related = ["complainant", "series", "investigator"]


class WrittenOnce(RoleAdmin):
    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


@admin.register(models.Notice)
class NoticeAdmin(WrittenOnce):
    writers = EDITORS
    lead = "Saving a notice sends it to subscribers at once, and it cannot be changed."
    list_display = ["title", "kind", "published_at"]

    def save_model(self, request: HttpRequest, obj: models.Notice, form: Any, change: bool) -> None:
        obj.pk = notices.issue(obj.kind, obj.title, obj.body, timezone.now()).pk
        actor_of(request).record(
            "published a notice", f"notice:{obj.pk}", timezone.now(), obj.title
        )


class RegisterAdmin(WrittenOnce):
    """People see their own entries; editors and auditors see all."""

    writers = REPORTERS
    list_select_related: Any = ["recorded_by"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        every = super().get_queryset(request)
        return every if has_role(request, OVERSIGHT) else every.filter(recorded_by=request.user)

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return ["recorded_by", "recorded_at"] if obj else []

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        if not change:
            obj.recorded_by = user_of(request)
        obj.save()

    def tell_managers(self, entry: Any, subject: str) -> None:
        path = reverse(f"admin:governance_{self.opts.model_name}_change", args=[entry.pk])
        send_once(
            f"{self.opts.model_name}:{entry.pk}",
            addresses_of(MANAGERS),
            subject,
            "",
            timezone.now(),
            path,
        )


@admin.register(models.Escalation)
class EscalationAdmin(RegisterAdmin):
    lead = "Each begins with Escalate, beside the input on its worksheet."
    form = forms.EscalationForm
    list_display = ["input", "recorded_by", "recorded_at", "to_manager", "outcome"]
    list_select_related = ["input", "recorded_by"]

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return has_role(request, EDITORS) and not (obj and obj.outcome)

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return ["about", "concern", *super().get_readonly_fields(request, obj)] if obj else []

    def get_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        fields = ["concern", "contact", "to_manager", "outcome"]
        return ["about", *fields, "recorded_by", "recorded_at"] if obj else ["input", *fields]

    def add_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if self.has_add_permission(request) and "input" not in {*request.GET, *request.POST}:
            self.message_user(request, "Open the input's worksheet, and press Escalate beside it.")
            return redirect("admin:index")
        return super().add_view(request, *args, **kwargs)

    @admin.display(description="Input")
    def about(self, escalation: models.Escalation) -> str:
        item, words = escalation.input, '<a class="text-link" href="{}">{}</a> from {}, in {}'
        link = reverse("desk:input", args=[item.pk])
        return format_html(words, link, item, item.source, item.market)

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        if obj.to_manager:
            self.tell_managers(obj, f"An input is escalated in {obj.input.market}")


@admin.register(models.Influence)
class InfluenceAdmin(RegisterAdmin):
    lead = "The managers are told of each entry, and it cannot be changed."
    form = forms.PastDayForm
    autocomplete_fields = ["company", "market"]
    list_display = ["day", "company", "market", "recorded_by"]
    list_select_related = ["company", "market", "recorded_by"]

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        self.tell_managers(obj, "An attempt to influence a price is logged")


@admin.register(models.Gift)
class GiftAdmin(RegisterAdmin):
    viewers, writers = STAFF, STAFF - {Role.AUDITOR}
    lead = "Declare each gift or hospitality that you are offered. An entry cannot be changed."
    form = forms.GiftForm
    list_display = ["day", "recorded_by", "giver", "description", "worth", "accepted"]


@admin.register(models.Attestation)
class AttestationAdmin(RegisterAdmin):
    form = forms.AttestationForm
    list_display = ["recorded_by", "recorded_at"]


@admin.register(models.Review)
class ReviewAdmin(RegisterAdmin):
    viewers, writers = OVERSIGHT, EDITORS
    lead = "Oversight lists those that are due. Each is kept with the year's liquidity figures."
    autocomplete_fields = ["market"]
    list_display = ["market", "recorded_at", "recorded_by"]
    list_select_related = ["market", "recorded_by"]

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return [*super().get_readonly_fields(request, obj), *(["figures"] if obj else [])]

    def get_form(
        self, request: HttpRequest, obj: Any = None, change: bool = False, **options: Any
    ) -> Any:
        form, asked = (
            super().get_form(request, obj, change, **options),
            request.GET.get("market", ""),
        )
        if obj is None and asked.isdecimal() and (market := catalogue().by_id.get(int(asked))):
            form.base_fields["market"].help_text = escape(
                oversight.liquidity(market, timezone.now())
            )
        return form

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        obj.figures = oversight.liquidity(catalogue().by_id[obj.market_id], timezone.now())
        super().save_model(request, obj, form, change)


@admin.register(models.Verification)
class VerificationAdmin(RoleAdmin):
    viewers = OVERSIGHT
    list_display = ["ran_at", "prices", "differences"]
