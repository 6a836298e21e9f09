"""docs/openapi.yaml is the promise to clients' programs."""

import copy

import pytest
import schemathesis
import yaml
from django.core.signals import request_finished, request_started
from django.core.wsgi import get_wsgi_application
from django.db import close_old_connections
from django.test import Client
from hypothesis import given, settings
from hypothesis.strategies import booleans
from schemathesis.specs.openapi.checks import response_schema_conformance, status_code_conformance

from portal.api.urls import urlpatterns
from tests.portal.readers import ARA, contributor, correct, key_of
from tests.support import ROOT, publish_worked_day

PROMISED = yaml.safe_load((ROOT / "docs/openapi.yaml").read_text())
REFRESH = "coalface spectacular --file docs/openapi.yaml"


def served():
    return yaml.safe_load(Client().get("/api/schema/").content)


def terms(schema):
    """Everything that a client can rely on, and every parameter that it must send."""
    offered, demanded = set(), set()

    def walk(place, shape):
        if "$ref" in shape:
            shape = schema["components"]["schemas"][shape["$ref"].rpartition("/")[2]]
        nullable = " or null" * shape.get("nullable", False)
        offered.add(f"{place}: {shape.get('type')} {shape.get('format', '')}{nullable}".strip())
        offered.update(f"{place} = {choice}" for choice in shape.get("enum", ()))
        for name, part in shape.get("properties", {}).items():
            walk(f"{place}.{name}", part)
        for name in ("items", "additionalProperties"):
            if isinstance(shape.get(name), dict):
                walk(f"{place}[]", shape[name])
        if " body" in place:
            demanded.update(f"{place}.{name}" for name in shape.get("required", ()))

    for path, methods in schema["paths"].items():
        for method, operation in methods.items():
            route = f"{method} {path}"
            offered.add(route)
            for each in operation.get("parameters", ()):
                walk(f"{route} {each['name']}", each["schema"])
                demanded.update([f"{route} {each['name']}"] * each.get("required", False))
            bodies = {"body": operation.get("requestBody", {}), **operation["responses"]}
            for status, body in bodies.items():
                for kind, content in body.get("content", {}).items():
                    walk(f"{route} {status} {kind}", content["schema"])
    return offered, demanded


def breaks(old, new):
    (was_offered, was_demanded), (offered, demanded) = terms(old), terms(new)
    newly = {each for each in demanded - was_demanded if " ".join(each.split()[:2]) in was_offered}
    return sorted(was_offered - offered) + sorted(newly)


def test_nothing_promised_is_broken(db):
    assert breaks(PROMISED, served()) == []


def test_the_file_is_current_and_has_every_route(db):
    assert served() == PROMISED, f"Run: {REFRESH}"
    assert len(PROMISED["paths"]) == len(urlpatterns)


def parameters(schema):
    return schema["paths"]["/api/v1/prices/"]["get"]["parameters"]


def fields(schema):
    return schema["components"]["schemas"]["Price"]["properties"]


@pytest.mark.parametrize(
    ("change", "breaking"),
    [
        (lambda schema: schema["paths"].pop("/api/v1/deals/"), True),
        (lambda schema: parameters(schema).pop(), True),
        (lambda schema: parameters(schema)[0].update(required=True), True),
        (
            lambda schema: parameters(schema).append({"name": "a", "schema": {}, "required": 1}),
            True,
        ),
        (lambda schema: fields(schema).pop("low"), True),
        (lambda schema: fields(schema)["value"].update(type="number"), True),
        (lambda schema: fields(schema)["unit"].update(nullable=True), True),
        (lambda schema: fields(schema).update(colour={"type": "string"}), False),
        (lambda schema: parameters(schema).append({"name": "a", "schema": {}}), False),
    ],
)
def test_a_breaking_change_is_told_from_an_addition(change, breaking):
    changed = copy.deepcopy(PROMISED)
    change(changed)
    assert bool(breaks(PROMISED, changed)) is breaking


@pytest.fixture
def application(db):
    """In this test's transaction, which the end of a real request would close."""
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    yield get_wsgi_application()
    for signal in (request_started, request_finished):
        signal.connect(close_old_connections)


def test_schemathesis_finds_no_server_error_and_no_reply_outside_the_schema(application, request):
    request.getfixturevalue("settings").API_REQUESTS_A_MINUTE = 10**6
    publish_worked_day()
    correct(ARA, "112.60")
    reader, sender = key_of("subscriber"), key_of(contributor("backoffice", "Broker A"))
    schema = schemathesis.openapi.from_dict(PROMISED)
    schema.app, statuses = application, set()
    checks = [
        schemathesis.checks.not_a_server_error,
        status_code_conformance,
        response_schema_conformance,
    ]
    for found in schema.get_all_operations():
        operation = found.ok()
        key = sender if "submissions" in operation.path else reader
        cases = operation.as_strategy() | operation.as_strategy(
            schemathesis.GenerationMode.NEGATIVE
        )

        @settings(max_examples=12)
        @given(case=cases, known=booleans())
        def attempt(case, known):
            if known and "reports" not in case.path:
                # Random codes and cursors are all refused, which would leave the rest untried.
                for part in filter(None, (case.query, case.path_parameters)):
                    part.pop("cursor", None)
                    part.update({"code": ARA} if "code" in part else {})
            response = case.call(headers={"Authorization": f"Bearer {key}"})  # noqa: B023
            case.validate_response(response, checks=checks)
            statuses.add(response.status_code)

        attempt()
    assert {200, 400, 404} <= statuses
