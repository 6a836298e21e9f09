"""HTML to PDF. The renderer can fetch our own styles, fonts and logo, and nothing else."""

import io
from functools import cache
from pathlib import Path
from typing import Any

from django.contrib.staticfiles import finders
from django.template.loader import render_to_string

from assessments.access.models import StoredFile
from reports import fonts

ASSETS = {
    "print.css": ("reports/print.css", "text/css"),
    "pages.css": ("reports/pages.css", "text/css"),
    **{
        f"Inter-{weight}.woff2": (f"{fonts.INTER}/Inter-{weight}.woff2", "font/ttf")
        for weight in ("Regular", "SemiBold", "Bold")
    },
}
BASE = "asset://coalface/"
_CLOSER = """@page { margin-top: 11mm; margin-bottom: 13mm; }
    .band table { line-height: 1.15; } .band th, .band td { padding-top: 1pt; padding-bottom: 1pt; }
    .band.short { break-inside: auto; }"""


@cache
def _content(path: str) -> bytes:
    """Fonts are unpacked here, since WeasyPrint would spend a second on it for every document."""
    from fontTools.ttLib import woff2

    file = Path(str(finders.find(path)))
    if file.suffix != ".woff2":
        return file.read_bytes()
    unpacked = io.BytesIO()
    woff2.decompress(file, unpacked)
    return unpacked.getvalue()


def fetcher(logo: str = "") -> Any:
    # Imported here, so that only processes which render pay for WeasyPrint and need Pango.
    from weasyprint.urls import URLFetcher, URLFetcherResponse

    class OwnAssets(URLFetcher):
        def fetch(self, url: str, headers: Any = None) -> Any:
            name = url.removeprefix(BASE) if url.startswith(BASE) else ""
            if name == "logo.png" and logo:
                return URLFetcherResponse(
                    url, StoredFile.objects.get(pk=logo).read(), {"Content-Type": "image/png"}
                )
            if name not in ASSETS:
                raise ValueError("Only the report's own assets may be fetched")
            path, content_type = ASSETS[name]
            return URLFetcherResponse(url, _content(path), {"Content-Type": content_type})

    return OwnAssets(allowed_protocols=("asset",))


def render(template: str, context: dict[str, Any], logo: str = "") -> bytes:
    from weasyprint import HTML

    html = fonts.printable(render_to_string(template, {**context, "assets": BASE}))
    document = HTML(string=html, url_fetcher=fetcher(logo)).render()
    last = document.pages[-1]
    # A document that marks its end is set again, closer, if that saves a nearly empty page.
    if (
        len(document.pages) > 1
        and "end" in last.anchors
        and (last.anchors["end"][1] < last.height / 4 or len(document.pages) == 2)
    ):
        closer = html.replace("</head>", f"<style>{_CLOSER}</style></head>", 1)
        again = HTML(string=closer, url_fetcher=fetcher(logo)).render()
        document = min(document, again, key=lambda each: len(each.pages))
    return bytes(document.write_pdf())
