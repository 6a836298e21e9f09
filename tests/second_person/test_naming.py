"""No published words name a source unless their writer has confirmed them."""

import pytest
from django.core.management import CommandError

from assessments.access.models import Event
from assessments.catalogue.models import Series
from assessments.desk.models import Assessment
from assessments.governance.models import Consultation, Correction, Notice
from assessments.intake.models import Company
from assessments.intake.naming import named_in
from assessments.ledger.models import NotAssessed
from reports.models import Copy, Edition
from tests.forms import answer, edit, question
from tests.portal.readers import ARA, DAILY, RB, web
from tests.support import FRIDAY, actor, command, history, price

pytestmark = pytest.mark.django_db
NAME = "Velmör Mining Ltd"
WORDS = "Velmor sold a cargo."
EDIT = f"/admin/editions/{DAILY}/{FRIDAY}/"


@pytest.fixture(autouse=True)
def _sources():
    made = Company.objects.create(
        name=NAME, type="producer", aliases=["VML"], group="Ostrava Group"
    )
    made.contacts.create(name="Night Dispatcher", email="nights@pit.example")
    Company.objects.create(name="Harbour Trading", type="trader")
    Company.objects.create(name="神华", type="producer")
    Company.objects.create(name="Tessock Power", type="consumer", may_be_named=True)


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("velmor mining ltd sold", NAME),
        ("VELMÖR's cargo", NAME),
        ("**Velmor**\nMining", NAME),
        ("Vel*mor* sold", NAME),
        ("Vel\u200bm&ouml;r sold", NAME),
        ("per V.M.L., prices rose", NAME),
        ("an Ostrava company", NAME),
        ("said the night dispatcher", f"Night Dispatcher of {NAME}"),
        ("ask nights@pit.example", f"Night Dispatcher of {NAME}"),
        ("据神华称", "神华"),
        ("Mining and trading were quiet in the harbour.", None),
        ("Velmorian coal, and Tessock Power's tender", None),
        ("", None),
    ],
)
def test_a_name_is_found_however_it_is_written(text, named):
    assert named_in(text) == ([named] if named else [])


def rationale(editor, words):
    page = f"/admin/worksheet/{FRIDAY}/{RB}/"
    token = editor.get(page).context["draft"].token
    fields = {"value": 100, "basis": "other", "rationale": words, "note": "Private"}
    return editor.post(page, {"do": "judge", "token": token, **fields})


def correction(editor, words):
    fields = {"cause": "clerical", "value": 113, "note": "Private", "public_note": words}
    return editor.post(
        f"/admin/correct/{price(ARA).pk}/?way=value",
        {f"correction-{name}": each for name, each in fields.items()},
    )


def not_assessed(editor, words):
    sent = {"do": "not-assessed", "market": RB, "reason": words}
    return answer(editor.post(f"/admin/day/{FRIDAY}/act/", sent))


def consultation(editor, words):
    sent = {"kind": "end", "series": RB, "title": "End it", "proposal": "End it", "reasons": words}
    return editor.post("/admin/consultations/new/", sent)


PLACES = {
    "rationale": (rationale, lambda: Assessment.objects.filter(judged_by__isnull=False)),
    "commentary": (
        lambda editor, words: editor.post(EDIT, {"do": "save", "revision": 0, "commentary": words}),
        Copy.objects.all,
    ),
    "news": (
        lambda editor, words: editor.post(EDIT, {"do": "save", "revision": 0, "news": words}),
        Copy.objects.all,
    ),
    "correction": (correction, Correction.objects.all),
    "not assessed": (not_assessed, NotAssessed.objects.all),
    "notice": (
        lambda editor, words: edit(editor, Notice, title="News", body=words),
        Notice.objects.all,
    ),
    "consultation": (consultation, Consultation.objects.all),
    "series' notes": (
        lambda editor, words: edit(editor, Series.objects.get(code=RB), notes=words),
        lambda: Series.objects.filter(notes=WORDS),
    ),
}


@pytest.mark.parametrize("place", PLACES)
def test_public_words_that_name_a_source_wait_for_a_recorded_confirmation(place):
    history((ARA, FRIDAY, 112))
    write, stored = PLACES[place]
    asked = write(web("editor"), WORDS)
    assert question(asked).items == [NAME] and not stored().exists()
    answer(asked)
    assert stored().exists()
    confirmed = Event.objects.get(action="confirmed a name in public text")
    assert (str(confirmed.user), confirmed.detail) == ("editor", NAME)


def test_the_writer_can_change_the_words_instead_and_a_yes_covers_no_other_name():
    asked = web("editor").post(
        EDIT, {"do": "save", "revision": 0, "commentary": WORDS, "news": "None"}
    )
    again = answer(asked, commentary="Harbour Trading bought.")
    assert question(again).items == ["Harbour Trading"]
    answer(again, yes=False, commentary="A producer sold.")
    assert (Copy.objects.get().commentary, Copy.objects.get().news) == ("A producer sold.", "None")


def test_a_name_that_became_private_after_it_was_saved_stops_the_issue(tmp_path):
    web("editor").post(EDIT, {"do": "save", "revision": 0, "commentary": "Tessock Power bought."})
    Company.objects.update(may_be_named=False)
    with pytest.raises(CommandError, match=r"Tessock Power.*--confirm-names"):
        command("report", DAILY, "--date", FRIDAY, "--as", "editor", "--out", tmp_path / "a.pdf")
    assert not Edition.objects.exists()


def test_a_command_confirms_with_a_flag():
    actor("editor")
    declare = (
        "not_assessed",
        "--market",
        RB,
        "--date",
        FRIDAY,
        "--reason",
        WORDS,
        "--as",
        "editor",
    )
    with pytest.raises(CommandError, match=NAME):
        command(*declare)
    command(*declare, "--confirm-names")
    assert NotAssessed.objects.get(series__code=RB).reason == WORDS
