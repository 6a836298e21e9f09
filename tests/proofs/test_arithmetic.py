"""The tree and the signed notes, against other people's vectors and code."""

import json
from base64 import b64decode

import pytest
from pymerkle import InmemoryTree

from assessments.core import checkpoints, merkle
from assessments.core.checkpoints import Head, SigningKey, Unproved, VerifierKey
from tests.support import public_file


def vectors(kind):
    found = json.loads(public_file(f"merkle_{kind}.json").read_text())
    assert len(found) == 98
    return [(each, [b64decode(step) for step in each["proof"] or ()]) for each in found]


def test_the_verifier_refuses_exactly_the_public_inclusion_vectors_that_are_wrong():
    for case, path in vectors("inclusion"):
        leaf, root = (b64decode(case[name] or "") for name in ("leafHash", "root"))
        found = merkle.is_included(leaf, case["leafIdx"], case["treeSize"], path, root)
        assert found != case["wantErr"], case


def test_the_verifier_refuses_exactly_the_public_consistency_vectors_that_are_wrong():
    for case, path in vectors("consistency"):
        old, new = (b64decode(case[name] or "") for name in ("root1", "root2"))
        found = merkle.is_consistent(case["size1"], old, case["size2"], new, path)
        assert found != case["wantErr"], case


def test_every_small_tree_has_the_root_that_another_library_gives():
    theirs, ours = InmemoryTree(algorithm="sha256"), merkle.Edge()
    for number in range(70):
        theirs.append_entry(b"%d" % number)
        ours.add(merkle.leaf_hash(b"%d" % number), lambda *_: None)
        assert ours.root == theirs.get_root()


def test_the_example_in_the_signed_note_specification_verifies():
    key = VerifierKey.of("example.com/foo+530d903a+AekyeRrm56hApGFkyQR4ZCbV54Id2LKaANYcrnKv3U2k")
    note = (
        "This is an example message.\n\n— example.com/foo Uw2QOkn8srV1yJGh2VYRlL1Tnagv1YEq6TfXppzi2"
        "ONncAlTgK7Ztg1ERYNZXsYjOBH3mFXmRKuwHjG1Yu72IneyaQM=\n"
    )
    assert key.has_signed(note)
    with pytest.raises(Unproved, match="signature is false"):
        key.has_signed(note.replace("an example", "a false"))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_checkpoint_is_read_however_an_editor_saved_it(encoding):
    key, head = (
        SigningKey.from_seed("a.example/log", bytes(32)),
        Head("a.example/log", 3, bytes(32)),
    )
    saved = checkpoints.sign(head, [key]).rstrip().replace("\n", "\r\n").encode(encoding)
    assert checkpoints.opened(checkpoints.read(saved), [key.verifier]) == head
    copied = checkpoints.sign(head, [key]).replace("\n\n", "\n").encode(encoding)
    assert checkpoints.opened(checkpoints.read(copied), [key.verifier]) == head


def test_a_key_does_not_vouch_for_another_logs_checkpoint():
    key = SigningKey.from_seed("a.example/log", bytes(32))
    with pytest.raises(Unproved, match="not signed by that key"):
        checkpoints.opened(
            checkpoints.sign(Head("b.example/log", 3, bytes(32)), [key]), [key.verifier]
        )
