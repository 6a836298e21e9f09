"""Each write on the list is tried by each role, and each door must be on the list."""

from contextlib import contextmanager, suppress

import pytest
from django.apps import apps
from django.db import transaction

from assessments.access.models import Event
from assessments.access.roles import STAFF
from assessments.core.errors import Refusal
from tests.second_person.doors import every_door
from tests.second_person.writes import ALTER_NO_FIGURE, WRITES
from tests.support import ROOT, actor

HOW_TO_ADD = """
These ways to write are not on the list in tests/second_person/writes.py:

    {}

For each, do one of these there:
- It can alter no published or draft figure: add it to ALTER_NO_FIGURE, under its reason.
- It is another door to a write that is listed: add it to that write's `doors`.
- It is a new write: add a @write that says who may do it and where it is recorded, with a Trial
  that does it and says who must agree. Then add its row to "Who can change what" in docs/audit.md.
"""


def listed_doors():
    texts = (*(each.doors for each in WRITES), *ALTER_NO_FIGURE.values())
    return {door for text in texts for door in text.split()}


def test_every_door_is_on_the_list():
    missing = sorted(every_door() - listed_doors())
    assert not missing, HOW_TO_ADD.format("\n    ".join(missing))


def test_the_list_names_no_door_that_has_gone():
    gone = sorted(listed_doors() - every_door())
    assert not gone, f"Take these off tests/second_person/writes.py: {' '.join(gone)}"


def test_the_manual_has_a_row_for_each_write():
    manual = (ROOT / "docs/audit.md").read_text()
    missing = [each.name for each in WRITES if f"| {each.name} |" not in manual]
    assert not missing, 'Add a row for each to "Who can change what" in docs/audit.md'


@contextmanager
def undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


def attempt(step, who):
    with suppress(Refusal), transaction.atomic():
        step(who)


def records(where, who):
    """How many lines name this person: in the log under an action, or in a table of edits."""
    if "." not in where:
        return Event.objects.filter(user=who.user, action=where).count()
    label, _, field = where.partition(":")
    lookup = {field: who.user} if field else {"pgh_context__metadata__username": str(who)}
    return apps.get_model(label).objects.filter(**lookup).count()


@pytest.mark.django_db
@pytest.mark.parametrize("write", WRITES, ids=lambda each: each.name)
def test_who_may_write_who_must_agree_and_where_it_is_recorded(write):
    trial = write.prepare()
    for role in sorted(STAFF):
        who = actor(f"trying-{role}", role)
        with undone():
            attempt(trial.do, who)
            assert bool(records(write.recorded, who)) == (role in write.may), role
            if role not in write.may:
                assert not trial.counts(), role
            elif role == "manager" and trial.agree:
                # Even the highest role cannot be its own second person.
                attempt(trial.agree, who)
                attempt(trial.agree, actor("another-reporter", "reporter"))
                assert not trial.counts()
                trial.agree(actor("another-manager", "manager"))
                assert trial.counts()
            else:
                assert trial.counts() == (trial.agree is None), role
