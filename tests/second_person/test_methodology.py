"""Nobody changes alone the rules by which published figures are made."""

from datetime import date, timedelta

import pytest

from assessments.access.actors import COMMAND_LINE
from assessments.catalogue.models import Calendar, Series, Version
from assessments.core.errors import Forbidden
from assessments.governance import consultations
from portal.rulebooks import loading, reading
from tests.forms import edit
from tests.portal.readers import RB, web
from tests.second_person.staff import approve
from tests.support import FRIDAY, NOW, actor, history, market

pytestmark = pytest.mark.django_db
OWN = """\
rulebook: 1
series:
  - {code: base, name: Base, kind: outside}
  - {code: marker, name: Marker, method: formula, inputs: {a: base}, formula: a * k, constants: {k: 2}}
  - {code: port, name: Port}
"""


def load_text(text, by=COMMAND_LINE):
    return loading.load(actor=by, book=reading.read(text), now=NOW)


@pytest.fixture
def own():
    load_text(OWN)
    history(("base", FRIDAY, 50), ("marker", FRIDAY, 100), ("port", FRIDAY, 90))


@pytest.mark.parametrize(
    ("code", "field", "typed", "stored"),
    [
        ("marker", "formula", "a * k + 9", "a * k + 9"),
        ("marker", "constants", "k = 3", {"k": "3"}),
        ("base", "doubt_band", "", None),
        ("port.avg-month", "inputs", "of = port.avg-week", {"of": "port.avg-week"}),
    ],
)
def test_what_follows_history_unsigned_changes_with_a_second_editor(
    own, code, field, typed, stored
):
    version = Version.objects.filter(series__code=code)
    was = getattr(version.get(), field)
    edit(web("editor"), version.get(), **{field: typed})
    assert getattr(version.get(), field) == was
    assert approve()
    assert getattr(version.get(), field) == stored


def test_a_market_s_average_is_settled_with_it(own):
    average = (
        "{code: port.avg-month, method: average, frequency: monthly, inputs: {of: port.avg-week}}"
    )
    assert len(load_text(f"{OWN}  - {average}\n").opened) == 1
    assert market("port.avg-month").parent.code == "port"
    edit(web("editor"), Series.objects.get(code="port.avg-month"), places=0)
    assert market("port.avg-month").places == 2


def test_a_manager_does_not_approve_the_settings_that_they_wrote(own):
    (case,) = load_text(OWN.replace("k: 2", "k: 3"), actor("editor-in-chief", "manager")).opened
    edit(web("manager"), case.version, formula="a * k + 50")
    with pytest.raises(Forbidden, match="last edited"):
        consultations.approve(actor=actor("manager"), consultation=case, now=NOW)
    consultations.approve(actor=actor("third", "manager"), consultation=case, now=NOW)


def test_a_proposal_with_no_proposer_still_takes_two_people(own):
    (case,) = load_text(OWN.replace("k: 2", "k: 3")).opened
    step = {"actor": actor("manager"), "consultation": case, "now": NOW}
    consultations.approve(**step)
    consultations.give_notice(**step, last_day=NOW.date(), shortened_because="Urgent")
    step |= {"now": NOW + timedelta(days=2), "adopt": True, "decision": "Agreed"}
    with pytest.raises(Forbidden, match="another manager"):
        consultations.decide(**step, effective_date=date(2026, 7, 1))
    step["actor"] = actor("second", "manager")
    consultations.decide(**step, effective_date=date(2026, 7, 1))
    assert market("marker").versions[-1].constants == {"k": "3"}


def test_a_calendar_keeps_the_years_of_its_prices():
    history((RB, FRIDAY, 100))
    london = Calendar.objects.filter(code="london")
    assert "It has prices" in edit(web("editor"), london.get(), first_year=2025).text
    assert london.get().first_year <= FRIDAY.year
