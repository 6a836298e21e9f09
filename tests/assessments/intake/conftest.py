import pytest

from tests.support import load_worked_day


@pytest.fixture
def companies(db):
    load_worked_day("sources")
