"""Signed checkpoints and their keys, as C2SP's tlog-checkpoint and signed-note have them, with Ed25519."""

import re
from base64 import b64decode, b64encode
from collections.abc import Sequence
from dataclasses import dataclass
from hashlib import sha256

from assessments.core.errors import Refusal

_ED25519, _PRIVATE, _DASH = b"\1", "PRIVATE+KEY+", "— "
_KEY = re.compile(r"([^\s+]+)\+([0-9a-f]{8})\+(\S+)")
_BODY = re.compile(r"([^\n]+)\n(0|[1-9]\d{0,18})\n([A-Za-z0-9+/]{43}=)\n(?:[^\n]+\n)*", re.ASCII)
_MOST_SIGNATURES = 100


class Unproved(Refusal):
    """A proof, a checkpoint or a key is not sound. The message says how."""


def to_base64(data: bytes) -> str:
    return b64encode(data).decode()


def from_base64(text: str, what: str) -> bytes:
    try:
        return b64decode(text, validate=True)
    except ValueError:
        raise Unproved(f"{what} is not base64.") from None


@dataclass(frozen=True)
class Head:
    """What a checkpoint says: that this log, at this many leaves, had this root."""

    origin: str
    size: int
    root: bytes

    def __str__(self) -> str:
        return f"{self.origin}\n{self.size}\n{to_base64(self.root)}\n"

    @classmethod
    def of(cls, note: str) -> "Head":
        """With no look at its signatures."""
        found = _BODY.fullmatch(note.rpartition("\n\n")[0] + "\n")
        if found is None:
            raise Unproved("The checkpoint is not an origin, a size and a root, then signatures.")
        return cls(found[1], int(found[2]), from_base64(found[3], "The checkpoint's root"))


@dataclass(frozen=True)
class VerifierKey:
    name: str
    public: bytes

    def __str__(self) -> str:
        return f"{self.name}+{self.id.hex()}+{to_base64(_ED25519 + self.public)}"

    @property
    def id(self) -> bytes:
        return sha256(f"{self.name}\n".encode() + _ED25519 + self.public).digest()[:4]

    @classmethod
    def of(cls, text: str) -> "VerifierKey":
        name, stated, material = _parts(text)
        if (key := cls(name, material)).id.hex() != stated:
            raise Unproved("The key does not match its own id, so it is mistyped.")
        return key

    def has_signed(self, note: str) -> bool:
        """Other keys' signatures are ignored. One of this key's that is wrong is refused."""
        from cryptography.exceptions import InvalidSignature
        from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey

        text, _, lines = note.rpartition("\n\n")
        for line in lines.split("\n")[:_MOST_SIGNATURES]:
            name, _, encoded = line.removeprefix(_DASH).partition(" ")
            if not line.startswith(_DASH) or name != self.name:
                continue
            signature = from_base64(encoded, "A signature")
            if signature[:4] == self.id:
                try:
                    checker = Ed25519PublicKey.from_public_bytes(self.public)
                    checker.verify(signature[4:], f"{text}\n".encode(errors="replace"))
                except InvalidSignature:
                    raise Unproved("The checkpoint's signature is false.") from None
                return True
        return False


@dataclass(frozen=True, repr=False)
class SigningKey:
    verifier: VerifierKey
    seed: bytes

    @classmethod
    def from_seed(cls, name: str, seed: bytes) -> "SigningKey":
        from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

        public = Ed25519PrivateKey.from_private_bytes(seed).public_key().public_bytes_raw()
        return cls(VerifierKey(name, public), seed)

    @classmethod
    def of(cls, text: str) -> "SigningKey":
        name, _, seed = _parts(text.removeprefix(_PRIVATE))
        return cls.from_seed(name, seed)

    def secret(self) -> str:
        key = self.verifier
        return f"{_PRIVATE}{key.name}+{key.id.hex()}+{to_base64(_ED25519 + self.seed)}"

    def signature(self, text: str) -> str:
        from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

        signed = Ed25519PrivateKey.from_private_bytes(self.seed).sign(text.encode())
        return f"{_DASH}{self.verifier.name} {to_base64(self.verifier.id + signed)}\n"


def read(data: bytes) -> str:
    """A checkpoint that someone has saved, or copied from a PDF, which drops its blank line."""
    lines = filter(None, map(str.strip, as_text(data).splitlines()))
    note = "".join(f"{line}\n" for line in lines).replace(f"\n{_DASH}", f"\n\n{_DASH}", 1)
    Head.of(note)
    return note


def as_text(data: bytes) -> str:
    wide = data[:2] in (b"\xff\xfe", b"\xfe\xff")
    return data.decode("utf-16" if wide else "utf-8-sig", errors="replace")


def sign(head: Head, keys: Sequence[SigningKey]) -> str:
    return f"{head}\n{''.join(key.signature(str(head)) for key in keys)}"


def opened(note: str, keys: Sequence[VerifierKey]) -> Head:
    """What a checkpoint says, if one of these keys signed it."""
    head = Head.of(note)
    if not any(key.name == head.origin and key.has_signed(note) for key in keys):
        raise Unproved(
            "The checkpoint is not signed by that key. If the agency has changed its key, "
            "try the others that its /log/ page lists."
        )
    return head


def _parts(text: str) -> tuple[str, str, bytes]:
    found = _KEY.fullmatch(text.strip())
    material = from_base64(found[3], "The key") if found else b""
    if found is None or material[:1] != _ED25519 or len(material) != 33:
        raise Unproved("A key is a name, an id and an Ed25519 key, joined by +, as at /log/key.")
    return found[1], found[2], material[1:]
