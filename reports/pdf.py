"""HTML to PDF. The renderer can fetch our own styles, fonts and logo, and nothing else."""

import io
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

from django.contrib.staticfiles import finders
from django.template.loader import render_to_string

from assessments.access.models import StoredFile
from assessments.core.collector import uncollected
from reports import fonts

ASSETS = {
    **{
        name: (f"reports/{name}", "text/css")
        for name in ("print.css", "pages.css", "closer.css", "one-page.css", "looser.css")
    },
    **{
        f"Inter-{weight}.woff2": (f"{fonts.INTER}/Inter-{weight}.woff2", "font/ttf")
        for weight in ("Regular", "SemiBold", "Bold")
    },
}
BASE = "asset://coalface/"
# How much of its last page a document should fill.
_ENOUGH = 0.5
# A longer document is laid out at most twice, since each try costs it a second.
_FEW_PAGES = 3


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


def prepare() -> None:
    """Load what a process's first PDF would wait a second for. It is safe to fork afterwards."""
    for module in (
        "weasyprint",
        "matplotlib.figure",
        "matplotlib.backends.backend_svg",
        "openpyxl",
    ):
        import_module(module)
    for path, _ in ASSETS.values():
        _content(path)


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
    html = fonts.printable(render_to_string(template, {**context, "assets": BASE}))
    with uncollected():
        return bytes(_well_filled(html, logo).write_pdf())


def _well_filled(html: str, logo: str) -> Any:
    """A nearly empty last page is saved by setting the rest closer, or else filled by opening it."""
    document = _laid_out(html, logo)
    pages = len(document.pages)
    if pages == 1 or _last_page_filled(document) >= _ENOUGH:
        return document
    closer = _laid_out(html, logo, "closer.css", *["one-page.css"] * (pages == 2))
    if len(closer.pages) < pages:
        return closer
    if pages > _FEW_PAGES:
        return document
    looser = _laid_out(html, logo, "looser.css")
    return looser if len(looser.pages) == pages else document


def _laid_out(html: str, logo: str, *styles: str) -> Any:
    from weasyprint import HTML

    for style in styles:
        html = html.replace("</head>", f'<link rel="stylesheet" href="{BASE}{style}"></head>', 1)
    return HTML(string=html, url_fetcher=fetcher(logo)).render()


def _last_page_filled(document: Any) -> float:
    """A document that does not mark its end counts as full."""
    last = document.pages[-1]
    return float(last.anchors["end"][1] / last.height) if "end" in last.anchors else 1
