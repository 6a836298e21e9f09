"""The data folder, and the secret kept in it."""

import os
import secrets
from pathlib import Path

SYSTEM_FOLDER = Path("/var/lib/coalface")


def location() -> Path:
    """It may not exist."""
    if chosen := os.environ.get("COALFACE_HOME"):
        return Path(chosen).expanduser().resolve()
    if os.geteuid() == 0:
        return SYSTEM_FOLDER
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share") / "coalface"


def data_folder() -> Path:
    folder = location()
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def private_folder(name: str) -> Path:
    folder = data_folder() / name
    folder.mkdir(mode=0o700, exist_ok=True)
    return folder


def secret_key() -> str:
    """Made on first use. Linking it into place means that two first starts agree on one key."""
    path = private_folder("secrets") / "secret-key"
    if not path.exists():
        draft = path.with_suffix(f".{os.getpid()}")
        draft.write_text(secrets.token_urlsafe(50))
        try:
            os.link(draft, path)
        except FileExistsError:
            pass
        finally:
            draft.unlink()
    return path.read_text()
