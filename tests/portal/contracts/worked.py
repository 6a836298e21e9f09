"""The worked contract: two indexes for February 2024, whose monthly averages are 110.23 and 101.10."""

from datetime import date

from tests.portal.readers import ARA, RB
from tests.support import history, market

FORMULA = (
    "min(max(0.5 * mean(a, month(-1)) + 0.5 * mean(b, month(-1)) - 1.50, 90), 130) * cv / 6000"
    " - 4 * max(sulphur - 0.8, 0)"
)
TERMS = {
    "name": "Winter supply",
    "a": ARA,
    "a_weight": "50",
    "b": RB,
    "b_weight": "50",
    "period": "month-before",
    "premium": "-1.50",
    "floor": "90",
    "cap": "130",
    "places": "2",
    "pro_rata": "on",
    "sulphur_limit": "0.8",
    "sulphur_amount": "0.40",
    "sulphur_step": "0.1",
}
CARGO = {
    "do": "add",
    "reference": "MV Petrel",
    "bill_of_lading": "2024-03-15",
    "quantity": "75000",
    "figure_cv": "5850",
    "figure_sulphur": "0.95",
}
LAST = date(2024, 2, 29)


def february(first=date(2024, 2, 1), last=LAST):
    """ARA is 110.00 but for 114.75 on the 1st: 2,314.75 / 21 is 110.2262."""
    days = market(ARA).due_between(first, last)
    history(
        *((ARA, day, "114.75" if day.day == 1 else "110.00") for day in days),
        *((RB, day, "101.10") for day in days),
    )
