import io
import zipfile
from datetime import timedelta

import pytest
from django.core.files.storage import default_storage
from django.core.management import CommandError, call_command
from django.db import connection
from django.urls import reverse

from assessments.core import blend
from assessments.governance.models import Verification
from assessments.governance.replay import Verifier
from assessments.intake import entries
from assessments.intake.models import Company, Upload
from assessments.intake.models.inputs import live_inputs
from assessments.jobs import queue
from assessments.jobs.models import Job
from reports import evidence
from tests.support import (
    FRIDAY,
    NOW,
    WORKED_DAY,
    actor,
    history,
    market,
    pdf_text,
    price,
    publish_worked_day,
)


def behind_the_triggers(statement):
    with connection.cursor() as cursor:
        cursor.execute("SET session_replication_role = replica")
        cursor.execute(statement)
        cursor.execute("SET session_replication_role = DEFAULT")


@pytest.fixture
def published(db):
    history(("marker-ara", FRIDAY, "112.00"))
    publish_worked_day()


@pytest.mark.parametrize(
    ("statement", "named"),
    [
        (
            "UPDATE ledger_price SET value = 112.56 WHERE value = 112.55",
            "is 112.56 in the ledger, and replays as 112.55",
        ),
        (
            "UPDATE ledger_price SET value = 1 WHERE method = 'imported'",
            "marker-ara 2024-03-15 (revision 0) is not as it was",
        ),
        (
            "UPDATE ledger_price SET published_at = now() WHERE value = 100.14",
            "fob-rb-6000 2024-03-15 (revision 0) is not as",
        ),
        (
            "DELETE FROM ledger_price WHERE value = 100.14",
            "Release 2 has 1 prices, and was published with 2",
        ),
        (
            "DELETE FROM ledger_release WHERE number = 2; DELETE FROM ledger_price WHERE release_id = 2",
            "Releases 2 to 2 are missing",
        ),
        (
            "UPDATE ledger_release SET digest = 'x' WHERE number = 1",
            "Release 2 does not follow from",
        ),
        ("UPDATE ledger_trace SET evidence = 'nonsense'", "cannot be replayed"),
        (
            "UPDATE intake_input SET price = 113 WHERE reference = 'D01'",
            "The deal D01 is no longer as",
        ),
        (
            "UPDATE catalogue_version SET deal_weight = 100; DELETE FROM catalogue_stamp",
            "replays as 112.64",
        ),
        ("DELETE FROM desk_signature", "has no signature"),
    ],
)
def test_verify_names_what_was_altered_behind_the_triggers(published, statement, named):
    assert list(Verifier().everything()) == []
    behind_the_triggers(statement)
    assert named in " ".join(Verifier().everything())


def test_verify_passes_on_the_demo_and_fails_once_a_row_is_altered(demo):
    assert "No difference" in demo.run("verify").stdout
    behind_the_triggers(
        "UPDATE ledger_price SET value = 1 WHERE id = (SELECT max(id) FROM ledger_price WHERE method = 'netback')"
    )
    failed = demo.run("verify", check=False)
    assert failed.returncode == 1
    assert "fob-hr-6000" in failed.stdout


def test_verify_names_an_altered_file(installation):
    publish_worked_day()
    with default_storage.open(Upload.objects.get(kind="deals").file.path, "ab") as stored:
        stored.write(b"x")
    out = io.StringIO()
    with pytest.raises(CommandError, match="1 difference"):
        call_command("verify", stdout=out)
    assert "has been altered" in out.getvalue()


def test_later_edits_to_inputs_and_companies_do_not_change_a_replay(published):
    entries.amend(
        actor=actor("reporter"),
        old=live_inputs().get(reference="D01"),
        changes={"price": "1"},
        reason="x",
        now=NOW,
    )
    Company.objects.update(type="broker", group="One")
    assert list(Verifier().everything()) == []


def test_the_button_and_the_nightly_job_notice_a_change_in_the_arithmetic(
    published, client, monkeypatch
):
    def press():
        return client.post(
            reverse("governance:replay", args=[price("cif-ara-6000").pk]), follow=True
        ).text

    client.force_login(actor("auditor").user)
    assert "Replayed from its frozen inputs: 112.55" in press()
    monkeypatch.setattr(blend, "percent", lambda weight: 1)
    assert "replays as 112.64" in press()
    night = NOW + timedelta(days=1)
    queue.tick(night), queue.drain(night, kinds=("replay",))
    assert "cif-ara-6000 2024-03-15" in Verification.objects.get().differences
    assert Job.objects.filter(
        kind="mail", key__startswith="replay", key__endswith="auditor@example.com"
    ).exists()


def test_an_evidence_pack_has_the_pdf_the_data_and_the_archived_files(published):
    deal = live_inputs().get(reference="D01")
    entries.attach(
        actor=actor("reporter"),
        item=deal,
        name="../chat.txt",
        content=io.BytesIO(b"done at 112"),
        now=NOW,
    )
    pack = evidence.ask(
        actor=actor("auditor"), market=market("cif-ara-6000"), first=FRIDAY, last=FRIDAY, now=NOW
    )
    queue.drain(NOW, kinds=("evidence",)), pack.refresh_from_db()
    archive = zipfile.ZipFile(io.BytesIO(pack.file.read()))
    contents = [archive.read(name) for name in archive.namelist()]
    assert (WORKED_DAY / "deals.csv").read_bytes() in contents and b"done at 112" in contents
    assert not any("../" in name for name in archive.namelist())
    assert b"D11,excluded,affiliates" in archive.read("rulings.csv")
    assert b"112.55,reporter,editor" in archive.read("signatures.csv")
    text = pdf_text(archive.read("evidence.pdf"))
    assert all(
        each in text
        for each in (
            "replays from its frozen inputs",
            "off-consensus",
            "D11 excluded",
            "Signatures",
        )
    )
