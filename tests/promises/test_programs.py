"""A program written against a release keeps working."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from tests.processes import Installation
from tests.promises import breaks
from tests.promises.releases import RELEASES, check_out
from tests.support import ROOT

EITHER, NAMED = "POSITIONAL_OR_KEYWORD", "KEYWORD_ONLY"


@pytest.mark.parametrize("release", RELEASES)
def test_each_releases_names_arguments_flags_routes_and_columns_remain(release, tmp_path):
    def surface(*arguments):
        command = [sys.executable, "-P", Path(__file__).with_name("surface.py"), *arguments]
        return subprocess.check_output(command, env=Installation(tmp_path / "home").variables())

    earlier = tmp_path / "earlier.json"
    earlier.write_bytes(surface(check_out(release, tmp_path / "code")))
    old = json.loads(earlier.read_text())
    assert None not in old["names"].values()
    assert "--date" in old["commands"]["publish"]
    assert "route /api/v1/prices/" in old["others"]
    found = list(breaks.between(old, json.loads(surface(ROOT, earlier))))
    assert not found, "\n".join(["", *found])


@pytest.mark.parametrize(
    ("new", "faults"),
    [
        ([["a", EITHER, True], ["b", EITHER, False], ["c", NAMED, False]], []),
        ([["a", EITHER, True]], ["no longer takes b"]),
        ([["a", EITHER, True], ["b", EITHER, True]], ["now requires b"]),
        ([["a", EITHER, True], ["b", NAMED, False]], ["has moved b"]),
        ([["a", EITHER, True], ["c", EITHER, False], ["b", EITHER, False]], ["has moved b"]),
    ],
)
def test_a_changed_call_is_noticed(new, faults):
    assert list(breaks.in_call([["a", EITHER, True], ["b", EITHER, False]], new)) == faults


def test_a_lost_name_flag_or_route_is_noticed():
    flag = {"required": False, "takes_value": True, "repeats": False, "choices": None}
    old = {"names": {"m:f": []}, "commands": {"c": {"--a": flag}}, "others": ["route /x/"]}
    new = {
        "names": {"m:f": None},
        "commands": {"c": {"--b": flag | {"required": True}}},
        "others": [],
    }
    assert list(breaks.between(old, new)) == [
        "m:f is gone",
        "c has lost --a",
        "c now requires --b",
        "route /x/ is gone",
    ]
