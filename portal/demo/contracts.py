"""A contract for the demo's subscriber, with cargoes that are final, provisional and unpriced."""

from datetime import date, datetime
from decimal import Decimal

from assessments.access.models import User
from assessments.core.calendars import DAY
from portal.accounts.entitlements import Access
from portal.contracts import editing
from portal.contracts.cargoes import Particulars
from portal.contracts.terms_form import TermsForm

TERMS = {
    "name": "Northmere annual supply (simulated)",
    "a": "cif-ara-6000",
    "a_weight": "50",
    "b": "fob-rb-6000",
    "b_weight": "50",
    "period": "month",
    "premium": "-1.50",
    "floor": "90",
    "cap": "130",
    "places": "2",
    "pro_rata": "on",
    "sulphur_limit": "0.8",
    "sulphur_amount": "0.40",
    "sulphur_step": "0.1",
}
# Each one's name, days since its bill of lading, tonnes, heat value and sulphur.
CARGOES = (
    ("Petrel", 100, "75000", "5850", "0.95"),
    ("Tern", 65, "158400", "6040", "0.70"),
    ("Skua", 35, "72350", "5925", "0.82"),
    ("Fulmar", 1, "160000", "6010", "0.64"),
    ("Gannet", -40, "75000", "6000", "0.80"),
)


def add(last: date, now: datetime) -> None:
    access = Access(User.objects.get(username="subscriber"))
    form = TermsForm(TERMS, access)
    form.full_clean()
    contract = editing.create(
        access=access, name=TERMS["name"], clause=form.clause, terms=form.typed()
    )
    given = [
        Particulars(
            name,
            last - DAY * age,
            Decimal(tonnes),
            {"cv": Decimal(cv), "sulphur": Decimal(sulphur)},
        )
        for name, age, tonnes, cv, sulphur in CARGOES
    ]
    editing.add_cargoes(access=access, contract=contract, given=given, now=now)
