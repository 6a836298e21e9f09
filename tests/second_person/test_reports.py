"""An issued report can be mended, reissued or withdrawn, and the old version is kept."""

from datetime import timedelta

import pytest
from django.core.management import CommandError

from assessments.intake.models import Company
from assessments.jobs import queue
from reports import content, editions
from reports.models import Edition
from tests.forms import answer, question
from tests.portal.readers import ARA, DAILY, LATER, RB, api, correct, issue, listed, mail_to, web
from tests.second_person.staff import approve, waiting
from tests.support import FRIDAY, NOW, actor, command, history, pdf_text

pytestmark = pytest.mark.django_db
EDIT, PAGE = f"/admin/editions/{DAILY}/{FRIDAY}/", f"/reports/{DAILY}/{FRIDAY}/"


@pytest.fixture
def _no_pdfs(monkeypatch):
    """Rendering takes most of a test's time, and these read the web version."""
    monkeypatch.setattr(editions, "_pdf", lambda issued, draft=False: issued.encode().encode())


def change(do, **fields):
    return web("editor").post(f"{EDIT}change/", {"do": do, "reason": "A slip", **fields})


def report(folder, *more):
    command("report", DAILY, "--date", FRIDAY, "--as", "editor", "--out", folder / "a.pdf", *more)
    return (folder / "a.pdf").read_bytes()


def notices():
    return [each["title"] for each in listed(api(), "notices")]


def values(version):
    issued = content.decode(Edition.objects.get(version=version).content)
    return {row["code"]: row["value"] for row in issued.data}


@pytest.mark.usefixtures("_no_pdfs")
def test_mended_text_takes_a_second_editor_and_brings_in_no_other_change():
    history((ARA, FRIDAY, 112)), issue(commentary="ARA fell."), history((RB, FRIDAY, 100))
    reader = actor("subscriber").user
    change("mend", commentary="ARA rose.")
    assert not approve("editor") and "ARA fell." in web().get(PAGE).text
    assert approve("manager")
    assert "ARA rose." in web().get(PAGE).text and values(2) == {ARA: "112.00"}
    assert "ARA fell." in web().get(PAGE, {"version": 1}).text
    assert notices() == ["Mended: International Daily, 15 March 2024, version 2"]
    assert "Its text is mended: A slip" in mail_to(reader)[-1].body
    assert "Corrected prices" not in web().get(PAGE).text
    editions.reissue_after(correct(ARA, "113"), LATER)
    assert "Corrected prices are marked" in web().get(PAGE).text


@pytest.mark.usefixtures("_no_pdfs")
def test_taking_out_a_name_closes_each_version_that_gave_it():
    history((ARA, FRIDAY, 112)), issue(commentary="Velmor sodl.")
    change("mend", commentary="Velmor sold."), approve()
    Company.objects.create(name="Velmor", type="producer")
    change("mend", commentary="A producer sold."), approve()
    assert [web().get(PAGE, {"version": n}).status_code for n in (1, 2, 3)] == [403, 403, 200]


def test_a_reissue_takes_late_prices_and_a_later_correction_keeps_them(tmp_path):
    history((ARA, FRIDAY, 112)), issue(commentary="Words"), history((RB, FRIDAY, 100))
    text = pdf_text(report(tmp_path, "--reissue", "Richards Bay came late."))
    assert "Version 2, reissued. Richards Bay came late." in text and "100.00" in text
    assert notices() == ["Reissued: International Daily, 15 March 2024, version 2"]
    editions.reissue_after(correct(ARA, "113"), LATER)
    assert [values(number) for number in (1, 2, 3)] == [
        {ARA: "112.00"},
        {ARA: "112.00", RB: "100.00"},
        {ARA: "113.00", RB: "100.00"},
    ]


