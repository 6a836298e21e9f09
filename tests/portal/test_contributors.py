import json
from datetime import UTC, datetime

import pytest
import time_machine
from django.core.files.uploadedfile import SimpleUploadedFile

from assessments.intake import entries
from assessments.intake.models import Contact, Input
from tests.portal.readers import ARA, api, contributor, csv_rows, listed, sheet_of, web
from tests.support import actor, draft, load_worked_day

ARRIVAL = datetime(2024, 3, 15, 11, 0, 7, tzinfo=UTC)
DEAL = {
    "reference": "T-1",
    "market": ARA,
    "traded_at": "2024-03-15T10:00:00Z",
    "price": "112.10",
    "volume": 50000,
    "delivery": "2024-04",
    "buyer": "Utility A",
    "seller": "Producer B",
}
QUOTE = {"market": ARA, "quoted_at": "2024-03-15 10:30", "side": "bid", "price": "111.5"}
QUOTE |= {"reference": "Q-1", "delivery": "2024-04"}
MARK = {"market": "broker-prb-8800", "given_at": "2024-03-15T10:45:00Z", "price": "14.05"}
MARK |= {"reference": "M-1", "delivery": "2024-04"}


@pytest.fixture
def broker(db):
    load_worked_day("sources")
    with time_machine.travel(ARRIVAL, tick=False):
        yield contributor("backoffice", "Broker A")


def send(user, **batches):
    return api(user).post("/api/v1/submissions/", batches, content_type="application/json")


def upload(user, text, kind="deals"):
    file = SimpleUploadedFile("sent.csv", text.encode())
    return web(user).post(f"/submit/?kind={kind}", {"file": file}, follow=True)


def test_each_record_gets_a_receipt_with_the_servers_time(broker):
    backdated = DEAL | {"received_at": "2024-03-15T10:00:01Z"}
    receipts = send(broker, deals=[backdated], quotes=[QUOTE], marks=[MARK]).json()["results"]
    assert [(each["kind"], each["reference"], each["price"]) for each in receipts] == [
        ("deals", "T-1", "112.10"),
        ("quotes", "Q-1", "111.5"),
        ("marks", "M-1", "14.05"),
    ]
    assert {each["received_at"] for each in receipts} == {"2024-03-15T11:00:07.000000Z"}
    assert listed(api(broker), "submissions", limit=1) == receipts


def test_sending_again_gives_the_first_receipt_in_the_order_sent(broker):
    [first] = send(broker, deals=[DEAL]).json()["results"]
    with time_machine.travel(ARRIVAL.replace(hour=12)):
        again = send(broker, deals=[DEAL | {"reference": "T-2"}, DEAL]).json()["results"]
    assert (again[0]["reference"], again[1]) == ("T-2", first)
    changed = send(broker, deals=[DEAL | {"price": "113.00"}])
    assert (changed.status_code, Input.objects.count()) == (400, 2)
    assert "other values" in changed.json()["detail"]


def test_a_json_number_never_passes_through_a_float(broker):
    body = json.dumps({"deals": [DEAL]}).replace('"112.10"', "112.10")
    reply = api(broker).post("/api/v1/submissions/", body, content_type="application/json")
    assert reply.json()["results"][0]["price"] == "112.10"


def test_a_deal_counts_only_once_the_desk_has_verified_it(broker):
    [receipt] = send(broker, deals=[DEAL | {"verified": True}]).json()["results"]

    def reasons():
        return [verdict.reason for verdict in draft(ARA, now=ARRIVAL).evidence.outcome.verdicts]

    assert reasons() == ["unverified"]
    changes = {"verified": "yes", "note": "Rang the buyer"}
    entries.amend(
        actor=actor("reporter"),
        old=Input.objects.get(),
        changes=changes,
        reason="Rang",
        now=ARRIVAL,
    )
    assert reasons() == [""]
    assert send(broker, deals=[DEAL]).json()["results"] == [receipt]
    assert "Rang" not in web(broker).get("/submit/").text


