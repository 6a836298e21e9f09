"""Logging in, passwords, and a user's own account page."""

from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth import views as auth
from django.contrib.auth.decorators import login_required
from django.contrib.messages.views import SuccessMessageMixin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse_lazy
from django.utils import timezone
from django_otp import user_has_device

from assessments.access.actors import Actor, actor_of, user_of
from assessments.access.models import User
from assessments.access.roles import STAFF, Role
from portal.accounts import entitlements, keys, people
from portal.limits import limit_form
from portal.models import Preferences

login = auth.LoginView.as_view(template_name="portal/login.html")
logout = auth.LogoutView.as_view()


class SetPassword(SuccessMessageMixin, auth.PasswordResetConfirmView):
    template_name, success_url = "portal/password.html", reverse_lazy("portal:login")
    success_message = "Your password is set. Log in with it."

    def form_valid(self, form: Any) -> HttpResponse:
        response = super().form_valid(form)
        people.note_new_password(Actor(form.user, "web"), form.user, "from a link", timezone.now())
        return response


class ChangePassword(SuccessMessageMixin, auth.PasswordChangeView):
    template_name, success_url = "portal/password.html", reverse_lazy("portal:account")
    success_message, extra_context = "Your password is changed.", {"validlink": True}

    def form_valid(self, form: Any) -> HttpResponse:
        response, how = super().form_valid(form), "by giving the old one"
        people.note_new_password(actor_of(self.request), form.user, how, timezone.now())
        return response


set_password, change_password = SetPassword.as_view(), ChangePassword.as_view()


@login_required
def start(request: HttpRequest) -> HttpResponse:
    role = user_of(request).role
    return redirect(
        "admin:index"
        if role in STAFF
        else "portal:submit"
        if role == Role.CONTRIBUTOR
        else "portal:board"
    )


class ForgottenForm(forms.Form):
    email = forms.EmailField()


def forgotten(request: HttpRequest) -> HttpResponse:
    """The reply is the same whether or not the address is known."""
    limit_form(request, "forgotten", 5)
    form = ForgottenForm(request.POST or None)
    if form.is_valid():
        for user in User.objects.filter(email__iexact=form.cleaned_data["email"], is_active=True):
            people.send_password_link(user, "Set a new password", timezone.now())
        messages.success(request, "If that address has an account, a link is on its way.")
        return redirect("portal:login")
    return render(request, "portal/forgotten.html", {"form": form})


class PreferencesForm(forms.ModelForm):
    class Meta:
        model = Preferences
        fields = ["editions", "corrections", "alerts", "notices"]


@login_required
def account(request: HttpRequest) -> HttpResponse:
    user, now, step = user_of(request), timezone.now(), request.POST.get("do")
    chosen = request.POST["id"] if request.POST.get("id", "").isdecimal() else 0
    mine = Preferences.objects.filter(user=user).first() or Preferences(user=user)
    form = PreferencesForm(request.POST if step == "preferences" else None, instance=mine)
    context: dict[str, Any] = {}
    if step == "new-key":
        limit_form(request, "key", 20)
        context["new_key"] = keys.create(
            actor=actor_of(request), user=user, name=request.POST.get("name", ""), now=now
        )
    elif step:
        if step == "revoke":
            keys.revoke(
                actor=actor_of(request), key=get_object_or_404(user.api_keys, pk=chosen), now=now
            )
        elif step == "remove-alert":
            user.alerts.filter(pk=chosen).delete()
        elif form.is_valid():
            form.save()
        messages.success(request, "Saved.")
        return redirect("portal:account")
    context |= {
        "form": form,
        "keys": user.api_keys.filter(revoked_at=None),
        "alerts": user.alerts.select_related("series").order_by("-id"),
        "entitlements": entitlements.in_force(user, timezone.localdate()).select_related(
            "report", "group", "market"
        ),
        "has_second_factor": user_has_device(user),
    }
    response = render(request, "portal/account.html", context)
    response["Cache-Control"] = "no-store"
    return response
