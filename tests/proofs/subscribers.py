"""What a subscriber fetches and checks."""

import json
from base64 import b64decode

from django.test import Client

from assessments.core import checkpoints, merkle, proofs
from assessments.core.checkpoints import Head, VerifierKey
from tests.portal.readers import api


def public(name, **query):
    return Client().get(f"/log/{name}", query).content.decode()


def proof(code, date="2024-03-15", **query):
    response = api().get("/api/v1/proofs/", {"code": code, "date": date, **query})
    assert response.status_code == 200, response.content
    return response.json()


def facts(given, key=None):
    """What each proof proves."""
    data = given if isinstance(given, bytes) else json.dumps(given).encode()
    keys = [VerifierKey.of(key or public("key"))]
    return [proofs.check(each, keys).facts for each in proofs.read(data)]


def follows_from(kept):
    old, new = (
        Head.of(kept),
        checkpoints.opened(public("checkpoint"), [VerifierKey.of(public("key"))]),
    )
    answer = json.loads(public("consistency", **{"from": old.size, "to": new.size}))
    path = [b64decode(each) for each in answer.get("path", ())]
    return merkle.is_consistent(old.size, old.root, new.size, new.root, path)


def verdict(**posted):
    return " ".join(Client().post("/log/", posted).content.decode().split())
