"""What the trade calls the standard markets. The catalogue's own names and aliases come first."""

from assessments.core.names import folded

_CALLED = {
    "cif-ara-6000": "DES ARA, DAP ARA, ARA DES, ARA CIF, ARA 6000, CIF ARA 6000, DES ARA 6000, NWE",
    "fob-rb-6000": "FOB RB, RB FOB, RB, RB1, RBCT, FOB RBCT, RB 6000, FOB Richards Bay",
    "fob-rb-5500": "RB3, RB 5500, Richards Bay 5500",
    "fob-newc-6000": "NEWC, FOB NEWC, NEWC FOB, NEWC 6000, FOB Newcastle, Newcastle 6000",
    "fob-newc-5500": "NEWC 5500, Newcastle 5500, Newcastle high ash",
}
# Other publishers' indexes, whose names are used for the coal, its swap and the index alike.
INDEXES = {
    "API 2": ["cif-ara-6000", "swap-ara", "joint-ara"],
    "API 4": ["fob-rb-6000", "swap-rb", "joint-rb"],
    "API 5": ["fob-newc-5500", "joint-newc-5500"],
    "API 6": ["fob-newc-6000", "joint-newc-6000"],
}
_CODES = {
    folded(name): codes.split() for codes, names in _CALLED.items() for name in names.split(",")
} | {folded(name): codes for name, codes in INDEXES.items()}


def codes_called(name: str) -> list[str]:
    return _CODES.get(folded(name).replace("#", ""), [])
