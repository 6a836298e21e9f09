"""The public page that checks a proof or a checkpoint, or says whether a file is one that was issued."""

import re
from dataclasses import dataclass
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone

from assessments.access.storage import digest_of
from assessments.core import checkpoints, proofs
from assessments.core.checkpoints import Unproved
from assessments.ledger.models import Price
from assessments.proofs import proving, signing
from assessments.proofs.models import Checkpoint, Fork, Key
from portal.limits import limit_form
from reports.models import EditionFile

MOST_PROOFS, _LONGEST_CHECKPOINT = 2500, 20_000


class CheckForm(forms.Form):
    proof = forms.CharField(
        label="Paste a proof, a checkpoint, or a file's SHA-256",
        required=False,
        widget=forms.Textarea({"rows": 5, "spellcheck": "false"}),
    )
    file = forms.FileField(label="Or choose a report, or a file of proofs", required=False)

    def clean(self) -> None:
        if not self.errors and bool(self.cleaned_data["proof"]) == bool(self.cleaned_data["file"]):
            raise forms.ValidationError("Paste something or choose a file, but not both.")


@dataclass
class Verdict:
    proved: proofs.Proved
    # Whether the log, as it now stands, grew from the proof's checkpoint.
    follows: bool
    revised: bool


def page(request: HttpRequest) -> HttpResponse:
    limit_form(request, "check a proof", 120)
    form = CheckForm(*((request.POST, request.FILES) if request.method == "POST" else ()))
    found: dict[str, Any] = {}
    if form.is_valid():
        try:
            found = _checked(form.cleaned_data["proof"], form.cleaned_data["file"])
        except Unproved as cause:
            found = {"fault": str(cause)}
    log = {
        "checkpoint": Checkpoint.objects.last(),
        "first": Checkpoint.objects.first(),
        "keys": Key.objects.reverse(),
        "forks": Fork.objects.all(),
    }
    return render(request, "transparency/check.html", {"form": form, **log, **found})


def _checked(text: str, file: Any) -> dict[str, Any]:
    start = _start_of(file) if file else text.encode()[:_LONGEST_CHECKPOINT]
    if not proofs.is_json(start):
        if note := _checkpoint_in(start):
            head = checkpoints.opened(note, signing.own_keys())
            return {"kept": head, "follows": not signing.departs_from(note)}
        if file:
            return _about_file(digest_of(file))
        if re.fullmatch(r"[0-9a-fA-F]{64}", text):
            return _about_file(text.lower())
    given, keys = proofs.read(file.read() if file else text.encode()), signing.own_keys()
    if len(given) > MOST_PROOFS:
        raise Unproved(
            f"This page takes {MOST_PROOFS} proofs at a time. Check more with check_proof."
        )
    proved = [proofs.check(each, keys) for each in given]
    departed = {note: signing.departs_from(note) for note in {each.checkpoint for each in given}}
    return {
        "verdicts": [
            Verdict(each, not departed[proof.checkpoint], _is_revised(each.facts))
            for proof, each in zip(given, proved, strict=True)
        ]
    }


def _start_of(file: Any) -> bytes:
    start: bytes = file.read(_LONGEST_CHECKPOINT)
    file.seek(0)
    return start


def _checkpoint_in(data: bytes) -> str:
    try:
        return checkpoints.read(data)
    except Unproved:
        return ""


def _is_revised(facts: dict[str, Any]) -> bool:
    """That much is said to whoever holds the proof. The new value is for subscribers."""
    if "code" not in facts:
        return False
    key = {"series__code": facts["code"], "date": facts["date"], "period": facts["period"]}
    return Price.objects.filter(**key, revision__gt=facts["revision"]).exists()


def _about_file(sha256: str) -> dict[str, Any]:
    files = EditionFile.objects.filter(file=sha256).select_related("edition__report")
    # Two versions can have the same data file, and then it is the later one's too.
    issued = files.order_by("-edition__date", "-edition__version").first()
    if issued is None:
        return {"unknown": sha256}
    edition = issued.edition
    later = edition.report.editions.filter(date=edition.date, version__gt=edition.version)
    try:
        proof = proofs.as_json(proving.of_file(issued.pk, timezone.now())).decode()
    except proving.NotYetSigned:
        proof = ""
    return {
        "issued": issued,
        "later": later.defer("content", "prices").first(),
        "withdrawal": edition.withdrawals.first(),
        "file_proof": proof,
    }
