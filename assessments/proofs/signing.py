"""Sign the tree as it stands, change the key, and own up to a fork."""

import secrets
from datetime import datetime
from urllib.parse import urlsplit

from django.conf import settings
from django.db import transaction

from assessments.access.actors import COMMAND_LINE, required
from assessments.access.storage import lock
from assessments.core import checkpoints
from assessments.core.checkpoints import Head, SigningKey, VerifierKey
from assessments.core.errors import Refusal
from assessments.governance import notices
from assessments.governance.models import Notice
from assessments.proofs import keyring, tree
from assessments.proofs.models import Checkpoint, Fork, Key
from assessments.proofs.tree import Tree

LOCK = "log"


class CannotSign(Refusal):
    """Prices still go out and become leaves. They get their proofs once this is mended."""


def verifier_keys() -> list[VerifierKey]:
    """Oldest first."""
    return [VerifierKey.of(text) for text in Key.objects.values_list("verifier", flat=True)]


def own_keys() -> list[VerifierKey]:
    """With any that this machine holds and a restore has made the database forget."""
    known = verifier_keys()
    held = (key.verifier for key in keyring.held(known[-1].name)) if known else ()
    return [*known, *(key for key in held if key not in known)]


def signers(now: datetime) -> list[SigningKey]:
    """The key in force, then any others that are held. A new log gets its first here."""
    if not (known := verifier_keys()):
        origin = f"{urlsplit(settings.SITE_URL).hostname}/log/{secrets.token_hex(4)}"
        return [_register(keyring.add(origin), now)]
    held = {key.verifier: key for key in keyring.held(known[-1].name)}
    if known[-1] not in held:
        raise CannotSign(
            f"The log's signing key is not in {keyring.path()}, so new prices get no proof here. "
            "Put that file back, or if it is lost run: coalface signing_key --rotate"
        )
    # A restore can forget a rotation, whose key subscribers have been told to trust.
    forgotten = [signer for key, signer in held.items() if key not in known]
    return [held[key] for key in reversed(known) if key in held] + forgotten


def departs_from(note: str) -> bool:
    """Whether the tree is not one that grew from this checkpoint's."""
    head = Head.of(note)
    return head.size > tree.size() or Tree().root(head.size) != head.root


def undeclared_fork() -> str:
    """This machine's last checkpoint, if the log no longer follows from it and nobody has said so."""
    first = Key.objects.first()
    last = keyring.last_signed(VerifierKey.of(first.verifier).name) if first else ""
    if not last or not departs_from(last):
        return ""
    # A fork that was declared before it was signed is no account of its loss.
    head = Head.of(last)
    behind = keyring.forks_behind(head.origin)
    since = (size for root, size in _abandoned().items() if root not in behind)
    return "" if max(since, default=0) >= head.size else last


def _abandoned() -> dict[str, int]:
    """The size of each checkpoint that a declared fork gave up, by its root."""
    heads = map(Head.of, Fork.objects.values_list("abandoned", flat=True))
    return {checkpoints.to_base64(head.root): head.size for head in heads}


def is_abandoned(note: str) -> bool:
    """Whether a declared fork gave up this very checkpoint."""
    return checkpoints.to_base64(Head.of(note).root) in _abandoned()


def require_no_fork() -> None:
    if last := undeclared_fork():
        raise CannotSign(
            f"The log no longer follows from its checkpoint at {Head.of(last).size:,} leaves, so "
            "nothing is signed. The database was restored to an earlier moment, or altered. Restore "
            "a later backup; or if there is none, tell subscribers with: coalface declare_fork --reason TEXT"
        )


def sign(size: int, root: bytes, release: int, now: datetime) -> Checkpoint:
    """The caller holds the log's lock."""
    keys = signers(now)
    require_no_fork()
    note = checkpoints.sign(Head(keys[0].verifier.name, size, root), keys)
    forks = _abandoned()
    transaction.on_commit(lambda: keyring.remember(note, forks), robust=True)
    return Checkpoint.objects.create(size=size, release=release, note=note, signed_at=now)


@transaction.atomic
def rotate(now: datetime, *, retire: bool = False) -> VerifierKey:
    """Unless they are retired, earlier keys go on signing beside it, so no subscriber's check fails."""
    lock(LOCK)
    if not (known := verifier_keys()):
        raise Refusal("The log has no key yet, so there is none to replace.")
    require_no_fork()
    old, made = known[-1], _register(keyring.add(known[-1].name, alone=retire), now)
    if last := Checkpoint.objects.last():
        sign(last.size, Head.of(last.note).root, last.release, now)
    goes_on = any(key.verifier == old for key in keyring.held(old.name))
    fate = (
        "The one before goes on signing beside it for now, so you can check this one against it."
        if goes_on
        else "The one before signs nothing more. Confirm this one with us before you trust it."
    )
    body = f"Checkpoints are now signed by the key {made.verifier}. {fate} The log is unchanged."
    notices.issue(Notice.Kind.GENERAL, "The log has a new signing key", body, now)
    COMMAND_LINE.record("changed the signing key", "log", now, str(made.verifier))
    return made.verifier


@transaction.atomic
def declare_fork(reason: str, now: datetime, kept: str = "") -> Fork:
    """`kept` is a checkpoint from elsewhere, for when this machine's own record has gone too."""
    lock(LOCK)
    if kept:
        checkpoints.opened(kept, own_keys())
    abandoned = undeclared_fork()
    if kept and not abandoned and is_abandoned(kept):
        raise Refusal("That fork is declared already.")
    abandoned = abandoned or (kept if kept and departs_from(kept) else "")
    if not abandoned:
        raise Refusal(
            "The log follows from the last checkpoint that is known, so it has not forked."
        )
    fork = Fork.objects.create(
        abandoned=abandoned,
        size=Checkpoint.signed_size(),
        reason=required(reason, "the reason, which is published"),
        declared_at=now,
    )
    head = Head.of(abandoned)
    body = (
        f"{fork.reason.rstrip('.')}. The log goes on from its checkpoint at {fork.size:,} leaves, and no longer "
        f"follows from later ones, up to {head.size:,} leaves with the root {checkpoints.to_base64(head.root)}. "
        "Proofs that you hold still show what was published. Keep them, copy the prices afresh, and "
        "compare the two."
    )
    notices.issue(Notice.Kind.GENERAL, "The log of prices has forked", body, now)
    COMMAND_LINE.record("declared a fork", "log", now, body)
    return fork


def _register(key: SigningKey, now: datetime) -> SigningKey:
    Key.objects.create(verifier=str(key.verifier), added_at=now)
    return key
