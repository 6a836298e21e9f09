"""A manager cannot quietly become someone else."""

import re
from datetime import timedelta

import pytest
from django.test import Client
from django.utils import timezone

from assessments.access.models import User
from assessments.desk.models import Signature
from tests.forms import edit
from tests.portal.readers import RB, mail_to, web
from tests.support import FRIDAY, PASSWORD, actor, load_worked_day, sign, submit

pytestmark = pytest.mark.django_db
NEW = "another long password"


@pytest.fixture
def editor():
    """Everyone's account is a month old."""
    for role in ("editor", "manager", "auditor"):
        actor(role)
    User.objects.update(date_joined=timezone.now() - timedelta(days=30), password_set_at=None)
    return actor("editor").user


def signed_by(name, after=timedelta(0)):
    load_worked_day()
    now = timezone.now() + after
    submit(RB, by="manager", now=now), sign(RB, by=name, now=now)
    return Signature.objects.get().caution


def use_link(message):
    visitor = Client()
    form = visitor.get(re.search(r"/password/\S+", message.body)[0]).url
    visitor.post(form, {"new_password1": NEW, "new_password2": NEW})


def test_a_manager_cannot_set_a_password(editor):
    manager, fields = web("manager"), {"password1": NEW, "password2": NEW}
    page = f"/admin/access/user/{editor.pk}/password/"
    assert manager.post(page, {**fields, "usable_password": "true"}).status_code == 403
    edit(manager, editor, password=NEW, **fields)
    edit(manager, User, username="puppet", role="editor", **fields)
    assert User.objects.get(pk=editor.pk).check_password(PASSWORD)
    assert not User.objects.get(username="puppet").has_usable_password()


def test_a_reset_link_goes_to_its_owner_and_both_audit_pages_show_what_followed(editor):
    web("manager").post(
        "/admin/access/user/", {"action": "send_links", "_selected_action": editor.pk}
    )
    [link] = mail_to(editor)
    assert "manager has sent you a link" in link.subject
    use_link(link)
    assert User.objects.get(pk=editor.pk).check_password(NEW)
    assert mail_to(editor)[-1].subject == "Your password was set"
    steps = web("auditor").get("/admin/access/event/").text
    assert "sent a password link" in steps and "editor, from a link" in steps
    assert "password_set_at: blank →" in web("auditor").get("/admin/pghistory/events/").text


def test_a_redirected_link_is_told_to_the_old_address_and_shows_on_the_signature(editor):
    edit(web("manager"), editor, email="elsewhere@example.com", access_user_send_link="1")
    assert "elsewhere@example.com" in mail_to(editor)[0].body
    use_link(next(m for m in mail_to(actor("editor").user) if "link" in m.subject))
    caution = signed_by("editor")
    assert caution == "editor's password and email address were under a day old."
    for page in (f"/admin/worksheet/{FRIDAY}/{RB}/", "/admin/access/event/"):
        assert "password and email address were under a day old" in web("auditor").get(page).text


def test_a_new_account_is_sent_its_link_and_shows_on_the_signature(editor):
    edit(web("manager"), User, username="puppet", role="editor", email="puppet@example.com")
    use_link(mail_to(User.objects.get(username="puppet"))[0])
    assert signed_by("puppet") == "puppet's account was under a day old."


def test_after_a_day_a_signature_says_nothing(editor):
    editor.set_password(NEW), editor.save()
    assert signed_by("editor", after=timedelta(hours=25)) == ""
