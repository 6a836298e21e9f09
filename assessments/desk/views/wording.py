"""Refusals as the desk's pages show them."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.http import HttpRequest

from assessments.access import pages
from assessments.catalogue.wording import by_name
from assessments.core.errors import Refusal


@contextmanager
def refusals_shown(request: HttpRequest) -> Iterator[None]:
    """With each market's name in place of its code."""
    with pages.refusals_shown(request):
        try:
            yield
        except Refusal as refusal:
            refusal.args = (by_name(str(refusal)),)
            raise
