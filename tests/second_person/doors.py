"""Find every door through which someone can write, so that none is left off the list."""

import ast
import inspect

from django.contrib import admin
from django.core.management import get_commands
from django.urls import URLResolver, get_resolver

from assessments.access.roles import Role
from assessments.intake.imports.service import resources
from tests.assessments.access.test_rights import forms, request_by, rights
from tests.support import ROOT

PACKAGES = ("assessments", "freight", "reports", "portal")


def every_door():
    return {*_services(), *_forms(), *_actions(), *_pages(), *_commands(), *_files()}


def _services():
    """A service is a public function that takes `actor` by keyword."""
    for path in (path for package in PACKAGES for path in (ROOT / package).rglob("*.py")):
        for node in ast.parse(path.read_text()).body:
            is_public = isinstance(node, ast.FunctionDef) and not node.name.startswith("_")
            if is_public and "actor" in [each.arg for each in node.args.kwonlyargs]:
                yield f"service:{path.stem}.{node.name}"


def _forms():
    return (f"form:{form.opts.label_lower}" for form in forms() if any(rights(form)))


def _actions():
    for model, page in admin.site._registry.items():
        for name in page.get_actions(request_by(Role.MANAGER)).keys() - {"delete_selected"}:
            yield f"action:{model._meta.model_name}.{name}"


def _pages(patterns=None, namespace=""):
    """Our own views that read a POST."""
    for each in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(each, URLResolver):
            if each.namespace != "admin":
                yield from _pages(each.url_patterns, each.namespace or namespace)
            continue
        view = inspect.unwrap(getattr(each.callback, "view_class", each.callback))
        if each.name and view.__module__.startswith(PACKAGES):
            is_class = inspect.isclass(view)
            if hasattr(view, "post") if is_class else "POST" in inspect.getsource(view):
                yield f"page:{namespace}.{each.name}"


def _commands():
    return (f"command:{name}" for name, app in get_commands().items() if app.startswith(PACKAGES))


def _files():
    return (f"file:{kind}" for kind in resources())
