"""Companies, dated freight data and holidays: what one person may change, and what waits."""

from datetime import date
from decimal import Decimal

import pytest
from django.db import DatabaseError, transaction

from assessments.approvals import requests
from assessments.approvals.models import Approval
from assessments.catalogue.models import Calendar, Holiday, Version
from assessments.core.errors import Forbidden
from assessments.governance import corrections
from assessments.governance.models import Correction
from assessments.intake.models import Company
from freight.models import Constant, Programme, Route
from tests.assessments.intake.files import refusal
from tests.forms import edit
from tests.portal.readers import ARA, LATER, RB, mail_to, web
from tests.second_person.staff import approve, waiting, with_conflict_in
from tests.support import (
    FRIDAY,
    actor,
    draft,
    history,
    load,
    load_worked_day,
    price,
    publish,
    publish_worked_day,
    value,
)

pytestmark = pytest.mark.django_db
RATE, MONTH_END = "rail-capp-east-coast", "2024-03-28"


def company(name="Trader A"):
    return Company.objects.get(name=name)


def flags():
    return [flag.flag for flag in draft(ARA).outcome.open_flags if flag.reference == "D11"]


def test_a_conflict_bars_proposing_and_approving_a_correction_to_the_joint_index():
    history(("marker-ara", FRIDAY, "112.45")), publish_worked_day()
    who = with_conflict_in(ARA)

    def propose(code, by):
        made = Correction(
            price=price(code), way="value", value=Decimal(110), cause="clerical", note="Typo"
        )
        return corrections.propose(actor=by, correction=made, now=LATER)

    for code in ("joint-ara", "marker-ara"):
        with pytest.raises(Forbidden, match="conflict of interest"):
            propose(code, who)
        with pytest.raises(Forbidden, match="conflict of interest"):
            corrections.approve(actor=who, correction=propose(code, actor("reporter")), now=LATER)
    assert value("joint-ara") == "112.50"
    corrections.approve(actor=who, correction=propose(RB, actor("reporter")), now=LATER)


def test_a_group_is_blanked_only_by_two_people_with_no_conflict():
    load_worked_day()
    barred = with_conflict_in(ARA)
    assert edit(web(barred.user), company(), group="").status_code == 403
    assert "conflict" in refusal("sources", "company,type,group\nTrader A,trader,", by=barred)
    edit(web("editor"), company(), group="")
    assert not approve("editor") and not approve(barred.user) and not approve("reporter")
    assert "affiliates" in flags()
    assert approve("manager")
    assert "affiliates" not in flags()


@pytest.mark.parametrize("change", [{"type": "broker"}, {"name": "Group One"}, {"group": "Other"}])
def test_any_change_to_how_a_source_is_weighed_waits(change):
    load_worked_day()
    before = company("Producer B")
    edit(web("reporter"), before, **change)
    assert company("Producer B").party() == before.party()
    assert approve("editor")
    assert Company.objects.filter(pk=before.pk, **change).exists()


def test_a_source_may_be_named_only_once_an_editor_agrees_and_stops_at_once():
    load_worked_day("sources")
    edit(web("reporter"), company(), may_be_named="on")
    assert not company().may_be_named
    assert approve("editor") and company().may_be_named
    edit(web("reporter"), company(), may_be_named=None)
    assert not company().may_be_named


def test_nor_can_a_file_or_a_new_company_bring_leave_to_be_named():
    load_worked_day("sources")
    data = "company,type,may_be_named\nTrader B,trader,yes\nTrader Z,trader,yes"
    plan = load("sources", data, by=actor("reporter"), amend=True)
    edit(web("reporter"), Company, name="Trader Y", type="trader", may_be_named="on")
    assert sum("waits for another editor" in note for note in plan.notes) == 2
    assert Company.objects.filter(name__in=["Trader Y", "Trader Z"]).count() == 2
    assert not Company.objects.filter(may_be_named=True).exists()
    assert Approval.objects.filter(state="proposed").count() == 3


def test_a_slip_in_an_unused_company_is_mended_at_once():
    load_worked_day("sources")
    edit(web("reporter"), company("Trader B"), type="broker", aliases="TB")
    assert (company("Trader B").type, Approval.objects.count()) == ("broker", 0)


