"""The one-time link. The whole walk is in tests/browser/test_first_run.py."""

import pytest
from django.test import Client

from assessments.access.models import User
from assessments.catalogue.markets import catalogue
from assessments.core.errors import Refusal
from portal.first_run import founding
from tests.support import NOW, PASSWORD, actor

pytestmark = pytest.mark.django_db
SENT = {"name": "Ours", "zone": "Asia/Jakarta", "username": "first"}
SENT |= {"password": PASSWORD, "again": PASSWORD}


def test_the_link_makes_one_manager_and_then_is_closed():
    link = founding.link()
    assert Client().post(link, SENT).url == "/admin/getting-started/"
    assert Client().post(link, SENT | {"username": "other"}).status_code == 404
    assert list(User.objects.values_list("username", "role")) == [("first", "manager")]
    assert (catalogue().agency.name, catalogue().agency.zone) == ("Ours", "Asia/Jakarta")


@pytest.mark.parametrize("slip", [{"again": "another password"}, {"username": "no spaces"}])
def test_a_slip_stores_nothing(slip):
    assert 'role="alert"' in Client().post(founding.link(), SENT | slip).text
    assert not User.objects.exists() and catalogue().agency.name != "Ours"


def test_only_a_printed_link_works():
    assert Client().post("/first-run/guess/", SENT).status_code == 404


def test_a_manager_is_shown_only_the_second_persons_link():
    step = {"actor": actor("manager"), "email": "", "now": NOW}
    assert founding.add_second_person(**step, username="second").startswith("/password/")
    with pytest.raises(Refusal, match="second person already"):
        founding.add_second_person(**step, username="third")
