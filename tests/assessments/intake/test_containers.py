"""However a sheet is saved or laid out, it gives the same deals."""

import io
import zipfile
from datetime import date, datetime
from decimal import Decimal

import pytest

from assessments.intake.models import Company
from assessments.intake.reading.sheets import MAX_BYTES
from tests.assessments.intake.files import (
    DEALS,
    FIRST,
    HEADER,
    ROWS,
    SECOND,
    Broken,
    column,
    deal,
    html,
    ods,
    refusal,
    renamed,
    stored_deals,
    text,
    xls,
    xlsx,
)
from tests.support import load

pytestmark = pytest.mark.usefixtures("companies")

TYPED = [
    HEADER,
    [
        "D1",
        "cif-ara-6000",
        datetime(2024, 3, 15, 9, 10),
        "Utility A",
        112.25,
        50000,
        date(2024, 4, 1),
    ],
    ["D2", "fob-rb-6000", datetime(2024, 4, 2, 17, 30), "Trader B", 99.5, 75000, "Q3 24"],
]
CONTENTS = [["Sheet", "Description"], ["Blotter", "This week's business"]]
SAVED = {
    "commas": lambda: text(ROWS),
    "semicolons": lambda: text(ROWS, ";"),
    "tabs": lambda: text(ROWS, "\t"),
    "pipes": lambda: text(ROWS, "|"),
    "a sep= line": lambda: b"sep=;\r\n" + text(ROWS, ";", "\r\n"),
    "a byte-order mark": lambda: text(ROWS, encoding="utf-8-sig"),
    "UTF-16": lambda: text(ROWS, "\t", "\r\n", "utf-16"),
    "UTF-16 with no mark": lambda: text(ROWS, encoding="utf-16-be"),
    "old Macintosh line ends": lambda: text(ROWS, end="\r"),
    "doubled carriage returns": lambda: text(ROWS, end="\r\r\n"),
    "a code fence": lambda: b"```csv\n" + text(ROWS) + b"```\n",
    "xlsx": lambda: xlsx(TYPED),
    "xls": lambda: xls(TYPED),
    "ods": lambda: ods(TYPED),
    "xlsx of text": lambda: xlsx(ROWS),
    "an HTML table": lambda: html(ROWS),
    "HTML footnote marks": lambda: html(ROWS).replace(b"112.25", b"112.25<sup>1</sup>"),
    "an empty first sheet": lambda: xlsx({"Empty": [], "Blotter": TYPED}),
    "a contents sheet": lambda: xls({"Contents": CONTENTS, "Blotter": TYPED}),
    "a sheet a year": lambda: ods({"2023": [HEADER, FIRST], "2024": [HEADER[::-1], SECOND[::-1]]}),
}
LAID_OUT = {
    "titles": [["Broker A daily sheet"], ["Date:", "2 April 2024"], [], *ROWS],
    "a row of units": [HEADER, ["", "-", "", "", "($/t)", "tonnes", ""], FIRST, SECOND],
    "a header above the header": [["Deal", "", "", "", "Terms", "", ""], *ROWS],
    "a second language": [
        HEADER,
        ["Nr", "Markt", "Zeit", "Quelle", "Preis", "Menge", "Lieferung"],
        *ROWS[1:],
    ],
    "empty rows": [HEADER, [], FIRST, [""] * 7, SECOND, []],
    "empty columns": [["", *row[:3], "", *row[3:]] for row in ROWS],
    "footnotes": [*ROWS, [], ["* Provisional", "and unconfirmed"], ["Source: Broker A", "2024"]],
    "a total": [*ROWS, ["Total", "", "", "", "", "125000", ""]],
    "the header again": [HEADER, FIRST, HEADER, SECOND],
    "trailing separators": [[*row, "", ""] for row in ROWS],
    "trailing separators on one row": [HEADER, [*FIRST, "", ""], SECOND],
    "any order": [row[::-1] for row in ROWS],
    "an extra column": [[*row, extra] for row, extra in zip(ROWS, ("desk", "x", "y"), strict=True)],
    "newest first": [HEADER, SECOND, FIRST],
    "case and spacing": [[f" {cell.upper()}\xa0" for cell in row] for row in ROWS],
    "aliases": [
        ["Deal ID", "Product", "Trade Date", "Reported by", "Price ($/t)", "qty", "Laycan"],
        ["D1", "cif ARA 6,000 NAR", FIRST[2], "utility  a", *FIRST[4:]],
        SECOND,
    ],
    "tonnes": renamed(ROWS, volume="tonnes"),
    "date and time apart": [
        [*HEADER[:2], "date", "time", *HEADER[3:]],
        *([*row[:2], *row[2].split(), *row[3:]] for row in ROWS[1:]),
    ],
}