def test_a_request_is_refused_if_its_record_has_changed_and_is_decided_only_once():
    load_worked_day()
    edit(web("reporter"), company(), group="Second")
    Company.objects.filter(name="Trader A").update(group="Third")
    assert not approve("editor") and company().group == "Third"
    web("reporter").post(requests.path_of(waiting()), {"do": "decline", "reason": "Overtaken"})
    assert Approval.objects.get().state == "declined"
    with pytest.raises(DatabaseError), transaction.atomic():
        Approval.objects.update(state="proposed")


@pytest.fixture
def route():
    """27.50 + 400 miles × 53¢ / 105 tons = 29.52."""
    made = Route.objects.get(rate__code=RATE)
    made.mileages.update(miles=400)
    Programme.objects.get(code="csx-8661").announcements.create(month=date(2024, 4, 1), cents=53)
    history((RATE, MONTH_END, "27.50")), publish(MONTH_END)
    assert value(f"{RATE}.csx", MONTH_END) == "29.52"
    return made


ANOTHER_ROW = {"mileages__TOTAL_FORMS": 2, "mileages__1__miles": 800}


@pytest.mark.parametrize(
    ("change", "after"),
    [
        ({"mileages__0__miles": 800}, [800]),
        ({"mileages__0__DELETE": "on"}, []),
        ({"mileages__0__valid_from": "2030-01-01", "mileages__0__miles": 1}, [1]),
        ({**ANOTHER_ROW, "mileages__1__valid_from": MONTH_END}, [400, 800]),
    ],
)
def test_dated_data_for_a_priced_day_changes_only_with_a_second_editor(route, change, after):
    edit(web("editor"), route, **change)
    assert not approve("editor")
    assert [row.miles for row in route.mileages.all()] == [400]
    assert approve("manager")
    assert [row.miles for row in route.mileages.all()] == after
    assert value(f"{RATE}.csx", MONTH_END) == "29.52"


def test_an_announced_surcharge_that_was_used_waits_too(route):
    programme = Programme.objects.get(code="csx-8661")
    edit(web("editor"), programme, announcements__0__cents=99)
    assert programme.announcements.get().cents == 53
    assert f"{RATE}.csx" not in waiting().codes and "surcharge-csx" in waiting().codes


def test_a_row_for_later_days_is_saved_at_once_and_the_other_editors_hear(route):
    manager, later = actor("manager").user, {**ANOTHER_ROW, "mileages__1__valid_from": "2024-04-01"}
    assert edit(web(with_conflict_in(RATE, "editor").user), route, **later).status_code == 403
    edit(web("editor"), route, **later)
    assert [row.miles for row in route.mileages.all()] == [400, 800]
    assert any("standard miles: no such row → 800" in each.body for each in mail_to(manager))


def test_dated_data_that_no_price_has_read_is_edited_freely():
    constant = Constant.objects.get(name="coal-efficiency")
    edit(web("editor"), constant, value=40)
    assert Constant.objects.get(pk=constant.pk).value == 40


def test_the_days_of_a_market_with_only_history_change_with_a_second_editor_and_its_limits_without():
    history((RB, FRIDAY, 100))
    version = Version.objects.filter(series__code=RB)
    assert (
        edit(web(with_conflict_in(RB, "editor").user), version.get(), ash_max=1).status_code == 403
    )
    edit(web("editor"), version.get(), ash_max=20)
    edit(web("editor"), version.get(), frequency="weekly")
    assert (version.get().ash_max, version.get().frequency) == (20, "daily")
    assert approve() and version.get().frequency == "weekly"


def test_a_holiday_among_priced_days_is_added_or_removed_only_with_a_second_editor():
    history((ARA, FRIDAY, 112))
    london = Calendar.objects.get(code="london")
    edit(web("editor"), Holiday, calendar=london.pk, date="2024-03-14", name="Unwanted")
    assert not Holiday.objects.filter(name="Unwanted").exists()
    assert approve()
    added = Holiday.objects.get(name="Unwanted")
    web("editor").post(f"/admin/catalogue/holiday/{added.pk}/delete/", {"post": "yes"})
    assert Holiday.objects.filter(name="Unwanted").exists()
    assert approve() and not Holiday.objects.filter(name="Unwanted").exists()
