import csv
import io
from contextlib import ExitStack

import pytest
from django.conf import settings

from tests.portal.push.servers import Receiver, log_of, work
from tests.portal.readers import ARA, DAILY, api, correct, issue, listed, subscriber
from tests.processes import wait_until
from tests.support import history, publish_worked_day


@pytest.mark.django_db
def test_both_servers_get_every_release_through_an_outage_and_a_correction(receiver, sftp_server):
    user = subscriber(everything=True)
    hook, _ = receiver.join(user), sftp_server.join(user, daily="")
    history((ARA, "2024-03-14", "111.00"))
    work()
    assert (len(receiver.events), len(sftp_server.files())) == (1, 1)

    receiver.stop()
    sftp_server.stop()
    publish_worked_day()
    issue()
    work(minutes=1)
    correct(ARA, "112.65")
    work(minutes=5)
    assert log_of(hook)[1:] == ["The server refused the connection, or did not answer."] * 2
    receiver.start()
    sftp_server.start()
    work(minutes=20)

    changes = listed(api(user), "changes")
    assert [x["value"] for x in changes if x["code"] == ARA] == ["111.00", "112.55", "112.65"]
    assert receiver.prices() == changes
    assert [
        row
        for data in sftp_server.files("changes-*").values()
        for row in csv.DictReader(io.StringIO(data.decode()))
    ] == [{k: "" if v is None else str(v) for k, v in row.items()} for row in changes]
    *_, correction, first, second = receiver.events
    assert correction["type"] == "prices.corrected"
    assert [(x["type"], x["data"]["version"]) for x in (first, second)] == [
        ("edition.issued", 1),
        ("edition.issued", 2),
    ]
    reports = sftp_server.files(f"{DAILY}*")
    assert len(reports) == 6
    assert b"112.65" in reports[f"{DAILY}-2024-03-15-v2.csv"]
    pdf = api(user).get(second["data"]["files"]["pdf"]).getvalue()
    assert pdf == reports[f"{DAILY}-2024-03-15-v2.pdf"]


@pytest.mark.slow
def test_with_a_real_worker_more_dead_endpoints_than_workers_delay_nobody(installation, receiver):
    with ExitStack() as stack:
        dead = [stack.enter_context(Receiver()) for _ in range(4)]
        stuck = [each.join(subscriber("stuck", market=ARA)) for each in dead]
        for each in dead:
            each.hangs = True
        receiver.join(subscriber(market=ARA))
        options = {"COALFACE_PUSH_ALLOW": "127.0.0.1", "COALFACE_TICK_SECONDS": "1"}
        options["COALFACE_SECRET_KEY"] = settings.SECRET_KEY
        stack.enter_context(installation.serve("--only", "worker", "--only", "beat", **options))
        history((ARA, "2024-03-14", "111.00"))
        wait_until(lambda: receiver.events and all(each.calls for each in dead), "every call")
        # None of the four has yet been given up on, so nobody waited for one.
        assert [log_of(each) for each in stuck] == [[]] * 4
        assert receiver.prices()[0]["value"] == "111.00"
