"""One sentence for each setting. A setting that is not here fails the tests."""

# By a term's name in `governance.methodology.describe`. {text} is the term as it stands, and
# {lower} the same with a small first letter.
TERMS = {
    "Method": "{text}",
    "Formula": "The price is worked by this formula: {text}",
    "In words": "{text}",
    "A deal enters at": "Each deal enters at the price that this formula gives: {text}",
    "Specification": "{text}",
    "Published": "It is published {lower}",
    "Hours": "Its hours are these: {lower}",
    "Delivery": "These deliveries count: {lower}",
    "Contracts": "The strip has {text}",
    "Heat value": "The price is for coal of {text}",
    "SO2": "The standard coal gives off {text} of SO2",
    "Basis": "It is priced {text}",
    "Size": "The size must be {lower}",
    "Rejection limits": "Coal counts only within these limits: {text}",
    "Flexible-tolerance deals": "Deals with a flexible tolerance count",
    "Gross to net heat": "Gross heat is taken to exceed net by {text}",
    "Carried unchanged": "The last price may be carried unchanged {lower}",
    "Concentration review": "An editor reviews the price {lower}",
    "Far inputs": "{text}",
    "Pull review": "An editor's review is needed {lower}",
    "Move review": "An editor's review is needed {lower}",
    "Trimming": "The mean leaves out {text}",
    "Answers needed": "The fewest answers that make a price is {text}",
    "Outlier band": "{text}",
    "Weight of deals": "Deals have a weight of {text}",
    "Weight of quotes": "The best bid and offer have a weight of {text}",
    "Survey": "The survey's figure is {lower}",
    "With no survey": "With no survey, {lower}",
    "Consensus": "{text}",
    "Flags": "These are flagged for an editor: {lower}",
    "Doubtful values": "{text}",
    "Late outside values": "When an outside value is late, {lower}",
}

_SULPHUR = {
    "low": ("Lower sulphur", "The sweeter fuel is taken to have {}% sulphur"),
    "high": ("Higher sulphur", "The sourer fuel is taken to have {}% sulphur"),
    "btu": ("Heat value compared at", "Sulphur is turned into SO2 at {} Btu/lb"),
}
_GRADE = {"grade": ("Grade", "The heat value and SO2 are the standard ones of {}")}
# By method and setting: a heading, and a sentence with a place for the value.
SETTINGS: dict[str, dict[str, tuple[str, str]]] = {
    "curve": {
        "correlated": ("Following the anchor", "While it is correlated with its anchor, it {}"),
        "threshold": (
            "Correlation",
            "It counts as correlated when r² between the two spot prices is above {}. Otherwise "
            "it moves at its own spot price's rate of change",
        ),
        "wide_percent": (
            "Wide markets",
            "When a bid and an offer are over {}% of their midpoint apart, a reporter may choose "
            "a price between them",
        ),
        "spread_days": ("Spread", "The spread to the anchor is the mean over the last {} days"),
        "fit_days": ("Period of the fit", "The correlation is measured over the last {} days"),
        "fit_least": (
            "Prices for a fit",
            "A correlation needs at least {} dates on which both spot prices were published",
        ),
        "refit_days": ("Refitting", "The correlation is measured again at least every {} days"),
    },
    "netback": {
        "grade_factor": (
            "Grade adjustment",
            "The netforward takes {} times the gap between the two rail grades off the lower one",
        )
    },
    "sulphur-discount": _SULPHUR,
    "netback-sulphur-discount": _SULPHUR,
    "per-mmbtu": _GRADE,
    "with-so2": _GRADE,
    "with-emissions": _GRADE | {"region": ("Region", "NOx is costed at the rate for {}")},
    "us-spread": {
        "region": ("Region", "The plant burns the coal mix for {}"),
        "heat_rate": ("Heat rate", "The plant burns {} Btu for each kWh"),
    },
    "european-spread": {"fuel": ("Fuel", "The plant burns {}")},
    "surcharge": {"programme": ("Programme", "It follows the surcharge programme {}")},
    "rail-with-surcharge": {"carrier": ("Railroad", "The railroad is {}")},
    "on-time": {
        "carrier": ("Railroad", "The railroad is {}"),
        "least_shippers": ("Ratings needed", "It is published only if {} or more shippers rate it"),
    },
}
CHOICES = {
    ("correlated", "spread"): "is the anchor plus the mean spread between their spot prices",
    ("correlated", "change"): "moves each day by as much as the anchor does",
    ("fuel", "oil"): "fuel oil",
}

# By an input's role, less any number. A formula's roles are its editor's own names.
ROLES = {
    "of": "It is made from the prices of {}",
    "ours": "Our own price is {}",
    "partner": "The partner's price is {}",
    "spot": "Its spot price is {}",
    "anchor": "Its anchor is {}",
    "anchor-spot": "The anchor's spot price is {}",
    "price": "It starts from {}",
    "plus": "It adds {}",
    "less": "It takes off {}",
    "origin": "One origin is {}",
    "freight": "The freight from that origin is {}",
    "rate": "The exchange rate is {}",
    "transport": "Transport is {}",
    "so2": "SO2 is costed at {}",
    "nox": "NOx is costed at {}",
    "power": "The power price is {}",
    "gas": "The gas price is {}",
    "fuel": "The fuel's price is {}",
    "destination": "The price at the destination is {}",
    "ocean": "The ocean freight is {}",
    "coal": "The lower rail grade is {}",
    "better": "The higher rail grade is {}",
    "rail": "The rail rate to the port is {}",
    "sweet": "The sweeter fuel's price is {}",
    "sour": "The sourer fuel's price is {}",
    "diesel": "The diesel price is {}",
    "base": "The base rate is {}",
    "surcharge": "The fuel surcharge is {}",
}

# By the name of one of the freight app's dated constants.
CONSTANTS = {
    "coal-heat-rate": ("Heat rate", "The plant burns {} Btu of coal for each kWh"),
    "gas-heat-rate": ("Heat rate", "The plant burns {} Btu of gas for each kWh"),
    "coal-efficiency": ("Efficiency", "The plant turns {}% of the coal's heat into power"),
    "gas-efficiency": ("Efficiency", "The plant turns {}% of the gas's heat into power"),
    "oil-efficiency": ("Efficiency", "The plant turns {}% of the oil's heat into power"),
    "coal-mwh-per-tonne": ("Heat content", "A tonne of coal holds {} MWh"),
    "mwh-per-therm": ("Heat content", "A therm is {} MWh"),
    "oil-gj-per-tonne": ("Heat content", "A tonne of fuel oil holds {} GJ"),
}
