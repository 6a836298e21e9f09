from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db.models import Count, Min, Q, QuerySet
from django.http import HttpRequest
from django.utils import timezone
from django_otp.plugins.otp_totp import admin as totp_admin
from unfold.admin import StackedInline
from unfold.widgets import UnfoldAdminTextInputWidget

from assessments.access.actors import actor_of
from assessments.access.pages import RoleAdmin, RoleInline, has_role, refusals_shown
from assessments.access.roles import SALES, STAFF, Role
from portal.accounts import admin as _users  # noqa: F401
from portal.accounts import keys, people
from portal.models import ApiKey, Entitlement, Membership, Organisation

# Its pages would show each user's secret.
admin.site.unregister(totp_admin.TOTPDevice)


class SalesAdmin(RoleAdmin):
    viewers, writers = SALES | {Role.AUDITOR}, SALES


class EntitlementInline(RoleInline):
    viewers, writers = SalesAdmin.viewers, SALES
    model = Entitlement
    # As a table, its three drop-downs are too narrow to read.
    template = StackedInline.template
    fields = [("report", "group"), ("market", "everything"), ("starts", "ends"), "trial"]
    autocomplete_fields = ["market"]


class OrganisationForm(forms.ModelForm):
    invite = forms.CharField(
        required=False,
        widget=UnfoldAdminTextInputWidget,
        help_text="Email addresses, separated by commas. Each gets a link to set a password.",
    )

    def clean_invite(self) -> list[str]:
        addresses = self.cleaned_data["invite"].replace(",", " ").split()
        for address in addresses:
            try:
                validate_email(address)
            except ValidationError:
                raise ValidationError(f"{address!r} is not an email address.") from None
        return list(addresses)


@admin.register(Organisation)
class OrganisationAdmin(SalesAdmin):
    form, inlines = OrganisationForm, [EntitlementInline]
    list_display = ["name", "people", "standing"]
    search_fields = ["name"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Organisation]:
        today = timezone.localdate()
        running = Q(entitlements__starts__lte=today) & (
            Q(entitlements__ends=None) | Q(entitlements__ends__gte=today)
        )
        return (
            super()
            .get_queryset(request)
            .annotate(
                people=Count("members", distinct=True),
                running=Count("entitlements", filter=running),
                paid=Count("entitlements", filter=running & Q(entitlements__trial=False)),
                next_end=Min("entitlements__ends", filter=running),
            )
        )

    def people(self, organisation: Any) -> int:
        return int(organisation.people)

    def standing(self, organisation: Any) -> str:
        state = (
            "Subscribed"
            if organisation.paid
            else "On trial"
            if organisation.running
            else "Nothing in force"
        )
        return state + (
            f"; next expiry {organisation.next_end:%-d %b %Y}" if organisation.next_end else ""
        )

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        super().save_related(request, form, formsets, change)
        for address in form.cleaned_data["invite"]:
            with refusals_shown(request):
                people.invite(
                    actor=actor_of(request),
                    organisation=form.instance,
                    email=address,
                    now=timezone.now(),
                )
                messages.success(request, f"{address} is invited.")


@admin.register(Membership)
class MembershipAdmin(SalesAdmin):
    list_display = ["user", "organisation", "user__is_active", "user__last_login"]
    list_select_related = ["user", "organisation"]
    search_fields = ["user__username", "organisation__name"]

    def formfield_for_foreignkey(self, field: Any, request: HttpRequest, **options: Any) -> Any:
        if field.name == "user":
            options["queryset"] = field.related_model.objects.filter(role=Role.SUBSCRIBER)
        return super().formfield_for_foreignkey(field, request, **options)

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return has_role(request, SALES)


@admin.register(ApiKey)
class ApiKeyAdmin(RoleAdmin):
    viewers = SalesAdmin.viewers
    list_display = fields = ["hint", "user", "name", "created_at", "revoked_at"]
    list_select_related = ["user"]
    actions = ["revoke"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[ApiKey]:
        every = super().get_queryset(request)
        return (
            every.exclude(user__role__in=STAFF)
            if has_role(request, frozenset({Role.SALES}))
            else every
        )

    def has_revoke_permission(self, request: HttpRequest) -> bool:
        return has_role(request, SALES)

    @admin.action(description="Revoke the selected keys", permissions=["revoke"])
    def revoke(self, request: HttpRequest, chosen: QuerySet[ApiKey]) -> None:
        for key in chosen:
            keys.revoke(actor=actor_of(request), key=key, now=timezone.now())
