"""Words and names pasted from a word processor."""

from decimal import Decimal
from xml.etree import ElementTree

import pytest

from assessments.ledger.charts import line_chart
from reports import fonts
from reports.arrangement import arrange
from reports.content import Chart
from reports.templatetags.editions import drawn_small, markdown
from tests.reports.test_look import made
from tests.support import FRIDAY

LINE = [(FRIDAY, Decimal(100))]


def texts(svg):
    found = ElementTree.fromstring(svg).iterfind(".//{*}text")
    return [each.text.strip("\u200b") for each in found]


@pytest.mark.filterwarnings("error:Glyph")
@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("cif ARA\r\n6,000", "cif ARA 6,000"),
        ("cif\x0bARA\t“6,000”\x92", "cif ARA “6,000”"),
        ("_cif ARA", "_cif ARA"),
    ],
)
def test_a_chart_gives_a_name_whole_on_one_line(name, shown):
    assert {shown, "$ /t"} <= set(texts(line_chart({name: LINE}, "$\r/t")))


def test_a_name_too_long_for_a_small_chart_is_wrapped():
    name = "Central Appalachia barge 12,000, futures grade, delivered to the Gulf"
    assert " ".join(texts(drawn_small(Chart("", "$/st", {name: LINE})))[-2:]) == name


def test_words_hyphens_neither_lose_a_sign_nor_split_a_word():
    pasted, seen = "Rotter\x1fdam \x1e0.35", "Rotterdam \u20110.35"
    assert markdown(pasted) == f"<p>{seen}</p>\n"
    assert fonts.printable(pasted) == seen
    assert seen in texts(drawn_small(Chart("", "$/t", {pasted: LINE})))


def test_its_bullets_are_a_list_and_its_line_breaks_no_box():
    html = markdown("Quiet.\x0bVery.\r\n•\tARA\r\n•\xa0 Newcastle")
    assert html == "<p>Quiet.\nVery.</p>\n<ul>\n<li>ARA</li>\n<li>Newcastle</li>\n</ul>\n"


@pytest.mark.parametrize(
    "heading", ["#\xa0Coking coal", "\ufeff# Coking\xa0coal\u200b", "# Cok\xading  coal"]
)
@pytest.mark.parametrize("end", ["\r\n", "\x0b"])
def test_a_heading_that_reads_as_a_tables_title_goes_with_it(heading, end):
    page = arrange(made(f"Lead{end}{heading}{end}Slow.", **{"Coking coal": 3}))
    assert (page.lead, page.bands[0].words) == ("Lead", "Slow.")
