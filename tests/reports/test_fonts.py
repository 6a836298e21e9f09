import subprocess

import pytest

from assessments.core.errors import Refusal
from reports import fonts, pdf
from reports.content import Content
from reports.models import Edition
from tests import support
from tests.portal import readers

WORDS = {"zh": "煤炭", "ja": "せきたん", "ko": "석탄", "hi": "कमल"}


@pytest.fixture
def no_fonts(tmp_path, monkeypatch):
    (tmp_path / "fonts.conf").write_text(
        f"<fontconfig><cachedir>{tmp_path}</cachedir></fontconfig>"
    )
    monkeypatch.setenv("FONTCONFIG_FILE", str(tmp_path / "fonts.conf"))


@pytest.mark.parametrize(
    ("language", "package"), [("zh", "cjk"), ("ja", "cjk"), ("ko", "cjk"), ("hi", "core")]
)
def test_writing_with_no_font_names_the_one_to_install(no_fonts, language, package):
    with pytest.raises(Refusal, match=f"install fonts-noto-{package} "):
        fonts.printable(f"<p>Coal {WORDS[language]}</p>")


def test_a_report_that_would_print_boxes_is_not_issued(no_fonts, db):
    with pytest.raises(Refusal, match="install fonts-noto-cjk"):
        readers.issue(commentary="煤炭 rose.")
    assert not Edition.objects.exists()


def test_our_own_font_needs_no_other_and_a_stray_symbol_is_spelt_out(no_fonts):
    assert fonts.printable("Łódź – уголь €\u00a0🚢") == "Łódź – уголь €\u00a0[U+1F6A2]"


def test_what_a_word_processor_leaves_in_pasted_text_prints_no_box(no_fonts):
    assert fonts.printable("a\x0bb\u2028c\x1fd\x92e\tf") == "a\nb\ncd e\tf"
    with pytest.raises(Refusal, match=r"U\+F0B7.*Delete it"):
        fonts.require("\uf0b7 Coal rose.")


@pytest.mark.slow
def test_with_their_fonts_all_four_are_printed(caplog):
    if not all(subprocess.check_output(["fc-list", f":lang={each}"]) for each in ("ko", "hi")):
        pytest.skip(
            "fonts-wqy-microhei and fonts-lohit-deva are not installed. .ci/run installs them"
        )
    caplog.set_level("WARNING", "weasyprint")
    words = {"agency": "A", "title": "B", "commentary": " ".join(WORDS.values())}
    context = {"content": Content(**words, date=support.FRIDAY, simulated=False)}
    text = support.pdf_text(pdf.render("reports/edition_pdf.html", context))
    assert all(word in text.replace(" ", "") for word in WORDS.values())
    assert "notdef" not in caplog.text
