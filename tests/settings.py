from django.contrib.auth.hashers import PBKDF2PasswordHasher

from portal.settings import *  # noqa: F403


class QuickHasher(PBKDF2PasswordHasher):
    """A real server can still check these hashes."""

    iterations = 1


PASSWORD_HASHERS = ["tests.settings.QuickHasher"]
NUDGE_WORKERS = False