@pytest.mark.parametrize(
    ("batches", "cause"),
    [
        ({"deals": [DEAL], "quotes": [QUOTE | {"price": "dear"}]}, "price"),
        ({"deals": [DEAL | {"source": "Trader A"}]}, "Broker A only"),
        ({"deals": [DEAL | {"traded_at": "2024-03-15T15:00:00Z"}]}, "future"),
        ({"deals": [DEAL | {"reference": " "}]}, "reference"),
        ({"deals": [DEAL | {"colour": "black"}]}, "colour"),
        ({"deals": [DEAL | {"market": "joint-ara"}]}, "derived"),
        ({"deals": [DEAL | {"price": {"value": 1}}]}, "price"),
        ({"rumours": [DEAL]}, "rumours"),
        ({}, "from 1 to 5,000"),
    ],
)
def test_one_bad_record_stores_nothing_and_is_named(broker, batches, cause):
    reply = send(broker, **batches)
    assert (reply.status_code, Input.objects.count()) == (400, 0)
    assert cause in reply.json()["detail"]


def test_a_company_sees_only_what_it_sent_itself(broker):
    load_worked_day("deals")
    rival = contributor("rival", "Trader B")
    send(broker, deals=[DEAL])
    send(rival, deals=[DEAL | {"price": "119.99"}])
    rows = csv_rows(api(broker).get("/api/v1/submissions/?format=csv"))
    assert [(row["reference"], row["price"]) for row in rows] == [("T-1", "112.10")]
    page = web(broker).get("/submit/").text
    assert [each for each in ("119.99", "D03", "Trader B", "Utility") if each in page] == []


def test_a_misspelt_company_does_not_reveal_the_agencys_sources(broker):
    reply = send(broker, deals=[DEAL | {"buyer": "Utility Bb", "price": "dear"}])
    page = upload(
        broker,
        f"market,traded_at,price,volume,delivery,buyer\n{ARA},2024-03-15 10:00,112,50000,2024-04,Utilitty B",
    )
    assert reply.status_code == 400
    assert "Utility B" not in reply.text.replace("Utility Bb", "") + page.text


def test_the_form_gives_a_receipt_or_marks_the_field(broker):
    browser, typed = web(broker), DEAL | {"traded_at": "10:15"}
    refused = browser.post("/submit/", typed | {"volume": "lots"})
    assert list(refused.context["form"].errors) == ["volume"]
    page = browser.post("/submit/", typed, follow=True)
    stored = Input.objects.get()
    assert f"Receipt {stored.pk}: T-1 was received at 2024-03-15T11:00:07" in page.text
    assert stored.occurred_at == datetime(2024, 3, 15, 10, 15, tzinfo=UTC)
    assert (stored.source.name, stored.verified) == ("Broker A", False)


def test_a_file_is_stored_whole_or_not_at_all_and_only_once(broker):
    good = "reference,market,given_at,price,delivery\nM-1,broker-prb-8800,2024-03-15 05:00,14.05,2024-04"
    page = upload(broker, f"{good}\nM-2,broker-prb-8800,2024-03-15 05:00,dear,2024-05", "marks")
    assert "Nothing was stored" in page.text
    assert not Input.objects.exists()
    for _ in range(2):
        assert "Received at 11:00:07 UTC" in upload(broker, good, "marks").text
    assert Input.objects.get().received_at == ARRIVAL


def test_the_template_leaves_out_what_is_the_desks_to_set(broker):
    headers = {cell.value for cell in sheet_of(web(broker).get("/submit/deals.xlsx").content)[1]}
    assert {"market", "price", "volume"} <= headers
    assert not {"source", "verified", "received_at"} & headers


def test_a_contact_whose_authority_is_withdrawn_cannot_submit(broker):
    Contact.objects.update(authorised=False)
    assert send(broker, deals=[DEAL]).status_code == 403
    assert web(broker).post("/submit/", DEAL).status_code == 403
