"""The formula language of derived series, normalisation and contracts. It knows no ledger."""

from assessments.core.formula.parsing import Formula, parse
from assessments.core.formula.syntax import Mistake
from assessments.core.formula.working import NoValue, Prices, Term, Worked

__all__ = ["Formula", "Mistake", "NoValue", "Prices", "Term", "Worked", "parse"]
