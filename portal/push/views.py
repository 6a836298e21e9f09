"""A subscriber's pages for delivery."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.cache import never_cache

from assessments.access.actors import actor_of
from assessments.core.errors import Refusal
from portal.accounts.entitlements import Access
from portal.limits import limit_form
from portal.push import attachments, destinations, forms, outbox, sftp, vault
from portal.push.models import Attachments, Attempt, Destination
from portal.views.base import reader_view

_STEPS = {
    "test": (destinations.send_test, "A test is on its way. Reload to see it in the log."),
    "pause": (destinations.pause, "Paused. What it misses is kept for it."),
    "resume": (destinations.resume, "What is waiting is on its way."),
}


def _own(request: HttpRequest, pk: int) -> Destination:
    return get_object_or_404(destinations.owner(actor_of(request)).destinations, pk=pk)


@reader_view
def overview(request: HttpRequest, access: Access) -> HttpResponse:
    user = destinations.owner(actor_of(request))
    form = forms.AttachmentsForm(
        request.POST or None, initial=dict.fromkeys(attachments.wanted_by(user), True)
    )
    if form.is_valid():
        chosen = [extension for extension, wanted in form.cleaned_data.items() if wanted]
        Attachments.objects.update_or_create(user=user, defaults={"extensions": chosen})
        messages.success(request, "Saved.")
        return redirect("portal:delivery")
    context = {"destinations": user.destinations.all(), "form": form}
    return render(request, "push/overview.html", context)


@never_cache
@reader_view
def edit(request: HttpRequest, access: Access, pk: int = 0, kind: str = "") -> HttpResponse:
    actor, now = actor_of(request), timezone.now()
    destinations.owner(actor)
    limit_form(request, "destination", 60)
    chosen = _own(request, pk) if not kind else Destination(kind=kind)
    kind_of_form = forms.WebhookForm if chosen.is_webhook else forms.SftpForm
    form = kind_of_form(request.POST or None, instance=chosen)
    if form.is_valid():
        secret = destinations.save(
            actor=actor, destination=form.destination(now), secrets=form.secrets, now=now
        )
        if secret:
            return render(request, "push/secret.html", {"destination": chosen, "secret": secret})
        messages.success(request, "Saved. Send a test to try it.")
        return redirect("portal:destination", chosen.pk)
    return render(request, "push/edit.html", {"form": form, "destination": chosen})


@never_cache
@reader_view
def destination(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    chosen, step = _own(request, pk), request.POST.get("do", "")
    limit_form(request, "delivery", 120)
    replay = forms.ReplayForm(request.POST if step == "replay" else None)
    resend = forms.ResendForm(request.POST if step == "resend" else None)
    which: dict[str, Any] = {
        "actor": actor_of(request),
        "destination": chosen,
        "now": timezone.now(),
    }
    if step == "renew":
        context = {
            "destination": chosen,
            "secret": destinations.renew_secret(**which),
            "renewed": True,
        }
        return render(request, "push/secret.html", context)
    if step == "remove":
        destinations.remove(**which)
        messages.success(request, f"{chosen} is removed.")
        return redirect("portal:delivery")
    try:
        if done := _carry_out(step, request.POST.get("id", ""), which, replay, resend):
            messages.success(request, done)
            return redirect("portal:destination", pk)
    except Refusal as refusal:
        messages.error(request, str(refusal))
    log = Attempt.objects.filter(message__destination=chosen).select_related(
        "message__edition__report"
    )
    waiting = chosen.messages.filter(state=outbox.WAITING).order_by("id")
    shown = {
        "destination": chosen,
        "lapsed_on": access.prices_lapsed_on,
        "waiting": waiting.select_related("edition__report")[:10],
        "waiting_count": waiting.count(),
        "page": Paginator(log.defer("message__edition__content"), 30).get_page(
            request.GET.get("page")
        ),
        "replay": replay,
        "resend": resend,
    }
    return render(request, "push/destination.html", shown | _public_keys(chosen))


def _carry_out(
    step: str,
    message_id: str,
    which: dict[str, Any],
    replay: forms.ReplayForm,
    resend: forms.ResendForm,
) -> str:
    """Returns what to tell the owner, if anything was done."""
    if step in _STEPS:
        service, done = _STEPS[step]
        service(**which)
        return done
    if step == "skip" and message_id.isdecimal():
        destinations.skip(**which, message_id=int(message_id))
        return "Skipped."
    if replay.is_valid():
        destinations.replay(**which, **replay.cleaned_data)
        return "The prices after that cursor will be sent again."
    if resend.is_valid():
        count = destinations.resend_files(**which, **resend.cleaned_data)
        return f"{count} will be sent again." if count else "There is nothing from that day on."
    return ""


def _public_keys(chosen: Destination) -> dict[str, Any]:
    if chosen.is_webhook:
        return {}
    secrets = vault.secrets_of(chosen)
    return {
        "fingerprint": sftp.read_host_key(chosen.host_key).fingerprint,
        "login_key": secrets and not secrets.password and sftp.written(sftp.login_key(secrets)),
    }
