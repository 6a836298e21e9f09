"""A subscriber's proofs, and what a kept checkpoint exposes."""

import io
import json
import re
import subprocess
import sys
import zipfile
from datetime import date, timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError
from django.db import connection
from django.test import Client
from pymerkle import InmemoryTree

from assessments.core.checkpoints import Head, Unproved
from assessments.governance.replay import Verifier
from assessments.jobs import queue
from assessments.ledger.models import Price
from assessments.proofs import audit, log, proving
from assessments.proofs.models import Checkpoint, Leaf
from reports import evidence
from reports.models import Edition
from tests.portal.readers import ARA, RB, api, correct, issue, listed, subscriber, web
from tests.processes import COALFACE
from tests.proofs.owner import as_owner, rewrite
from tests.proofs.subscribers import facts, follows_from, proof, public, verdict
from tests.support import (
    FRIDAY,
    NOW,
    ROOT,
    actor,
    command,
    history,
    market,
    pdf_text,
    price,
    publish_worked_day,
)

pytestmark = pytest.mark.django_db


def fridays(count, code=ARA):
    history(*((code, FRIDAY - timedelta(weeks=back), f"{100 + back}.50") for back in range(count)))


def test_a_release_is_signed_by_the_job_that_follows_it_and_its_leaf_is_the_apis_row():
    publish_worked_day()
    queue.drain()
    assert Checkpoint.objects.last().size == Price.objects.count()
    [said] = facts(proof(ARA))
    assert (said["value"], len(bytes.fromhex(said.pop("salt")))) == ("112.55", 16)
    [row] = listed(api(), "prices", code=ARA)
    assert said == {name: row[name] for name in said}
    assert len(set(map(bytes, Leaf.objects.values_list("salt", flat=True)))) == Leaf.objects.count()


def test_a_log_taken_in_by_batches_has_the_root_that_another_library_gives(monkeypatch):
    monkeypatch.setattr(log, "BATCH", 23)
    kept = []
    for code, count in ((ARA, 1), (RB, 31), ("coking-fob-australia", 45)):
        fridays(count, code)
        kept.append(log.extend(NOW).note)
    theirs, given = (
        InmemoryTree(algorithm="sha256"),
        proving.of_prices(Price.objects.values_list("id", flat=True), NOW),
    )
    for each in given:
        theirs.append_entry(each.leaf.encode())
        assert facts({name: getattr(each, name) for name in each.__struct_fields__})
    assert [(Head.of(note).size, Head.of(note).root) for note in kept] == [
        (size, theirs.get_root(size)) for size in (1, 32, 77)
    ]
    assert all(map(follows_from, kept))
    assert list(audit.faults()) == []


def test_each_revision_keeps_its_proof_and_the_page_says_which_is_superseded():
    fridays(1)
    first = proof(ARA)
    correct(ARA, "101.00")
    correct(ARA, None)
    proved = [facts(proof(ARA, revision=number))[0] for number in range(3)]
    assert [(each["value"], each["status"]) for each in proved] == [
        ("100.50", "new"),
        ("101.00", "corrected"),
        (None, "withdrawn"),
    ]
    assert facts(proof(ARA))[0]["revision"] == 2
    page = verdict(proof=json.dumps(first))
    assert "We published this" in verdict(
        file=SimpleUploadedFile("a.txt", json.dumps(first).encode())
    )
    assert "We published this" in page and "since been revised" in page and "101.00" not in page
    links = re.findall(
        r'href="([^"]+proof\.json[^"]+)"', web().get(f"/prices/{ARA}/?day={FRIDAY}").text
    )
    assert [facts(web().get(each.replace("&amp;", "&")).content)[0] for each in links] == proved


def test_ids_that_were_rolled_back_are_no_backlog():
    with connection.cursor() as cursor:
        cursor.execute("SELECT nextval('ledger_price_id_seq') FROM generate_series(1, 30000)")
    fridays(1)
    assert log.backlog() == 1
    assert facts(proof(ARA))[0]["value"] == "100.50"


def test_a_proof_is_only_for_those_who_may_see_the_price():
    fridays(1)
    buyer = subscriber(market=RB)
    assert api(buyer).get("/api/v1/proofs/", {"code": ARA, "date": FRIDAY}).status_code == 403
    assert web(buyer).get(f"/prices/{ARA}/proof.json", {"day": FRIDAY}).status_code == 403
    assert api().get("/api/v1/proofs/", {"code": ARA, "date": "2024-03-14"}).status_code == 404
    assert api().get("/api/v1/proofs/", {"code": ARA}).status_code == 400


@pytest.mark.parametrize("query", ["", "from=2&to=1", "from=1&to=99", "from=-1", "from=a&to=b"])
def test_a_consistency_that_cannot_be_given_is_refused_in_words(query):
    fridays(3)
    response = Client().get(f"/log/consistency?{query}")
    assert (response.status_code, list(response.json())) == (400, ["detail"])


