import re

import pytest

from assessments.intake.imports import references
from assessments.intake.models import Input
from tests.support import load, load_worked_day


@pytest.fixture(autouse=True)
def _sources(db):
    load_worked_day("sources")


def deals(*prices):
    rows = (f"cif-ara-6000,2024-03-15 10:00,Trader A,{each},50000,2024-04" for each in prices)
    return load("deals", "\n".join(["market,traded_at,source,price,volume,delivery", *rows])).new


def test_a_made_reference_has_six_characters_and_the_same_rows_add_nothing():
    assert (deals(112, 112, 113), deals(113, 112, 112)) == (3, 0)
    assert all(re.fullmatch(r"D-[A-Z2-7]{6}(-2)?", each.reference) for each in Input.objects.all())


def test_rows_stored_under_whole_references_are_still_known(monkeypatch):
    with monkeypatch.context() as earlier:
        earlier.setattr(references, "_SHORT", references._WHOLE)
        deals(112, 112)
    assert deals(112, 112, 113) == 1


def test_different_rows_with_one_short_form_are_kept_apart(monkeypatch):
    # With one character there are only 32 short forms.
    monkeypatch.setattr(references, "_SHORT", 3)
    assert (deals(*range(100, 140)), deals(*range(179, 99, -1))) == (40, 40)
    assert (deals(*range(100, 180)), Input.objects.count()) == (0, 80)
