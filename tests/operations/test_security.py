import io
import secrets
import time
from datetime import timedelta

import pytest
import time_machine
from django.urls import reverse
from django.utils import timezone
from django_otp.oath import totp
from django_otp.plugins.otp_totp.models import TOTPDevice

from assessments.access.models import StoredFile
from assessments.intake.models import Upload
from assessments.intake.reading.sheets import MAX_BYTES
from assessments.jobs.models import Job
from tests import support
from tests.operations.stage import QUICK, Visitor
from tests.support import NOW, PASSWORD

PRODUCTION = {
    "COALFACE_PRODUCTION": "1",
    "COALFACE_SECRET_KEY": "$" + secrets.token_urlsafe(50),
    "COALFACE_SITE_URL": "https://localhost",
    "EMAIL_URL": "smtp://127.0.0.1",
}


def test_the_deployment_check_is_clean_under_production_settings(installation):
    done = installation.run("check", "--deploy", "--fail-level", "WARNING", **PRODUCTION)
    assert done.stdout == "System check identified no issues (0 silenced).\n"


@pytest.mark.parametrize(
    "unsafe",
    [
        {"COALFACE_SECRET_KEY": "", "COALFACE_SITE_URL": "http://localhost", "EMAIL_URL": ""},
        {"COALFACE_SECRET_KEY": "ab" * 30, "COALFACE_TWO_FACTOR": "0"},
        {"COALFACE_PRODUCTION": "ture"},
        {"COALFACE_PROXIES": "one"},
    ],
)
def test_unsafe_or_misspelt_settings_are_refused_by_name(installation, unsafe):
    refused = installation.run("verify", check=False, **PRODUCTION | unsafe)
    assert refused.returncode == 1
    assert refused.stderr.count("\n") == 1
    assert all(name in refused.stderr for name in unsafe)


def test_production_serves_only_https_except_to_a_monitor(installation):
    with installation.serve("--only", "web", **PRODUCTION | QUICK) as server:
        visitor = Visitor(server)
        plain = visitor.get("/login/", allow_redirects=False)
        secure = visitor.get("/login/", headers={"X-Forwarded-Proto": "https"})
        assert visitor.get("/ready/", allow_redirects=False).status_code == 200
    assert plain.headers["Location"].startswith("https://")
    assert "max-age=31536000" in secure.headers["Strict-Transport-Security"]
    assert "Secure" in secure.headers["Set-Cookie"]


def log_in(client, name, password=PASSWORD, **more):
    return client.post("/login/", {"username": name, "password": password}, **more)


def give_code(client, code):
    return client.post("/two-factor/", {"code": f"{code:06}", "next": "/admin/"})


@pytest.mark.django_db
def test_staff_reach_nothing_until_they_add_a_second_factor_and_each_code_works_once(
    client, settings
):
    settings.REQUIRE_TWO_FACTOR = True
    support.actor("editor")
    log_in(client, "editor")
    for path in ("/admin/", "/admin/intake/deal/", "/prices/", "/account/"):
        assert client.get(path).url.startswith("/two-factor/")
    assert client.get("/api/v1/prices/").status_code == 401
    enrolment = client.get("/two-factor/")
    assert 'id="secret"' in enrolment.text
    assert "no-store" in enrolment["Cache-Control"]
    code = totp(TOTPDevice.objects.get().bin_key)
    assert give_code(client, code).url == "/admin/"
    assert client.get("/admin/").status_code == 200

    client.logout()
    log_in(client, "editor")
    assert 'id="secret"' not in client.get("/two-factor/").text
    assert "That code is wrong" in give_code(client, code).text
    assert client.get("/admin/").status_code == 302
    with time_machine.travel(time.time() + 60):
        assert give_code(client, totp(TOTPDevice.objects.get().bin_key)).status_code == 302
        assert client.get("/admin/").status_code == 200


@pytest.mark.django_db
def test_after_a_wrong_code_even_the_right_one_must_wait(client):
    device = TOTPDevice.objects.create(user=support.actor("editor").user)
    log_in(client, "editor")
    with time_machine.travel(NOW, tick=False):
        right = totp(device.bin_key)
        give_code(client, (right + 1) % 10**6)
        assert "That code is wrong" in give_code(client, right).text


@pytest.mark.django_db
def test_a_subscriber_needs_a_code_only_after_adding_a_second_factor(client, settings):
    settings.REQUIRE_TWO_FACTOR = True
    user = support.actor("subscriber").user
    log_in(client, "subscriber")
    assert client.get("/account/").status_code == 200
    TOTPDevice.objects.create(user=user)
    assert client.get("/account/").url.startswith("/two-factor/")


