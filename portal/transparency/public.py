"""What anyone may have of the log, with no login. None of it gives away a price."""

from collections.abc import Callable
from functools import wraps

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils import timezone
from django.views.decorators.http import require_safe

from assessments.core.errors import Refusal
from assessments.proofs import proving
from assessments.proofs.models import Key

View = Callable[[HttpRequest], HttpResponse]
TEXT = "text/plain; charset=utf-8"


def _for_programs(view: View) -> View:
    @require_safe
    @wraps(view)
    def answer(request: HttpRequest) -> HttpResponse:
        try:
            return view(request)
        except Refusal as refusal:
            is_early = isinstance(refusal, proving.NotYetSigned)
            return JsonResponse({"detail": str(refusal)}, status=409 if is_early else 400)

    return answer


@_for_programs
def key(request: HttpRequest) -> HttpResponse:
    proving.newest(timezone.now())
    return HttpResponse(f"{Key.objects.last()}\n", content_type=TEXT)


@_for_programs
def checkpoint(request: HttpRequest) -> HttpResponse:
    return HttpResponse(proving.newest(timezone.now()).note, content_type=TEXT)


@_for_programs
def consistency(request: HttpRequest) -> HttpResponse:
    size = proving.newest(timezone.now()).size
    asked = (request.GET.get("from", ""), request.GET.get("to") or str(size))
    if not all(each.isascii() and each.isdecimal() and len(each) < 19 for each in asked):
        raise Refusal("Give from and to: the sizes of two checkpoints, on their second lines.")
    old, new = map(int, asked)
    if max(old, new) > size:
        raise Refusal(
            f"The log has {size} leaves. If you hold a checkpoint with more, the log has forked."
        )
    if old > new:
        raise Refusal("from is the smaller size, and to the larger.")
    return JsonResponse({"from": old, "to": new, "path": proving.consistency(old, new)})
