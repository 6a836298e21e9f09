"""Commands start quickly because large libraries are loaded only where they are used."""

import subprocess
import sys

from tests.processes import Installation

LARGE = {
    *("boto3", "celery", "fontTools", "holidays", "icalendar", "kombu", "lxml.etree", "matplotlib"),
    *("numpy", "openpyxl", "PIL", "sqlalchemy", "unfold.admin", "weasyprint", "xlrd"),
}
PROGRAM = """
import sys, django
from importlib import import_module
django.setup()
for name in "assess correct export_prices import_data periods publish sign_off verify".split():
    import_module(f"portal.management.commands.{name}")
print(*sys.modules)
"""


def test_starting_a_command_loads_no_large_library(tmp_path):
    variables = Installation(tmp_path).variables(DJANGO_SETTINGS_MODULE="portal.settings")
    loaded = subprocess.check_output([sys.executable, "-c", PROGRAM], env=variables, text=True)
    assert not LARGE.intersection(loaded.split()), "Import these in the function that uses them"