@pytest.mark.django_db
def test_five_wrong_passwords_lock_a_name_at_an_address_for_a_quarter_of_an_hour(client):
    support.actor("editor"), support.actor("reporter")
    tries = [log_in(client, "editor", "a wrong password").status_code for _ in range(5)]
    assert tries == [200] * 4 + [429]
    assert "Too many failed logins" in log_in(client, "editor").text
    assert log_in(client, "editor", headers={"X-Forwarded-For": "127.0.0.9"}).status_code == 429
    assert log_in(client, "reporter").status_code == 302
    with time_machine.travel(timezone.now() + timedelta(minutes=16)):
        assert log_in(client, "editor").status_code == 302


@pytest.mark.django_db
def test_reset_login_lifts_a_lockout_and_removes_the_second_factor(client):
    TOTPDevice.objects.create(user=support.actor("editor").user)
    for _ in range(5):
        log_in(client, "editor", "a wrong password")
    password = support.command("reset_login", "editor")[0].split()[-1]
    assert log_in(client, "editor", password).status_code == 302
    assert client.get("/admin/").status_code == 200


@pytest.mark.django_db
def test_pages_run_only_our_own_scripts_and_cannot_be_framed(client):
    def policy(path):
        parts = client.get(path)["Content-Security-Policy"].split("; ")
        return {name: set(values) for name, *values in map(str.split, parts)}

    client.force_login(support.actor("editor").user)
    for path in ("/login/", "/prices/", "/api/docs/", "/no-such-page/"):
        assert policy(path)["script-src"] == policy(path)["default-src"] == {"'self'"}
    assert policy("/admin/")["script-src"] == {"'self'", "'unsafe-eval'"}
    assert policy("/admin/")["frame-ancestors"] == {"'none'"}


@pytest.mark.django_db
def test_an_upload_is_served_only_to_the_desk_and_only_as_a_download(client):
    file = StoredFile.keep(io.BytesIO(b"<h1>A page</h1>"))
    upload = Upload.objects.create(kind="deals", name="page.html", file=file, uploaded_at=NOW)
    path = reverse("intake:original", args=[upload.pk])
    assert client.get(path).status_code == 302
    for role in ("subscriber", "contributor", "sales"):
        client.force_login(support.actor(role).user)
        assert client.get(path, follow=True).status_code == 403
    client.force_login(support.actor("reporter").user)
    response = client.get(path)
    assert response.getvalue() == b"<h1>A page</h1>"
    assert response["Content-Disposition"] == 'attachment; filename="page.html"'
    assert response["Content-Type"] == "application/octet-stream"
    assert response["X-Content-Type-Options"] == "nosniff"
    assert "private" in response["Cache-Control"]


@pytest.mark.django_db
def test_an_upload_that_the_store_cannot_take_is_explained(client, settings, tmp_path):
    (tmp_path / "files").touch()
    store = {**settings.STORAGES["default"], "OPTIONS": {"location": tmp_path / "files"}}
    settings.STORAGES = {**settings.STORAGES, "default": store}
    client.force_login(support.actor("reporter").user)
    with (support.WORKED_DAY / "deals.csv").open("rb") as file:
        response = client.post(reverse("intake:import", args=["deals"]), {"file": file})
    assert response.status_code == 503
    assert "The file store cannot take a file" in response.text
    assert not Upload.objects.exists()


@pytest.mark.django_db
def test_a_public_form_takes_so_many_posts_an_hour_from_one_address(client):
    support.actor("subscriber")

    def ask(**more):
        return client.post("/password/forgotten/", {"email": "subscriber@example.com"}, **more)

    with time_machine.travel(NOW):
        assert [ask().status_code for _ in range(5)] == [302] * 5
        letters, refused = Job.objects.count(), ask()
        assert (refused.status_code, Job.objects.count()) == (429, letters)
        assert 0 < int(refused["Retry-After"]) <= 3600
        assert ask(REMOTE_ADDR="127.0.0.2").status_code == 302
    with time_machine.travel(NOW + timedelta(hours=1)):
        assert ask().status_code == 302


@pytest.mark.django_db
@pytest.mark.parametrize(
    ("role", "path", "size", "limit"),
    [
        (None, "/login/", 2**20 + 1, "1 MB"),
        (None, "/admin/import/deals/", 2**20 + 1, "1 MB"),
        ("subscriber", "/complaints/", 2**20 + 1, "1 MB"),
        ("reporter", "/admin/import/deals/", MAX_BYTES + 2**21, "100 MB"),
        (None, "/api/v1/submissions/", MAX_BYTES + 2**21, "100 MB"),
    ],
)
def test_a_request_that_is_too_large_is_refused_unread(client, role, path, size, limit):
    if role:
        client.force_login(support.actor(role).user)
    response = client.post(path, CONTENT_LENGTH=str(size))
    assert response.status_code == 413
    assert f"limit of {limit}" in response.text


@pytest.mark.django_db
def test_a_null_character_is_refused_before_it_reaches_the_database(client):
    form = "application/x-www-form-urlencoded"
    assert client.get("/methodology/a%00b/").status_code == 400
    assert client.get("/calendar/?first=%00").status_code == 400
    assert client.post("/login/", "username=a%00b", content_type=form).status_code == 400
