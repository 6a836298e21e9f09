import pytest
from django.urls import reverse

from assessments.access.models import User
from assessments.catalogue.models import Calendar, Group, Version
from freight.models import Carrier, Constant
from tests.support import FRIDAY, actor, market, publish_worked_day

pytestmark = pytest.mark.django_db


def refusals(client, model, **fields):
    response = client.post(reverse(f"admin:{model}_add"), fields)
    return list(response.context["adminform"].form.errors) if response.status_code == 200 else []


def test_an_auditor_sees_who_added_and_edited_what(client):
    client.force_login(actor("editor").user)
    fields = {"code": "lignite", "name": "Lignite", "region": "Europe", "order": 5}
    client.post(reverse("admin:catalogue_group_add"), fields)
    change = reverse("admin:catalogue_group_change", args=[Group.objects.get(code="lignite").pk])
    client.post(change, fields | {"region": "Balkans"})
    client.force_login(actor("auditor").user)
    page = client.get(reverse("admin:pghistory_events_changelist"), {"q": "lignite"}).text
    assert "region: Europe → Balkans" in page and "Added: " in page
    assert page.count(">editor<") == page.count("group Lignite") == 2


def test_a_manager_cannot_take_away_their_own_rights(client):
    manager = actor("manager").user
    client.force_login(manager)
    for user in (manager, actor("editor").user):
        page = reverse("admin:access_user_change", args=[user.pk])
        client.post(page, {"username": user.username, "role": "reporter"})
    assert list(User.objects.values_list("username", "role", "is_active")) == [
        ("editor", "reporter", False),
        ("manager", "manager", True),
    ]


def test_names_and_figures_are_shown_as_they_are_written(client):
    client.force_login(actor("auditor").user)
    page = client.get(reverse("desk:worksheet", args=[FRIDAY, "cif-ara-6000"])).text
    assert "cif ARA 6,000 NAR" in page.partition("</h1>")[0].partition("<h1")[2]
    assert "Cif" not in page
    version = Version.objects.get(series__code="cif-ara-6000")
    page = client.get(reverse("admin:catalogue_version_change", args=[version.pk])).text
    assert ">50000<" in page and ".000000" not in page and "Cif" not in page


def test_a_calendar_runs_forwards_and_a_priced_day_cannot_become_a_holiday(client):
    publish_worked_day(), client.force_login(actor("editor").user)
    years = {"code": "back", "name": "Back", "first_year": 2030, "last_year": 2020}
    assert refusals(client, "catalogue_calendar", **years) == ["last_year"]
    london = {"calendar": Calendar.objects.get(code="london").pk, "name": "A day off"}
    assert refusals(client, "catalogue_holiday", date=FRIDAY, **london) == ["date"]
    assert refusals(client, "catalogue_holiday", date="2024-03-18", **london) == []


def test_only_the_desks_staff_are_authorised_and_the_rest_are_told_on_the_worksheet(client):
    ara, new = market("cif-ara-6000"), actor("new", "reporter", all_markets=False).user
    client.force_login(new)
    page = client.get(reverse("desk:worksheet", args=[FRIDAY, ara.code])).text
    assert "new is not authorised for cif ARA 6,000 NAR" in page and "Add a deal" not in page
    client.force_login(actor("manager").user)
    for user, wrong in ((actor("subscriber").user, ["user"]), (new, [])):
        assert refusals(client, "catalogue_authorisation", user=user.pk, market=ara.id) == wrong


def test_freight_data_that_could_make_no_price_is_refused(client):
    client.force_login(actor("editor").user)
    before = Carrier.objects.count(), Constant.objects.count()
    no_rows = {"car_sizes-TOTAL_FORMS": 0, "car_sizes-INITIAL_FORMS": 0}
    assert refusals(client, "freight_carrier", code="New_Rail", name="New", **no_rows) == ["code"]
    fraction = {"name": "coal-efficiency", "valid_from": "2030-01-01", "value": "0.38"}
    assert refusals(client, "freight_constant", **fraction) == ["value"]
    assert (Carrier.objects.count(), Constant.objects.count()) == before
