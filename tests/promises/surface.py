"""What a program can depend on, as JSON: `python surface.py TREE [EARLIER.json]`.

It runs on a release's code and on today's, so it imports nothing of either until it is told which.
Given an earlier surface, it describes those Python names, wherever they now come from.
"""

import argparse
import ast
import inspect
import json
import os
import re
import sys
from importlib import import_module
from pathlib import Path

import django
import yaml

PACKAGES = ("assessments", "freight", "portal", "reports")


def defined_in(body):
    for node in body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name, node
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            for target in getattr(node, "targets", None) or [node.target]:
                for each in target.elts if isinstance(target, ast.Tuple) else [target]:
                    if isinstance(each, ast.Name):
                        yield each.id, node


def public_names(tree):
    """What each module defines or lists in __all__, and what each of its classes defines."""
    for path in sorted(path for name in PACKAGES for path in (tree / name).rglob("*.py")):
        parts = path.relative_to(tree).with_suffix("").parts
        if "migrations" in parts:
            continue
        module = ".".join(parts).removesuffix(".__init__")
        yield f"{module}:"
        for name, node in defined_in(ast.parse(path.read_text()).body):
            if name == "__all__":
                yield from (f"{module}:{each}" for each in ast.literal_eval(node.value))
            elif not name.startswith("_"):
                yield f"{module}:{name}"
                if "dataclass" in str(list(map(ast.unparse, getattr(node, "decorator_list", ())))):
                    # What `dataclasses.replace` and `asdict` need.
                    yield f"{module}:{name}.__dataclass_fields__"
                members = defined_in(node.body) if isinstance(node, ast.ClassDef) else ()
                for member, _ in members:
                    if not member.startswith("_") and member != "Meta":
                        yield f"{module}:{name}.{member}"


def describe(name):
    """None if it is gone, a list of parameters if it can be called, and otherwise True."""
    module, _, path = name.partition(":")
    try:
        found = import_module(module)
    except ModuleNotFoundError:
        return None
    for step in filter(None, path.split(".")):
        if not hasattr(found, step):
            declared = {}
            for each in getattr(found, "__mro__", ()):
                for table in ("__annotations__", "declared_fields", "_declared_fields", "fields"):
                    declared |= (
                        vars(each).get(table) if isinstance(vars(each).get(table), dict) else {}
                    )
            return True if step in declared else None
        found = getattr(found, step)
    if "." in path and inspect.isclass(found):
        return True
    if not (inspect.isroutine(found) or inspect.isclass(found) or hasattr(found, "cache_info")):
        return True
    try:
        parameters = inspect.signature(found).parameters.values()
    except (TypeError, ValueError):
        return True
    return [[each.name, each.kind.name, each.default is each.empty] for each in parameters]


def commands():
    from django.core.management import get_commands, load_command_class

    found = {}
    for name, app in get_commands().items():
        if app.startswith(PACKAGES):
            parser = load_command_class(app, name).create_parser("coalface", name)
            found[name], place = {}, 0
            for action in parser._actions:
                place += not action.option_strings
                for flag in action.option_strings or [f"argument {place}"]:
                    found[name][flag] = {
                        "required": action.required,
                        "takes_value": action.nargs != 0,
                        "repeats": isinstance(action, argparse._AppendAction),
                        "choices": action.choices and [str(each) for each in action.choices],
                    }
    return found


def routes(patterns, prefix="", namespace=""):
    for each in patterns:
        # What a placeholder is called is no part of the address.
        path = prefix + re.sub(
            r"<(?:(\w+):)?\w+>", lambda m: f"<{m[1] or 'str'}>", str(each.pattern)
        )
        if hasattr(each, "url_patterns"):
            inner = f"{namespace}{each.namespace}:" if each.namespace else namespace
            yield from routes(each.url_patterns, path, inner)
        else:
            # The admin's index of an app is one pattern that lists every app.
            apps = re.search(r"\^\(\?P<str>([\w|]+)\)/\$", path)
            for app in apps[1].split("|") if apps else [""]:
                yield f"route /{path.replace(apps[0], app) if apps else path}"
            if each.name:
                yield f"route named {namespace}{each.name}"


def api(tree):
    """From the published description, which another test holds to the routes' real replies."""
    described = yaml.safe_load((tree / "docs/openapi.yaml").read_text())
    for path, methods in described["paths"].items():
        for method, operation in methods.items():
            yield f"API {method} {path}"
            for each in operation.get("parameters", ()):
                yield f"API {method} {path} parameter {each['name']}"
    for name, shape in described["components"]["schemas"].items():
        yield from (f"API field {name}.{field}" for field in shape.get("properties", ()))


def others(tree):
    from django.conf import settings
    from django.urls import get_resolver
    from django.utils.module_loading import import_string

    from assessments.jobs.queue import HANDLERS, QUEUES
    from assessments.ledger.prices import COLUMNS

    yield from routes(get_resolver().url_patterns)
    yield from api(tree)
    for resource in map(import_string, settings.IMPORT_RESOURCES):
        yield from (f"column {name} of {resource.file_kind}" for name in resource.fields)
    yield from (f"exported column {place}: {name}" for place, name in enumerate(COLUMNS, 1))
    yield from (f"job {kind}" for kind in HANDLERS)
    yield from (f"queue {name}" for name in QUEUES)
    for path in (tree / "portal").rglob("*.py"):
        yield from (
            f"variable {name}" for name in re.findall(r'"(COALFACE_\w+)"', path.read_text())
        )


def main(tree, earlier=None):
    sys.path.insert(0, tree)
    os.environ["DJANGO_SETTINGS_MODULE"] = "portal.settings"
    django.setup()
    assert import_module("portal").__file__.startswith(tree)
    rest = sorted(set(others(Path(tree))))
    names = json.loads(Path(earlier).read_text())["names"] if earlier else public_names(Path(tree))
    described = {name: describe(name) for name in names}
    json.dump({"names": described, "commands": commands(), "others": rest}, sys.stdout)


if __name__ == "__main__":
    main(*sys.argv[1:])
