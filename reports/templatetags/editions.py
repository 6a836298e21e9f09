import re

from django import template
from django.utils.html import conditional_escape, format_html
from django.utils.safestring import SafeString, mark_safe
from markdown_it import MarkdownIt

from assessments.ledger.charts import line_chart
from reports.arrangement import Arrangement, arrange
from reports.content import CARRIED, CORRECTED, REFERENCE, Cell, Chart, Content, Row, Table
from reports.pasted import CONTROLS, as_markdown

register = template.Library()
# Raw HTML stays text, pictures are off since they would be fetched, and unsafe links are refused.
_markdown = MarkdownIt("js-default", {"html": False}).disable("image")


@register.filter
def markdown(text: str) -> SafeString:
    """Headings are moved down, to sit under the page's own."""
    tokens = _markdown.parse(as_markdown(text))
    for token in tokens:
        if token.type in ("heading_open", "heading_close"):
            token.tag = "h3"
    return mark_safe(_markdown.renderer.render(tokens, _markdown.options, {}))


@register.filter
def printed(text: str, content: Content) -> SafeString:
    """An edition's words, with each reference given as its figure."""
    return markdown(REFERENCE.sub(lambda found: content.quoted.get(found[0], found[0]), text))


@register.filter
def drawn(chart: Chart, height: float = 2.1) -> SafeString:
    return _drawn(chart, 7.1, height)


@register.filter
def drawn_small(chart: Chart) -> SafeString:
    """For half a page, or a phone."""
    return _drawn(chart, 3.45, 2)


def _drawn(chart: Chart, width: float, height: float) -> SafeString:
    lines = {name.translate(CONTROLS): line for name, line in chart.lines.items()}
    return mark_safe(line_chart(dict(lines), chart.unit, width, height))


@register.filter
def arranged(content: Content, medium: str = "screen") -> Arrangement:
    return arrange(content, halve=medium == "paper")


@register.filter
def units_whole(heading: str) -> SafeString:
    """A line would otherwise break at the stroke in $/mmBtu."""
    escaped = conditional_escape(heading)
    return mark_safe(re.sub(r"(?<!\S)\S+/\S+", r'<span class="nowrap">\g<0></span>', escaped))


@register.filter
def figure(cell: Cell) -> SafeString:
    """A price with its marks. Built here, since a report has thousands."""
    html = conditional_escape(cell.text) + CORRECTED * cell.corrected + CARRIED * cell.carried
    if cell.dated:
        html = format_html("<small>{}</small> {}", cell.dated, mark_safe(html))
    if cell.change:
        direction = {"+": "up", "−": "down"}.get(cell.change[0], "flat")
        html = format_html(
            '{} <span class="change {}">{}</span>', mark_safe(html), direction, cell.change
        )
    return mark_safe(html)


@register.filter
def cells(row: Row, table: Table) -> SafeString:
    kinds = ["words"] * table.words + ["number"] * len(row.cells)
    return mark_safe(
        "".join(
            f'<td class="{kind}">{figure(cell)}</td>'
            for kind, cell in zip(kinds, row.cells, strict=False)
        )
    )
