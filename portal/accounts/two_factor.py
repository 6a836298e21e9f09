"""A second factor from an authenticator app. Anyone may add one; staff can be made to."""

from base64 import b32encode

import django_otp
import segno
from django.conf import settings
from django.contrib.auth.decorators import login_required
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.http import urlencode
from django.views.decorators.cache import never_cache
from django_otp.plugins.otp_totp.models import TOTPDevice

from assessments.access.actors import actor_of, user_of
from assessments.access.pages import back
from portal.middleware import Respond

_EXEMPT = ("/two-factor/", "/logout/", "/api/", "/logo.png", "/health/", "/ready/")


def middleware(respond: Respond) -> Respond:
    def guard(request: HttpRequest) -> HttpResponse:
        if not request.path.startswith(_EXEMPT) and _owes_a_code(request):
            return redirect(
                f"{reverse('portal:two-factor')}?{urlencode({'next': request.get_full_path()})}"
            )
        return respond(request)

    return guard


def _owes_a_code(request: HttpRequest) -> bool:
    user = request.user
    if not user.is_authenticated or user.is_verified():  # type: ignore[attr-defined]
        return False
    return bool((settings.REQUIRE_TWO_FACTOR and user.is_staff) or django_otp.user_has_device(user))


@login_required
@never_cache
@transaction.atomic
def verify(request: HttpRequest) -> HttpResponse:
    """Asks for a code, after showing the secret if this user has no device yet."""
    user = user_of(request)
    # Locked, so that guesses sent together are throttled one by one, and a code works only once.
    device = TOTPDevice.objects.select_for_update().filter(user=user).order_by("-confirmed").first()
    device = device or TOTPDevice.objects.create(user=user, name="Authenticator", confirmed=False)
    enrolling = not device.confirmed
    if request.method == "POST" and device.verify_token(
        request.POST.get("code", "").replace(" ", "")
    ):
        if enrolling:
            device.confirmed = True
            device.save()
            actor_of(request).record("added a second factor", f"user:{user.pk}", timezone.now())
        request.session.cycle_key()
        django_otp.login(request, device)
        return back(request, reverse("portal:start"))
    context = {"wrong": request.method == "POST"}
    if enrolling:
        picture = segno.make(device.config_url).svg_data_uri(scale=4)
        context |= {"picture": picture, "secret": b32encode(device.bin_key).decode()}  # type: ignore[dict-item]
    return render(request, "portal/two_factor.html", context)
