"""Open many proposals at once, as a rulebook does. Each then takes the usual steps."""

from dataclasses import dataclass
from datetime import datetime

from django.urls import reverse

from assessments.access.actors import Actor
from assessments.access.roles import EDITORS, MANAGERS
from assessments.catalogue.models import Series, Version
from assessments.catalogue.rights import conflict_in
from assessments.core.errors import Forbidden
from assessments.governance import methodology
from assessments.governance.consultations import running_version
from assessments.governance.models import Consultation
from assessments.jobs.mail import addresses_of, send_once

_DECIDED = (Consultation.State.ADOPTED, Consultation.State.REJECTED)
_TITLES = {"change": "Revised rules for", "launch": "Launch of", "end": "End of"}


@dataclass
class Proposal:
    kind: str
    series: Series
    # For a change, this follows the list of what differs.
    text: str
    # For a change: unsaved, and not adopted.
    version: Version | None = None


def under_way(series: Series) -> Consultation | None:
    return series.consultations.exclude(state__in=_DECIDED).first()


def _in_words(proposal: Proposal) -> str:
    if proposal.version is None:
        return proposal.text
    changed = methodology.differences(running_version(proposal.series), proposal.version)
    said = (f"{name}: {new} (was: {old})." for name, old, new in changed)
    return " ".join([*said, proposal.text]).strip()


def open_all(
    actor: Actor, wanted: list[Proposal], reasons: str, now: datetime
) -> list[Consultation]:
    actor.require(EDITORS, "propose a change")
    if cause := conflict_in(actor, [each.series.code for each in wanted]):
        raise Forbidden(cause)
    texts = [_in_words(each) for each in wanted]
    Version.objects.bulk_create(each.version for each in wanted if each.version)
    made = Consultation.objects.bulk_create(
        Consultation(
            kind=each.kind,
            series=each.series,
            version=each.version,
            title=f"{_TITLES[each.kind]} {each.series.name}"[:150],
            proposal=text,
            reasons=reasons,
            proposed_by=actor.user,
            proposed_at=now,
        )
        for each, text in zip(wanted, texts, strict=True)
    )
    for each in made:
        actor.record("proposed", each.subject, now)
    if made:
        subject, body = f"Proposals for approval: {len(made)}", "\n".join(map(str, made))
        path = reverse("admin:governance_consultation_changelist")
        send_once(made[0].subject, addresses_of(MANAGERS), subject, body, now, path)
    return made
