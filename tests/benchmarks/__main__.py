"""./run benchmark [NAME ...]: print each figure beside its peer or baseline, as a Markdown table."""

import os
import sys
from importlib import import_module

import django

import tests.environment  # noqa: F401

# Imports come first, while this process is small: the memory that they report includes its own.
NAMES = (
    "imports",
    "proofs",
    "friday",
    "history",
    "pages",
    "governance",
    "delivery",
    "mix",
    "contracts",
    "peer",
    "startup",
    "commands",
    "soak",
)

chosen = sys.argv[1:] or NAMES
if unknown := set(chosen) - set(NAMES):
    sys.exit(f"There is no benchmark {min(unknown)!r}. They are: {', '.join(NAMES)}.")
os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
django.setup()
print("| Work | Result | Beside | Target | Met |\n|---|---|---|---|---|")
for name in chosen:
    for *cells, met in import_module(f"tests.benchmarks.{name}").measure():
        print(f"| {' | '.join(cells)} | {'yes' if met else '**no**'} |", flush=True)
