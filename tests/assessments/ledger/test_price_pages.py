from datetime import date

from assessments.ledger import pages
from assessments.ledger.prices import Horizon
from tests import support


def test_a_page_has_the_revision_in_force_at_its_horizon_and_resumes_after_a_key(db):
    outside, swap = support.market("marker-ara"), support.market("swap-ara")
    support.history(*((outside.code, f"2024-03-{day}", 100 + day) for day in (12, 13, 14)))
    support.history(*((swap.code, "2024-03-14", 110 + n, f"2024-0{n}") for n in (4, 5)))
    before = Horizon.at(None)
    support.history((outside.code, "2024-03-13", 114))
    now, day = Horizon.at(None), date(2024, 3, 13)

    def values(market, horizon=now, size=10, **asked):
        return [row.value for row in pages.page([market], horizon, size, **asked)]

    assert (values(outside, before), values(outside)) == ([112, 113, 114], [112, 114, 114])
    assert values(outside, size=1) == [112]
    assert values(outside, before, first=day, last=day) == [113]
    assert values(outside, before, after=(outside.id, day, "")) == [114]
    assert (values(swap, period="2024-05"), values(swap, position="month-1")) == ([115], [114])
    assert pages.page([], now, 10) == []