@pytest.mark.parametrize("way", SAVED)
def test_every_container_gives_the_same_deals(way):
    load("deals", SAVED[way]())
    assert stored_deals() == DEALS


@pytest.mark.parametrize("save", [text, xlsx])
@pytest.mark.parametrize("way", LAID_OUT)
def test_every_layout_gives_the_same_deals(way, save):
    load("deals", save(LAID_OUT[way]))
    assert stored_deals() == DEALS


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp1252", "Société Générale d’Énergie"),
        ("cp1250", "Węglokoks Śląsk"),
        ("cp1254", "İçdaş Çelik"),
        ("cp1251", "Сибирская угольная энергетическая компания"),
        ("cp1251", "Тони Ватолу"),
        ("gb18030", "中国神华能源股份有限公司"),
        ("cp932", "株式会社ジェラ"),
        ("cp949", "한국남동발전 주식회사"),
    ],
)
def test_a_code_page_is_worked_out_and_reported(encoding, name):
    plan = load("sources", text([["company", "type"], [name, "trader"]], encoding=encoding))
    assert Company.objects.filter(name=name).exists()
    assert encoding in plan.notes[0]
    load("deals", text(deal(source=name), encoding=encoding))
    assert column("source__name") == [name]


def test_an_encoding_can_be_named():
    load("sources", "company,type\nΔΕΗ,consumer".encode("cp1253"), encoding="cp1253")
    assert Company.objects.filter(name="ΔΕΗ").exists()


def test_a_stray_byte_in_utf8_is_named_and_does_not_garble_the_rest():
    data = b"company,type\nDu\xeb,trader\n" + "Müller,trader\nPeña Energía,trader\n".encode()
    assert "Line 2 is not valid utf-8" in refusal("sources", data)


def test_what_is_left_out_is_reported():
    rows = [*LAID_OUT["an extra column"], ["Total", "", "", "", "", "125000"]]
    assert load("deals", text(rows)).notes == [
        "Columns not read: desk.",
        "Row 4 was taken as a note or a total: 'Total 125000'.",
    ]


def test_a_company_that_looks_like_a_footnote_or_a_total_is_kept():
    assert load("sources", "company,type\n*Star Coal,trader\nTotal,trader").new == 2
    rows = [row[3:4] + row[:3] + row[4:] for row in deal(source="Total")]
    assert load("deals", text(rows)).new == 1


def test_a_separator_inside_a_value_is_refused():
    message = refusal("deals", text(ROWS).replace(b"112.25", b"112,25"))
    assert "Row 2: It has more cells than the header" in message


def test_a_quotation_mark_left_open_is_named():
    assert "Row 3 has a quotation mark" in refusal(
        "deals", text(ROWS).replace(b"Trader", b'"Trader')
    )


def test_other_headers_are_refused_until_they_are_mapped():
    data = text(renamed(ROWS, price="Preis"))
    assert "No column was found for price" in refusal("deals", data)
    load("deals", data, mapping={"preis": "price"})
    assert stored_deals() == DEALS


def test_two_columns_for_one_field_are_not_chosen_between():
    data = text([[*row, extra] for row, extra in zip(ROWS, ("price", "1", "2"), strict=True)])
    assert "Columns E (price) and H (price) could each be price" in refusal("deals", data)
    load("deals", data, mapping={"H": ""})
    assert stored_deals() == DEALS


