import pytest

from tests.assessments.wrong_prices.scripts import open_agency


@pytest.fixture(autouse=True)
def _agency(db):
    open_agency()
