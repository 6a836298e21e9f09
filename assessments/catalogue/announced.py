"""The catalogue as people outside the agency may know it."""

from copy import copy
from functools import lru_cache

from assessments.catalogue.markets import Catalogue


@lru_cache(maxsize=1)
def announced(known: Catalogue) -> Catalogue:
    """For looking up a name that they give: a market not yet covered is neither found nor suggested."""
    public = copy(known)
    public.markets = [market for market in known.markets if market.covered]
    public.by_code = {market.code: market for market in public.markets}
    vars(public).pop("by_name", None)
    return public
