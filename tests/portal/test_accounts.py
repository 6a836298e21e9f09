import hashlib
import re
from datetime import timedelta

import pytest
import time_machine
from django.core import mail
from django.test import Client
from django.utils import timezone

from assessments.access.models import Event, User
from assessments.core.errors import Forbidden, Refusal
from assessments.jobs import queue
from portal.accounts import keys, people
from portal.models import ApiKey, Organisation
from tests.portal.readers import ARA, RB, api, key_of, listed, mail_to, subscriber, web
from tests.support import NOW, PASSWORD, actor, market

pytestmark = pytest.mark.django_db
NEW = "another long password"


def link_sent_to(user):
    return re.search(r"/password/\S+", mail_to(user)[-1].body)[0]


def set_password(link, password=NEW):
    client = Client()
    form = client.get(link, follow=True)
    fields = {"new_password1": password, "new_password2": password}
    return client.post(form.request["PATH_INFO"], fields).status_code == 302


def logs_in(name, password):
    return Client().post("/login/", {"username": name, "password": password}).status_code == 302


def asks_with(key):
    return Client().get("/api/v1/notices/", headers={"Authorization": f"Bearer {key}"}).status_code


def test_sales_opens_a_trial_and_invites_someone_who_sets_a_password_once():
    today = timezone.localdate()
    form = {
        "name": "Harbour Power",
        "invite": "ann@harbour.example",
        "entitlements-TOTAL_FORMS": 1,
        "entitlements-INITIAL_FORMS": 0,
        "entitlements-0-market": market(ARA).id,
        "entitlements-0-starts": today,
        "entitlements-0-ends": today + timedelta(days=14),
        "entitlements-0-trial": "on",
    }
    sales = web("sales")
    assert sales.post("/admin/portal/organisation/add/", form).status_code == 302
    assert "On trial; next expiry" in sales.get("/admin/portal/organisation/").text
    ann = User.objects.get(username="ann@harbour.example")
    link = link_sent_to(ann)
    assert not set_password(link, "short")
    assert set_password(link)
    assert not set_password(link, "yet another long password")
    assert logs_in(ann.username, NEW)
    codes = {row["code"] for row in listed(api(ann), "series")}
    assert ARA in codes
    assert RB not in codes


def test_an_invitation_cannot_take_over_an_existing_user():
    actor("boss@agency.example", "manager")
    with pytest.raises(Refusal, match="already a user"):
        people.invite(
            actor=actor("sales"),
            organisation=Organisation.objects.create(name="Harbour"),
            email="Boss@agency.example",
            now=NOW,
        )


@pytest.mark.parametrize("wanted", [{"role": "editor"}, {"role": "subscriber", "all_markets": 1}])
def test_sales_adds_only_plain_subscribers(wanted):
    with pytest.raises(Forbidden):
        people.add_user(actor=actor("sales"), username="new", now=NOW, **wanted)


def test_a_reset_answers_alike_for_any_address_and_mails_only_a_known_one():
    user = subscriber()
    pages = [
        Client().post("/password/forgotten/", {"email": email}, follow=True)
        for email in ("nobody@example.com", user.email.upper())
    ]
    assert all("a link is on its way" in page.text for page in pages)
    assert set_password(link_sent_to(user))
    assert len(mail.outbox) == 1
    assert not logs_in(user.username, PASSWORD)
    assert logs_in(user.username, NEW)


def test_a_password_link_lapses_after_three_days():
    user = subscriber()
    people.send_password_link(user, "Set a new password", timezone.now())
    link = link_sent_to(user)
    with time_machine.travel(timezone.now() + timedelta(days=3, hours=2)):
        assert not set_password(link)


def test_the_sixth_reset_in_an_hour_is_told_to_wait():
    with time_machine.travel(NOW, tick=False):
        replies = [
            Client().post("/password/forgotten/", {"email": "a@b.example"}) for _ in range(6)
        ]
    assert [reply.status_code for reply in replies] == [302] * 5 + [429]
    assert replies[-1]["Retry-After"] == "3600"


def test_a_key_is_shown_once_kept_hashed_and_stops_when_revoked():
    browser = web()
    page = browser.post("/account/", {"do": "new-key", "name": "Risk system"})
    key = re.search(r'id="new-key">(.+?)<', page.text)[1]
    stored = ApiKey.objects.get()
    assert page["Cache-Control"] == "no-store"
    assert stored.sha256 == hashlib.sha256(key.encode()).hexdigest()
    kept = str([*ApiKey.objects.values(), *Event.objects.values()])
    assert key not in kept + browser.get("/account/").text
    assert asks_with(key) == 200
    browser.post("/account/", {"do": "revoke", "id": stored.pk})
    assert asks_with(key) == 401


def test_a_key_stops_when_its_user_leaves():
    key = key_of(subscriber())
    User.objects.update(is_active=False)
    assert asks_with(key) == 401


def test_only_its_owner_or_sales_revokes_a_key_and_sales_not_the_desks():
    theirs, editors = key_of(subscriber()), key_of("editor")
    ids = list(ApiKey.objects.order_by("id").values_list("pk", flat=True))
    assert web().post("/account/", {"do": "revoke", "id": ids[0]}).status_code == 404
    assert asks_with(theirs) == 200
    web("sales").post("/admin/portal/apikey/", {"action": "revoke", "_selected_action": ids})
    assert (asks_with(theirs), asks_with(editors)) == (401, 200)
    with pytest.raises(Forbidden):
        keys.create(actor=actor("sales"), user=subscriber(), name="Mine now", now=NOW)


def test_a_login_does_not_stand_in_for_a_key_nor_a_key_for_a_login():
    assert web().get("/api/v1/prices/").status_code == 401
    assert api().get("/prices/").url == "/login/?next=/prices/"


def test_a_user_who_has_left_gets_no_reset_link():
    user = subscriber()
    User.objects.update(is_active=False)
    Client().post("/password/forgotten/", {"email": user.email})
    queue.drain()
    assert mail.outbox == []
