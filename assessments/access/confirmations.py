"""A step that is hard to take back stops, says what it would do, and waits for a yes."""

import hashlib
from collections.abc import Iterable

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme

from assessments.core.errors import Refusal


class Unconfirmed(Refusal):
    """A page shows it as a question, and sends the same form again with its token.

    `items` are what the yes covers. `texts` are the user's own words, which they may change instead.
    """

    def __init__(
        self,
        kind: str,
        question: str,
        items: Iterable[str],
        yes: str,
        *,
        texts: Iterable[str] = (),
        hint: str = "",
    ) -> None:
        self.kind, self.question, self.items, self.yes = kind, question, list(items), yes
        self.texts = {_squeezed(text) for text in texts} - {""}
        super().__init__(f"{question} {'; '.join(self.items)}. {hint}".strip())

    @property
    def token(self) -> str:
        return f"{self.kind}:{hashlib.sha256(repr(self.items).encode()).hexdigest()[:20]}"

    def unless(self, confirmed: frozenset[str]) -> None:
        """A command's flag confirms a whole kind, and a page only what it listed."""
        if not {self.kind, self.token} & confirmed:
            raise self


def confirmation_page(request: HttpRequest, asked: Unconfirmed) -> HttpResponse:
    from django.contrib import admin

    sent = [(name, value) for name, values in request.POST.lists() for value in values]
    sent = [(name, value) for name, value in sent if name != "csrfmiddlewaretoken"]
    came_from = request.headers.get("Referer", "")
    is_ours = url_has_allowed_host_and_scheme(came_from, allowed_hosts={request.get_host()})
    context = {
        **admin.site.each_context(request),
        "title": "Check before you go on",
        "asked": asked,
        "hidden": [(name, value) for name, value in sent if _squeezed(value) not in asked.texts],
        "editable": [
            (name, name.rpartition("-")[2].replace("_", " ").capitalize(), value)
            for name, value in sent
            if _squeezed(value) in asked.texts
        ],
        "cancel": came_from if is_ours else reverse("admin:index"),
    }
    return render(request, "staff/confirm.html", context)


def _squeezed(text: str) -> str:
    return " ".join(text.split())
