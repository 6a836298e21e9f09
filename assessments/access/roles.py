"""Roles, and the sets of them that permissions are written in."""

from django.db import models


class Role(models.TextChoices):
    REPORTER = "reporter"
    EDITOR = "editor"
    MANAGER = "manager"
    AUDITOR = "auditor"
    SALES = "sales"
    SUBSCRIBER = "subscriber"
    CONTRIBUTOR = "contributor"


Roles = frozenset[str]

NOBODY: Roles = frozenset()
MANAGERS: Roles = frozenset({Role.MANAGER})
EDITORS = MANAGERS | {Role.EDITOR}
REPORTERS = EDITORS | {Role.REPORTER}
# Those who may see sources, inputs and drafts.
DESK = REPORTERS | {Role.AUDITOR}
OVERSIGHT = EDITORS | {Role.AUDITOR}
SALES = MANAGERS | {Role.SALES}
STAFF = DESK | SALES
