"""A mistyped address stops the start by its variable's name. Nothing here connects to one."""

import runpy

import pytest
from django.core.exceptions import ImproperlyConfigured

from tests.support import ROOT


@pytest.fixture
def read(monkeypatch):
    def settings_with(name, text):
        monkeypatch.setenv("COALFACE_S3_BUCKET", "files")
        monkeypatch.setenv(name, text)
        return runpy.run_path(str(ROOT / "portal/settings.py"))

    return settings_with


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("COALFACE_SITE_URL", "prices.agency.example"),
        ("COALFACE_SITE_URL", "https://prices.agency.example:port"),
        ("COALFACE_S3_ENDPOINT", "store.example:9000"),
        ("COALFACE_FROM_EMAIL", "Prices"),
        ("DATABASE_URL", "postgres://coalface:secret@db.example:port/coalface"),
        ("DATABASE_URL", "mysql://coalface:secret@db.example/coalface"),
        ("CELERY_BROKER_URL", "queue.example:6379"),
        ("CELERY_BROKER_URL", "reddis://:secret@queue.example"),
        ("CELERY_BROKER_URL", "redis://:secret/2@queue.example"),
        ("EMAIL_URL", "submission:mail.example"),
    ],
)
def test_an_address_that_cannot_be_read_is_named_and_not_quoted(read, name, text):
    with pytest.raises(ImproperlyConfigured, match=name) as refusal:
        read(name, text)
    assert "secret" not in str(refusal.value)


@pytest.mark.parametrize(
    ("name", "text", "setting", "expected"),
    [
        ("COALFACE_SITE_URL", "", "SITE_URL", "http://127.0.0.1:8000"),
        ("COALFACE_SITE_URL", "http://[::1]:80/", "SITE_URL", "http://[::1]:80"),
        ("COALFACE_FROM_EMAIL", "", "DEFAULT_FROM_EMAIL", "prices@127.0.0.1"),
        ("COALFACE_FROM_EMAIL", "Desk <a@b.example>", "DEFAULT_FROM_EMAIL", "Desk <a@b.example>"),
        ("CELERY_BROKER_URL", "redis+socket:///run/queue", "BROKER_IS_DATABASE", False),
        ("CELERY_BROKER_URL", "amqp://a.example:1;amqp://b.example:1", "BROKER_IS_DATABASE", False),
        ("EMAIL_URL", "smtps://mail.example:465", "EMAIL_USE_SSL", True),
        ("EMAIL_URL", "smtps://mail.example:587", "EMAIL_USE_TLS", True),
    ],
)
def test_an_unusual_or_blank_one_is_taken(read, name, text, setting, expected):
    assert read(name, text)[setting] == expected
