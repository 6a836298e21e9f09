"""The signing key on several machines, through rotation, and across a restore."""

import json
import stat
import zipfile

import pytest
from django.core.management import CommandError
from django.db import connection, transaction

from assessments.core.checkpoints import Head, Unproved
from assessments.governance.models import Notice
from assessments.jobs import queue
from assessments.proofs import audit, keyring, log, tasks
from assessments.proofs.models import Checkpoint
from tests.operations.test_backups import RELEASED
from tests.portal.readers import ARA, LATER, RB, api
from tests.proofs.subscribers import facts, follows_from, proof, public, verdict
from tests.support import FRIDAY, NOW, actor, command, history


def test_a_machine_with_no_key_leaves_the_signing_to_one_that_has_it(db, settings, tmp_path):
    history((ARA, FRIDAY, "112.50"))
    kept, usual = public("checkpoint"), settings.SIGNING_KEYS
    settings.SIGNING_KEYS = tmp_path / "absent"
    history((RB, FRIDAY, "100.14"))
    queue.drain()
    assert (public("checkpoint"), audit.unsigned()) == (kept, 1)
    assert facts(proof(ARA))[0]["value"] == "112.50"
    assert api().get("/api/v1/proofs/", {"code": RB, "date": FRIDAY}).status_code == 409
    assert "signing key is not in" in command("verify")[1]
    assert list(tasks.unsigned_releases(actor("editor").user, LATER))

    settings.SIGNING_KEYS = usual
    tasks.sign_what_others_could_not(NOW)
    queue.drain()
    assert Checkpoint.objects.last().size == 2 and follows_from(kept)
    assert not list(tasks.unsigned_releases(actor("editor").user, LATER))


def test_an_old_key_signs_beside_the_new_until_it_is_retired(db):
    history((ARA, FRIDAY, "112.50"))
    first, kept, held = public("key"), public("checkpoint"), proof(ARA)
    second = command("signing_key", "--rotate")[0]
    history((RB, FRIDAY, "100.14"))
    assert first != second == public("key")
    assert facts(proof(RB), first) == facts(proof(RB), second)
    assert second.strip() in Notice.objects.get().body

    third = command("signing_key", "--rotate", "--retire")[0]
    assert facts(proof(RB), third) and facts(held, first) and follows_from(kept)
    with pytest.raises(Unproved, match="not signed by that key"):
        facts(proof(RB), first)
    assert list(audit.faults()) == []


@pytest.mark.parametrize("has_key", [True, False])
def test_a_restore_to_an_earlier_moment_shows_as_a_fork(installation, has_key, settings, tmp_path):
    history((ARA, FRIDAY, "112.50"))
    early, backup = public("checkpoint"), tmp_path / "backup.zip"
    command("backup", backup)
    [signer] = keyring.held(Head.of(early).origin)
    secrets = (signer.seed, signer.seed.hex().encode(), signer.secret()[-40:].encode())
    assert secrets[-1] in keyring.path().read_bytes()
    assert stat.S_IMODE(keyring.path().stat().st_mode) == 0o600
    with zipfile.ZipFile(backup) as archive:
        stored = b"".join(map(archive.read, archive.namelist()))
    assert not any(secret in stored for secret in secrets)
    history((RB, FRIDAY, "100.14"))
    late, lost = public("checkpoint"), proof(RB)
    (tmp_path / "late").write_text(late, encoding="utf-8")
    key, told = public("key"), ["--reason", "A disk failed."]
    if not has_key:
        settings.SIGNING_KEYS = tmp_path / "new machine/keys"
        told += ["--checkpoint", tmp_path / "late"]

    advice = restore(backup)
    history((RB, FRIDAY, "100.20"))
    assert public("checkpoint") == early
    if has_key:
        assert "declare_fork" in advice
        with pytest.raises(CommandError, match="1 difference"):
            command("verify")
    else:
        assert "signing_key --rotate" in advice and "verify --checkpoint" in advice
        command("signing_key", "--rotate")
    command("declare_fork", *told)
    assert command("verify")[0].startswith("No difference")
    assert follows_from(early) and not follows_from(late)
    assert [facts(lost, key)[0]["value"], facts(proof(RB))[0]["value"]] == ["100.14", "100.20"]
    assert Notice.objects.filter(title="The log of prices has forked").exists()
    assert late in public("")


def test_a_log_that_has_not_forked_cannot_be_said_to_have(db):
    history((ARA, FRIDAY, "112.50"))
    log.extend(NOW)
    with pytest.raises(CommandError, match="has not forked"):
        command("declare_fork", "--reason", "None.")


def test_a_released_ledger_is_taken_in_when_it_upgrades(installation):
    said = installation.run("restore", RELEASED[0]).stderr
    assert "Adding prices to the signed log: 100%" in said and "in no backup" in said
    assert audit.unsigned() == 0 and list(audit.faults()) == []
    assert [facts(proof(ARA, revision=n))[0]["value"] for n in (0, 1)] == ["112.55", "112.60"]


def restore(backup):
    with connection.cursor() as cursor:
        cursor.execute("TRUNCATE access_user, ledger_price CASCADE")
    return command("restore", backup)[1]


def test_a_second_restore_is_a_second_fork_and_a_key_that_it_forgets_goes_on(
    installation, tmp_path
):
    history((ARA, FRIDAY, "112.50"))
    first = public("checkpoint")
    with transaction.atomic():
        history(*((RB, f"2024-03-{day}", "100.00") for day in (11, 12, 13)))
        lost = log.extend(NOW).note
        transaction.set_rollback(True)
    keyring.remember(lost)
    command("declare_fork", "--reason", "A disk failed.")
    command("backup", tmp_path / "backup.zip")
    announced = command("signing_key", "--rotate")[0]
    history((RB, FRIDAY, "100.14"))
    assert Head.of(public("checkpoint")).size == 2 < Head.of(lost).size

    assert "declare_fork" in restore(tmp_path / "backup.zip")
    history((RB, FRIDAY, "100.20"))
    assert public("checkpoint") == first
    command("declare_fork", "--reason", "Another disk failed.")
    assert facts(proof(RB), announced)[0]["value"] == "100.20"


def test_a_restore_to_before_the_log_began_says_that_it_begins_another(installation, tmp_path):
    command("backup", tmp_path / "backup.zip")
    history((ARA, FRIDAY, "112.50"))
    log.extend(NOW)
    assert "a new log begins" in restore(tmp_path / "backup.zip")


def test_a_fork_can_be_shown_and_declared_once_by_a_proof_under_a_key_that_the_restore_forgot(
    db, tmp_path
):
    history((ARA, FRIDAY, "112.50"))
    early = public("checkpoint")
    with transaction.atomic():
        command("signing_key", "--rotate", "--retire")
        history((RB, FRIDAY, "100.14"))
        lost = proof(RB)
        transaction.set_rollback(True)
    file, told = tmp_path / "proof.json", ("declare_fork", "--reason", "A disk failed.")
    file.write_text(json.dumps(lost))
    assert "still follows from it" in verdict(proof=early.replace("\n\n", "\r\n"))
    assert "Not proved" in verdict(proof=early.replace("\n1\n", "\n2\n"))
    assert "no longer follows from it" in verdict(proof=lost["checkpoint"])
    assert "We published this" in verdict(proof=json.dumps(lost))
    [fault] = audit.faults(lost["checkpoint"])
    assert "declare_fork" in fault

    command(*told, "--checkpoint", file)
    [fault] = audit.faults(lost["checkpoint"])
    assert "has been declared" in fault
    with pytest.raises(CommandError, match="declared already"):
        command(*told, "--checkpoint", file)
