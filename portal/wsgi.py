import os
from typing import Any

from django.core.wsgi import get_wsgi_application
from django.http import parse_cookie
from django.utils.http import parse_header_parameters

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "portal.settings")

_django = get_wsgi_application()


def application(environ: dict[str, Any], start_response: Any) -> Any:
    """Ignore cookies that no query can hold, and a charset that is not one of text.

    Django reads the charset before any middleware runs.
    """
    if "\0" in "".join(parse_cookie(environ.get("HTTP_COOKIE", "")).values()):
        del environ["HTTP_COOKIE"]
    if content_type := environ.get("CONTENT_TYPE"):
        try:
            charset = parse_header_parameters(content_type)[1].get("charset", "utf-8")
            b"\xff".decode(charset, "replace")
        except (LookupError, ValueError):
            environ["CONTENT_TYPE"] = content_type.partition(";")[0]
    return _django(environ, start_response)