def test_the_owner_rewrites_a_price_and_every_digest_and_a_kept_checkpoint_exposes_it(tmp_path):
    fridays(20)
    kept, old = public("checkpoint"), proof(ARA)
    fridays(5, RB)
    assert follows_from(kept)

    rewrite(price(ARA), "90.00", with_log=False)
    assert list(Verifier().everything()) == []
    with pytest.raises(CommandError, match="1 difference"):
        command("verify")
    with pytest.raises(Unproved, match="not as the log recorded"):
        proving.of_prices([price(ARA).pk], NOW)

    # With the key as well, all that the agency holds agrees with itself.
    rewrite(price(ARA), "90.00")
    assert command("verify")[0].startswith("No difference")
    assert facts(proof(ARA))[0]["value"] == "90.00"
    assert not follows_from(kept)
    assert facts(old)[0]["value"] == "100.50"
    assert "no longer follows from this proof" in verdict(proof=json.dumps(old))
    (tmp_path / "kept").write_text(kept, encoding="utf-8")
    with pytest.raises(CommandError, match="1 difference"):
        command("verify", "--checkpoint", tmp_path / "kept")


@pytest.mark.parametrize(
    ("statement", "fault"),
    [
        ("DELETE FROM proofs_leaf WHERE index = 3", "Leaf 3 of the log is missing"),
        ("DELETE FROM proofs_leaf WHERE index = 19", "was signed with 20"),
        ("UPDATE proofs_leaf SET salt = 'x' WHERE index = 3", "not as the log recorded"),
        ("UPDATE proofs_node SET hash = sha256('x')", "stored hashes are wrong"),
        (
            "UPDATE proofs_checkpoint SET note = replace(note, E'\\n20\\n', E'\\n19\\n')",
            "not sound",
        ),
    ],
)
def test_verify_names_damage_to_the_tree(statement, fault):
    fridays(20)
    log.extend(NOW)
    with as_owner() as cursor:
        cursor.execute(statement)
    assert fault in " ".join(audit.faults())


def test_a_report_prints_its_checkpoint_and_the_page_knows_the_file_and_its_successor():
    publish_worked_day()
    edition = issue()
    queue.drain()
    data = edition.files.get(extension="pdf").file.read()
    printed = proving.covering(Price.objects.latest("id").release_id)
    assert "".join(printed.note.split()) in "".join(pdf_text(data).split())

    def about(content):
        return verdict(file=SimpleUploadedFile("report.pdf", content))

    assert "It is the version that stands" in about(data)
    assert "not a report that we issued" in about(data + b"\n")
    correct(ARA, "112.60")
    queue.drain()
    assert Edition.objects.count() == 2
    assert "It has been superseded</strong> by version 2" in about(data)
    assert Leaf.objects.filter(file__isnull=False).count() == 6
    assert audit.unsigned() == 0 and list(audit.faults()) == []


def test_an_evidence_pack_proves_each_of_its_prices():
    fridays(3)
    asked = {"market": market(ARA), "first": date(2024, 3, 8), "last": FRIDAY}
    pack = evidence.ask(actor=actor("auditor"), **asked, now=NOW)
    queue.drain()
    pack.refresh_from_db()
    with zipfile.ZipFile(io.BytesIO(pack.file.read())) as archive:
        assert {each["value"] for each in facts(archive.read("proofs.json"))} == {
            "100.50",
            "101.50",
        }


def test_the_command_with_no_database_and_the_checker_in_the_docs_agree(tmp_path):
    fridays(11)
    good, key = proof(ARA, "2024-03-01"), tmp_path / "key.txt"
    key.write_text(public("key"))
    [checker] = re.findall(r"```python\n(.*?)```", (ROOT / "docs/proofs.md").read_text(), re.DOTALL)
    assert len(checker.splitlines()) < 55
    size = f"\n{Head.of(good['checkpoint']).size}\n"
    forged = [
        good | {"leaf": good["leaf"].replace("102.50", "102.51")},
        good | {"index": good["index"] ^ 1},
        good | {"path": good["path"][:-1]},
        good | {"checkpoint": good["checkpoint"].replace(size, "\n12\n")},
        good | {"checkpoint": good["checkpoint"].partition("—")[0]},
    ]
    every = [proof(ARA, FRIDAY - timedelta(weeks=back)) for back in range(11)]
    file = tmp_path / "proof.json"
    for given in (every, *forged, [good, forged[0]], []):
        file.write_text(json.dumps(given))
        theirs = subprocess.run(
            [sys.executable, "-c", checker, file, key], capture_output=True, check=False
        )
        assert (theirs.returncode == 0) == (given is every), theirs.stderr
        if given is not every:
            assert "Not proved" in verdict(proof=json.dumps(given))
            with pytest.raises(CommandError):
                command("check_proof", file, "--key", key)
    # As Windows' shell and editor save them.
    file.write_text(json.dumps(good), encoding="utf-16")
    (tmp_path / "marked").write_text(public("key"), encoding="utf-8-sig")
    subprocess.run([sys.executable, "-c", checker, file, tmp_path / "marked"], check=True)
    with pytest.raises(CommandError, match="neither a file nor a key"):
        command("check_proof", file, "--key", tmp_path / "kee.txt")
    alone = {"COALFACE_HOME": str(tmp_path / "home")}
    done = subprocess.run(
        [COALFACE, "check_proof", file, "--key", key.read_text().strip()],
        env=alone,
        capture_output=True,
        text=True,
        check=True,
    )
    assert f"{ARA} 2024-03-01: 102.50" in done.stdout
    assert not (tmp_path / "home").exists()
