from datetime import date
from decimal import Decimal

import pytest

from freight.models import RailWeek, Rating
from tests.assessments.intake.files import refusal
from tests.support import load, load_worked_day, public_file

pytestmark = pytest.mark.django_db
RATINGS = "railroad,source,date,rating\n"


def test_the_stbs_train_speeds_load_as_they_are():
    path = public_file("stb_train_speed.csv")
    plan = load("rail-metrics", path)
    assert "The column train_speed_mph was read as system_speed." in plan.notes
    stored = RailWeek.objects.values_list("week_ending", "railroad__name", "system_speed")
    lines = {f"{day},{railroad},{speed}" for day, railroad, speed in stored}
    assert len(lines) == 920
    assert lines == set(path.read_text().splitlines()[1:])
    assert load("rail-metrics", path).tally() == "0 new, 920 already known"


def test_a_second_file_fills_in_a_week_and_a_changed_figure_is_an_amendment():
    load("rail-metrics", 'railroad,week_ending,carloads\nUnion Pacific,2024-03-13,"14,250"')
    load("rail-metrics", "railroad;week ending;coal speed;hoppers\nup;13.03.2024;22,5;N/A")
    changed = "railroad,week_ending,coal_carloads\nUP,2024-03-13,14300"
    assert "coal_carloads: 14250 → 14300" in refusal("rail-metrics", changed)
    load("rail-metrics", changed, amend=True)
    week = RailWeek.objects.get()
    assert (week.coal_carloads, week.coal_speed, week.hoppers) == (14300, Decimal("22.5"), None)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("BNFS,2024-03-13,22", "Did you mean BNSF"),
        ("UP,2024-03-13,220", "cannot be over 120"),
        ("UP,2024-03-13,$22", "must be in mph"),
        ("UP,2024-03-13,22\nUP,2024-03-13,23", "row 2 has other figures for this week"),
    ],
)
def test_a_wrong_week_is_refused(rows, cause):
    assert cause in refusal("rail-metrics", f"railroad,week_ending,coal_speed\n{rows}")
    assert not RailWeek.objects.exists()


def test_ratings_load_once_and_a_change_is_kept_beside_the_first():
    data = RATINGS + "BNSF,Newco,20 Mar 2024,4"
    assert load("ratings", data, new_companies={"*": "consumer"}).new == 1
    assert load("ratings", data).tally() == "0 new, 1 already known"
    assert "rating: 4 → 4.5" in refusal("ratings", data + ".5")
    load("ratings", data + ".5", amend=True)
    assert list(Rating.objects.values_list("source__name", "date", "rating")) == [
        ("Newco", date(2024, 3, 20), rating) for rating in (4, Decimal("4.5"))
    ]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("UP,Utility A,2024-03-20,6", "cannot be over 5"),
        ("UP,Utility A,2024-03-20,0.5", "from 1 to 5"),
        ("UP,Utility A,2026-06-02,3", "in the future"),
        ("UP,Utility A,2024-03-20,3\nUP,Utility A,2024-03-20,4", "row 2 has another rating"),
    ],
)
def test_a_wrong_rating_is_refused(rows, cause):
    load_worked_day("sources")
    assert cause in refusal("ratings", RATINGS + rows)
    assert not Rating.objects.exists()