@pytest.mark.usefixtures("_no_pdfs")
def test_a_withdrawn_report_is_marked_and_only_two_people_bring_it_back(tmp_path):
    history((ARA, FRIDAY, 112)), issue(commentary="Words")
    reader = actor("subscriber").user
    change("withdraw")
    assert not approve("editor") and approve("manager")
    assert "This was withdrawn" in web().get(PAGE).text
    assert "is withdrawn: A slip" in mail_to(reader)[-1].body
    assert [row["status"] for row in listed(api(), "reports")] == ["withdrawn"]
    assert f"{PAGE}v1.pdf" not in web().get("/prices/").text
    with pytest.raises(CommandError, match="is withdrawn"):
        report(tmp_path, "--reissue", "Back again")
    correct(ARA, "113"), queue.drain()
    assert Edition.objects.count() == 1
    change("mend"), approve()
    assert values(2) == {ARA: "113.00"} and "This was withdrawn" not in web().get(PAGE).text


@pytest.mark.usefixtures("_no_pdfs")
@pytest.mark.parametrize("step", ["withdraw", "mend"])
def test_versions_that_named_a_source_are_closed_to_subscribers_and_kept_for_auditors(step):
    history((ARA, FRIDAY, 112)), issue(commentary="Velmor sold.")
    Company.objects.create(name="Velmor", type="producer")
    change(step, commentary="A producer sold.")
    assert "closed to subscribers" in str(waiting().differences)
    # A correction copies the words meanwhile.
    correct(ARA, "113"), queue.drain(), approve(), queue.drain()
    for version in (1, 2):
        paths = (f"{PAGE}?version={version}", f"{PAGE}v{version}.pdf")
        for who, status in (("subscriber", 403), ("sales", 403), ("auditor", 200)):
            assert [web(who).get(path).status_code for path in paths] == [status] * 2
    first = listed(api(), "reports")[0]
    assert first["status"] == "closed" and api().get(first["pdf"]).status_code == 403
    assert web().get(PAGE).status_code == (200 if step == "mend" else 403)


def test_issuing_with_gaps_or_no_prices_lists_them_and_waits_for_a_yes():
    editor, sent = web("editor"), {"do": "issue", "revision": 0}
    assert "no prices at all" in question(editor.post(EDIT, sent)).question
    history((ARA, FRIDAY, 112))
    asked = editor.post(EDIT, sent)
    assert f"({RB})" in asked.text and f"({ARA})" not in asked.text
    assert not Edition.objects.exists()
    answer(asked)
    assert Edition.objects.exists()


@pytest.mark.usefixtures("_no_pdfs")
def test_a_corrections_notice_mail_and_report_give_the_old_value_beside_the_new():
    history((ARA, FRIDAY, "112.55")), issue()
    reader = actor("subscriber").user
    correct(ARA, "112.60"), queue.drain(), correct(ARA, None, now=LATER + timedelta(hours=1))
    mail = " ".join(message.body for message in mail_to(reader))
    for text in (mail, web().get("/notices/").text):
        assert "now 112.60 $/t, was 112.55" in text and "withdrawn, was 112.60" in text
    assert "now 112.60, was 112.55" in web().get(PAGE).text
    revised = [each["prices"][0] for each in listed(api(), "notices")]
    assert [(row["was"], row["value"]) for row in revised] == [
        ("112.55", "112.60"),
        ("112.60", None),
    ]


@pytest.mark.parametrize(("code", "period"), [(ARA, ""), ("swap-ara", "2024-Q3")])
def test_after_a_withdrawal_the_change_is_against_the_last_price_that_stands(code, period):
    week = {11: 90, 12: 100, 13: 150, 14: 160, 15: 103}
    history(*((code, f"2024-03-{day}", figure, period) for day, figure in week.items()))
    if period:
        history(*((code, f"2024-03-{day}", 50, "2025") for day in week))

    def changes():
        return {row["period"]: row["change"] for row in listed(api(), "latest", code=code)}

    for day in (13, 14):
        correct(code, None, f"2024-03-{day}", period, NOW)
    assert changes() == {period: "3.00"} | ({"2025": "0.00"} if period else {})
    correct(code, "101", "2024-03-13", period)
    assert changes()[period] == "2.00"
