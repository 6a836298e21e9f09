"""Stop one kind of mail from a link in it, with no login (RFC 8058)."""

from django.core import signing
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.csrf import csrf_exempt

from assessments.access.models import User
from portal.models import Preferences

_SALT = "unsubscribe"


def path_for(user: User, preference: str) -> str:
    token = signing.Signer(salt=_SALT, sep=".").sign(f"{user.pk}-{preference}")
    return reverse("portal:unsubscribe", args=[token])


@csrf_exempt
def page(request: HttpRequest, token: str) -> HttpResponse:
    """Opening it changes nothing, since mail scanners open links. A mail program posts to it."""
    try:
        pk, preference = signing.Signer(salt=_SALT, sep=".").unsign(token).split("-")
    except signing.BadSignature:
        raise Http404 from None
    user, stopped = get_object_or_404(User, pk=pk), request.method == "POST"
    if stopped:
        Preferences.objects.update_or_create(user=user, defaults={preference: False})
    kind = getattr(Preferences, preference).field.verbose_name
    return render(request, "portal/unsubscribe.html", {"kind": kind, "stopped": stopped})