@pytest.mark.parametrize("names", [("Mon", "Tue"), ("2024 draft", "2024 final")])
def test_sheets_that_both_fit_need_a_choice(names):
    data = xlsx({names[0]: [HEADER, FIRST], names[1]: [HEADER, SECOND]})
    assert "Several sheets fit" in refusal("deals", data)
    assert "There is no sheet 'Wed'" in refusal("deals", data, sheet="Wed")
    assert load("deals", data, sheet=names[1].upper()).new == 1
    load("deals", data, sheet="*")
    assert stored_deals() == DEALS


@pytest.mark.parametrize("names", [("Mon", "Tue"), ("2023", "2024")])
def test_a_sheet_with_a_mistyped_header_is_not_passed_over(names):
    data = xlsx({names[0]: [HEADER, FIRST], names[1]: renamed([HEADER, SECOND], price="prise")})
    assert f"Sheet {names[1]}: No column was found for price" in refusal("deals", data)


@pytest.mark.parametrize("save", [xlsx, xls, ods])
def test_a_formula_error_is_not_taken_for_a_blank_or_for_zero(save):
    assert "column sulphur: '#REF!'" in refusal("deals", save(deal(sulphur=Broken("#REF!"))))
    load("deals", save(deal(sulphur=0.8, ash=Broken("#N/A"))))
    assert (column("sulphur"), column("ash")) == ([Decimal("0.8")], [None])


def test_an_error_as_libreoffice_saves_it_is_seen():
    calc = b'xmlns:calcext="urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"'
    marked = b'"string" office:string-value="" calcext:value-type="error" %s><text:p>Err:502' % calc
    data = ods_with(deal(sulphur="Err:502"), b'"string"><text:p>Err:502', marked)
    assert "column sulphur: 'Err:502'" in refusal("deals", data)


def packed(parts):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as package:
        for name, data in parts.items():
            package.writestr(name, data)
    return content.getvalue()


def ods_with(rows, old, new):
    with zipfile.ZipFile(io.BytesIO(ods(rows))) as package:
        parts = {name: package.read(name) for name in package.namelist()}
    assert old in parts["content.xml"]
    return packed(parts | {"content.xml": parts["content.xml"].replace(old, new)})


def ods_with_repeats():
    repeated = b'<table:table-row table:number-rows-repeated="900000000">'
    return ods_with(ROWS, b"<table:table-row>", repeated)


UNREADABLE = {
    "empty": (lambda: b" \r\n", "The file is empty"),
    "a PDF": (lambda: b"%PDF-1.7 ...", "This is a PDF"),
    "binary": (lambda: bytes(range(128)), "null character"),
    "prose": (lambda: b"Dear desk\nNo deals today", "No table was found"),
    "half an xlsx": (lambda: xlsx(ROWS)[:2000], "cannot be opened"),
    "half an xls": (lambda: xls(ROWS)[:2000], "cannot be opened"),
    "another zip": (lambda: packed({"deals.csv": text(ROWS)}), "not an XLSX or ODS workbook"),
    "too many bytes": (lambda: bytes(MAX_BYTES + 1), "over the limit of 100 MB"),
    "too many rows": (lambda: text(ROWS) + b"a,b\n" * 1_001_000, "limit of 1,000,000 rows"),
    "too many cells": (lambda: text(ROWS) + b"," * 40_000_001, "limit of 40,000,000 cells"),
    "a zip bomb": (lambda: packed({"xl/sharedStrings.xml": bytes(30 * 2**20)}), "far beyond its"),
    "a stray far cell": (lambda: xlsx(ROWS, XFD1048576="x"), "Delete stray cells"),
    "an ods row repeated": (ods_with_repeats, "over the limit"),
}


@pytest.mark.parametrize("what", UNREADABLE)
def test_a_file_that_cannot_be_read_is_refused_with_its_cause(what):
    make, cause = UNREADABLE[what]
    assert cause in refusal("deals", make())
