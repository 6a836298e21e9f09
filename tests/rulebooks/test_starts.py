"""Each way to start that the first run offers."""

import io

import pytest
from django.test import Client

from assessments.access.models import User
from assessments.catalogue.markets import catalogue
from portal.first_run import founding
from portal.rulebooks import sources
from reports.models import Report
from tests.portal.test_first_run import SENT
from tests.support import command

pytestmark = pytest.mark.usefixtures("blank")


def started(**choice):
    client = Client()
    return client.post(founding.link(), SENT | choice, follow=True).text


@pytest.mark.slow
def test_some_groups_bring_only_their_series_and_reports():
    assert "Open the worksheet" in started(start="groups", groups=["seaborne"])
    assert "cif-ara-6000" in catalogue().by_code and "prb-8800" not in catalogue().by_code
    reports = set(Report.objects.values_list("code", flat=True))
    assert "international-daily" in reports and "us-daily" not in reports


def test_a_file_is_loaded_under_the_name_that_was_typed():
    file = io.BytesIO(sources.examples()["indonesia"].read_bytes())
    assert "Load prices" in started(start="file", file=file)
    assert catalogue().agency.name == "Ours" and "hpb-prima" in catalogue().by_code


def test_a_faulty_file_is_refused_by_line_and_the_link_still_works():
    assert "Line 2" in started(start="file", file=io.BytesIO(b"rulebook: 1\ngrups: []\n"))
    assert not User.objects.exists()
    assert "Getting started" in started(start="example", example="panel")


@pytest.mark.slow
def test_a_command_that_comes_before_any_choice_gets_the_standard_catalogue():
    out, _ = command("periods", "--market", "cif-ara-6000", "--date", "2024-03-15")
    assert out.split() == ["2024-04", "2024-05", "2024-06"]
