import pytest
import time_machine

from assessments.governance import notices
from assessments.jobs.models import Job
from portal.models import Alert
from tests.portal.readers import ARA, DAILY, LATER, RB, correct, issue, mail_to, subscriber, web
from tests.support import NOW, history, market, publish_worked_day

pytestmark = pytest.mark.django_db


def alert(user, level, above=True, code=ARA):
    user.alerts.create(series_id=market(code).id, above=above, level=level, created_at=NOW)


def choose(user, *wanted):
    web(user).post("/account/", {"do": "preferences", **dict.fromkeys(wanted, "on")})


def test_an_edition_is_announced_once_to_those_entitled_who_want_it():
    reader, quiet = subscriber("reader", report=DAILY), subscriber("quiet", report=DAILY)
    other = subscriber("other", report="us-daily")
    choose(quiet, "corrections", "alerts", "notices")
    issue()
    [message] = mail_to(reader)
    assert message.subject == "Coalface: International Daily, 15 March 2024"
    assert message.body.endswith(f"/reports/{DAILY}/2024-03-15/")
    Job.objects.exclude(kind="mail").update(state="pending")
    assert [len(mail_to(user)) for user in (reader, quiet, other)] == [1, 0, 0]


def test_a_correction_lists_only_the_readers_own_series():
    history(("marker-ara", "2024-03-15", "113.35"))
    publish_worked_day()
    ara, joint = subscriber("ara", market=ARA), subscriber("joint", market="joint-ara")
    quiet, other = subscriber("quiet", market=ARA), subscriber("other", market=RB)
    choose(quiet, "editions")
    correct(ARA, "112.65")
    [[first], [second], *rest] = map(mail_to, (ara, joint, quiet, other))
    assert f"{ARA}, 2024-03-15: now 112.65 $/t" in first.body
    assert "joint-ara" not in first.body
    assert "joint-ara, 2024-03-15: now 113.00 $/t" in second.body
    assert "112.65" not in second.body + second.subject
    assert "private" not in first.body
    assert rest == [[], []]


def test_a_notice_goes_to_current_subscribers_who_want_it():
    users = [subscriber("a", market=ARA), subscriber("b", market=ARA), subscriber("lapsed")]
    choose(users[1], "editions")
    notices.issue("other", "Early close", "We close at noon.", NOW)
    assert [len(mail_to(user)) for user in users] == [1, 0, 0]


@pytest.mark.parametrize(
    ("above", "level", "fires"),
    [(True, "112.55", 1), (True, "112.56", 0), (False, "112.55", 1), (False, "112.54", 0)],
)
def test_an_alert_fires_once_at_or_past_its_level(above, level, fires):
    user = subscriber(market=ARA)
    alert(user, level, above)
    history((ARA, "2024-03-14", "112.55"))
    history((ARA, "2024-03-15", "112.55"))
    assert [each.body.split("\n")[0] for each in mail_to(user)] == fires * [
        f"{market(ARA).name} is 112.55 $/t for 2024-03-14."
    ]


def test_an_alert_ignores_old_days_and_later_contracts():
    user = subscriber(everything=True)
    history((ARA, "2024-03-15", "100.00"))
    alert(user, "110")
    alert(user, "110", code="swap-ara")
    history((ARA, "2024-03-01", "120.00"), ("swap-ara", "2024-03-15", "120.00", "2025"), now=LATER)
    assert mail_to(user) == []
    history(("swap-ara", "2024-03-15", "111.00", "2024-04"), now=LATER)
    assert ["is 111.00" in each.body for each in mail_to(user)] == [True]


def test_an_alert_is_silent_if_turned_off_or_no_longer_entitled():
    quiet, lapsed = subscriber("quiet", market=ARA), subscriber("lapsed", market=RB)
    choose(quiet, "editions")
    for user in (quiet, lapsed):
        alert(user, "100")
    history((ARA, "2024-03-15", "112.55"))
    assert (mail_to(quiet), mail_to(lapsed)) == ([], [])


def test_an_alert_is_set_on_the_series_page_and_removed_only_by_its_owner():
    user = subscriber(market=ARA)
    with time_machine.travel(NOW):
        web(user).post(f"/prices/{ARA}/follow/", {"do": "alert", "side": "below", "level": "99.5"})
    removal = {"do": "remove-alert", "id": Alert.objects.get().pk}
    web().post("/account/", removal)
    history((ARA, "2024-03-15", "99.00"), now=LATER)
    assert "at or below 99.5" in mail_to(user)[0].subject
    web(user).post("/account/", removal)
    assert not Alert.objects.exists()
