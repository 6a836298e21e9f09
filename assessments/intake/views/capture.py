"""Paste market talk, and confirm what it proposes."""

from dataclasses import dataclass, field
from datetime import date, datetime

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import timezone

from assessments.access.actors import actor_of
from assessments.access.pages import DayInput, page, refusals_shown, staff_view
from assessments.access.roles import REPORTERS
from assessments.catalogue.markets import catalogue
from assessments.catalogue.wording import by_name
from assessments.core.money import plain
from assessments.core.names import folded
from assessments.intake.capture import archive, service
from assessments.intake.capture.proposals import Proposal
from assessments.intake.capture.reader import MAX_CHARACTERS, Reading
from assessments.intake.capture.tokens import VERBS
from assessments.intake.models import Contact, Extract, Message
from assessments.intake.views.entry import suggestions, url_of

# With its fields, each takes a dozen of the thousand values that a request may carry.
MOST_PROPOSALS = 60
_LISTS = {"market": "markets", "source": "companies", "buyer": "companies", "seller": "companies"}
_SHOWN = ("market", "source", "price", "volume", "delivery", "time", "buyer", "seller")


class PasteForm(forms.Form):
    text = forms.CharField(
        label="A line, a conversation or a mail",
        max_length=MAX_CHARACTERS,
        widget=forms.Textarea({"rows": 5}),
    )
    source = forms.CharField(
        required=False,
        widget=forms.TextInput({"list": "companies", "autocomplete": "off"}),
        help_text="Unless a speaker is a company or a contact.",
    )
    day = forms.DateField(label="Heard on", widget=DayInput())

    def clean_day(self) -> date:
        if not 1900 <= (day := self.cleaned_data["day"]).year < 2100:
            raise forms.ValidationError("Give a day such as 2024-03-15.")
        return date(day.year, day.month, day.day)


@dataclass
class Card:
    key: str
    made: Proposal
    fields: dict[str, str]
    ticked: bool = True
    recorded: list[tuple[str, str]] = field(default_factory=list)
    errors: dict[str, str] = field(default_factory=dict)

    @property
    def prefix(self) -> str:
        return self.key[:12]

    @property
    def boxes(self) -> list[tuple[str, str, str, str]]:
        """Each one's name, value, list of suggestions and error."""
        return [(x, self.fields[x], _LISTS.get(x, ""), self.errors.get(x, "")) for x in _SHOWN]

    @property
    def other_errors(self) -> list[str]:
        shown = ("kind", *_SHOWN)
        return [f"{name}: {text}" for name, text in self.errors.items() if name not in shown]


@staff_view(REPORTERS)
def paste(request: HttpRequest) -> HttpResponse:
    now = timezone.now()
    today = catalogue().today(now)
    form = PasteForm(request.POST or None, initial={"day": today, **request.GET.dict()})
    cards: list[Card] = []
    reading, earlier = Reading(), None
    with refusals_shown(request):
        if form.is_valid():
            text, day, source = (form.cleaned_data[name] for name in ("text", "day", "source"))
            reading = service.read(text, day, source)
            earlier = Message.objects.filter(digest=archive.digest_of(text)).exclude(day=day).last()
            cards = _cards(reading.proposals, day, source, ticked=earlier is None)
            if "record" in request.POST:
                return _record(request, text, day, cards, now)
    if not cards:
        form.fields["text"].widget.attrs["autofocus"] = True
    return page(
        request,
        "intake/paste.html",
        "Paste a message",
        form=form,
        cards=cards,
        more=len(cards) < len(reading.proposals),
        passed_over=reading.passed_over,
        earlier=earlier,
        today=today,
        kinds=VERBS,
        recent=Message.objects.select_related("recorded_by").order_by("-pk")[:10],
        **suggestions(),
    )


def _cards(proposals: list[Proposal], day: date, source: str, ticked: bool) -> list[Card]:
    """Those that are recorded already, and as many of the rest as one page can send."""
    speakers, keys = _speakers(), archive.keys_of(proposals, day)
    extracts = list(Extract.objects.filter(key__in=keys).select_related("input", "source"))
    cards: list[Card] = []
    for key, made in zip(keys, proposals, strict=True):
        named = speakers.get(folded(made.speaker)) or speakers.get(folded(source), source)
        card = Card(key, made, _fields(made, named), ticked)
        card.recorded = [
            (each.input.reference, url_of(each.input.kind, each.input_id))
            for each in extracts
            if each.key == key and named in ("", each.source.name)
        ]
        if card.recorded or sum(not each.recorded for each in cards) < MOST_PROPOSALS:
            cards.append(card)
    return cards


def _speakers() -> dict[str, str]:
    """The company that each name stands for, if it stands for only one."""
    found: dict[str, str] = {}
    for name, company in Contact.objects.values_list("name", "company__name"):
        found[folded(name)] = company if found.get(folded(name), company) == company else ""
    return found | {folded(each): name for each, name in service.company_names().items()}


def _fields(made: Proposal, source: str) -> dict[str, str]:
    return {
        "kind": made.kind or "",
        "market": made.market.name if made.market else "",
        "source": source,
        "price": "" if made.price is None else f"{made.price:f}",
        "volume": plain(made.volume) if made.volume else "",
        "delivery": made.delivery.label if made.delivery else "",
        "time": "" if made.earlier else made.time,
        "buyer": made.buyer,
        "seller": made.seller,
        "basis": made.basis,
        "deal_kind": made.deal_kind,
        "verified": "no" if made.hearsay else "yes",
    }


def _record(
    request: HttpRequest, text: str, day: date, cards: list[Card], now: datetime
) -> HttpResponse:
    for card in cards:
        card.ticked = card.prefix in request.POST.getlist("confirm") and not card.recorded
        typed = {x: request.POST.get(f"{card.prefix}-{x}", "").strip() for x in ("kind", *_SHOWN)}
        if card.made.market and typed["market"] != card.fields["market"]:
            # These were read for the market that was proposed.
            card.fields |= {"basis": "", "deal_kind": ""}
        card.fields |= typed
    chosen = [card for card in cards if card.ticked]
    try:
        if undated := [card for card in chosen if card.made.earlier and not card.fields["time"]]:
            raise archive.Faults({card.key: {"time": "give its date and time"} for card in undated})
        confirmed = [archive.Confirmed(card.key, card.made.words, card.fields) for card in chosen]
        _, added = archive.record(
            actor=actor_of(request), text=text, day=day, confirmed=confirmed, now=now
        )
    except archive.Faults as faults:
        for card in cards:
            card.errors = {k: by_name(v) for k, v in faults.found.get(card.key, {}).items()}
        raise
    said = f"Recorded {', '.join(map(str, added))}." if added else "Nothing new to record."
    messages.success(request, f"{said} The text is archived.")
    return redirect(f"{reverse('intake:paste')}?day={day}")


@staff_view()
def message(request: HttpRequest, pk: int) -> HttpResponse:
    kept = get_object_or_404(Message, pk=pk)
    extracts = kept.extracts.select_related("input__market", "source").order_by("pk")
    return page(
        request,
        "intake/message.html",
        f"{kept}, heard on {kept.day:%-d %B %Y}",
        message=kept,
        extracts=[(each, url_of(each.input.kind, each.input_id)) for each in extracts],
    )
