"""A file's way through the admin, as a reporter takes it."""

import csv
import io
from datetime import UTC, datetime

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from assessments.intake.imports import previews, service
from assessments.intake.models import Company, Input, Upload
from assessments.jobs import queue
from tests.assessments.intake.files import (
    DEALS,
    ROWS,
    column,
    deal,
    renamed,
    stored_deals,
    text,
    xlsx,
)
from tests.support import actor, load, value


class Desk:
    """Each step returns the page that it leads to."""

    def __init__(self, client):
        self.client = client

    def upload(self, data=None, kind="deals", **fields):
        if data is not None:
            fields["file"] = SimpleUploadedFile("blotter.csv", data)
        return self._seen(
            self.client.post(reverse("intake:import", args=[kind]), fields, follow=True)
        )

    def send(self, **fields):
        fields = {"turn": self.page.context["upload"].turn, **fields}
        return self._seen(self.client.post(self.page.request["PATH_INFO"], fields, follow=True))

    def map(self, headers, **fields):
        titles = [title for title, _ in self.page.context["summary"]["headings"]]
        chosen = {f"heading-{titles.index(title)}": name for title, name in headers.items()}
        return self.send(**chosen, **fields)

    def confirm(self, **fields):
        return self.send(confirm="", **fields)

    def reload(self):
        return self._seen(self.client.get(self.page.request["PATH_INFO"]))

    def download(self, name):
        response = self.client.get(reverse(f"intake:{name}", args=[self.page.context["upload"].pk]))
        return b"".join(response.streaming_content)

    def _seen(self, response):
        self.page = response
        return response.text


@pytest.fixture
def desk(client, companies):
    client.force_login(actor("reporter").user)
    return Desk(client)


def test_a_file_is_previewed_and_stored_only_once_confirmed(desk):
    page = desk.upload(data := xlsx(ROWS))
    assert "2 new" in page and "2 Apr 2024 17:30 BST" in page
    assert stored_deals() == []
    assert "Imported: 2 new" in desk.confirm()
    assert (stored_deals(), column("recorded_by__username")) == (DEALS, ["reporter"] * 2)
    assert desk.download("original") == data
    assert "cannot be confirmed" in desk.confirm()
    assert "There is nothing to add: 0 new, 2 already known" in desk.upload(data)


def test_the_list_shows_figures_as_they_were_given(desk):
    load("deals", text(ROWS))
    page = desk.client.get(reverse("admin:intake_deal_changelist"), {"o": "4"}).text
    assert page.index(">99.50<") < page.index(">112.25<") < page.index(">50,000<")


def test_cells_pasted_from_a_spreadsheet_are_read_as_a_file(desk):
    assert "Choose a file or paste" in desk.upload(pasted=" ")
    desk.upload(pasted=text(ROWS, "\t", "\r\n").decode())
    desk.confirm()
    assert stored_deals() == DEALS


def test_a_mapping_is_saved_for_its_sender(desk):
    def sheet(reference):
        return text(renamed(deal(reference=reference), price="Preis", volume="Menge"))

    assert "No column was found for price, volume" in desk.upload(sheet("A"))
    page = desk.map({"Preis": "price", "Menge": "volume"}, sender="Broker A", remember="on")
    assert "Confirm import" in page
    assert "Confirm import" not in desk.upload(sheet("B"), sender="Trader B")
    desk.upload(sheet("B"), sender="broker a")
    desk.confirm()
    assert (column("reference"), column("volume")) == (["B"], [50000])


def test_one_of_two_like_named_columns_can_be_dropped(desk):
    desk.upload(text([[*row, extra] for row, extra in zip(ROWS, ("price", "1", "2"), strict=True)]))
    desk.map({"column H: price": ""})
    desk.confirm()
    assert stored_deals() == DEALS


def test_mapping_one_series_keeps_those_that_were_recognised(desk):
    desk.upload(b"date,USDCNY,Euro\n2024-03-15,7.1953,1.0892", "prices")
    desk.map({"Euro": "fx-eurusd"})
    desk.confirm()
    assert (value("fx-usdcny"), value("fx-eurusd")) == ("7.1953", "1.0892")


def test_unknown_companies_are_added_on_request_with_the_rows(desk):
    assert "Did you mean Trader" in desk.upload(text(deal(source="Trader Z")))
    assert "New companies: Trader Z (trader)" in desk.send(**{"company-0": "trader"})
    assert not Company.objects.filter(name="Trader Z").exists()
    desk.confirm()
    assert (column("source__name"), column("source__type")) == (["Trader Z"], ["trader"])


def test_the_preview_asks_for_the_date_order_in_its_own_terms(desk):
    page = desk.upload(text(deal(traded_at="01/02/2024 10:00")))
    assert "could be 1 February or 2 January" in page and "--date-order" not in page
    desk.send(date_order="mdy")
    desk.confirm()
    assert column("occurred_at") == [datetime(2024, 1, 2, 10, tzinfo=UTC)]


def test_every_bad_row_can_be_downloaded_and_none_can_be_confirmed(desk):
    desk.upload(text(deal({}, *[{"price": "=1+1"}] * 300)))
    rows = list(csv.DictReader(io.StringIO(desk.download("problems").decode("utf-8-sig"))))
    assert [(row["row"], row["value"]) for row in rows] == [
        (str(n), "'=1+1") for n in range(3, 303)
    ]
    assert "cannot be confirmed" in desk.confirm()
    assert not Input.objects.exists()


def test_an_amendment_needs_its_box_ticked(desk):
    load("deals", text(deal()))
    assert "price: 112.25 → 113" in desk.upload(text(deal(price="113")))
    assert "Tick the box" in desk.confirm()
    desk.confirm(amend="on")
    assert column("price") == [113]


def test_a_change_made_after_the_preview_is_not_overwritten(desk):
    desk.upload(text(deal(price="113")))
    load("deals", text(deal()))
    assert "changed after this preview" in desk.confirm(amend="on")
    assert column("price") == [112.25]


def test_an_old_page_or_another_user_cannot_confirm(desk):
    desk.upload(text(ROWS))
    desk.send(decimal="point")
    assert "out of date" in desk.confirm(turn=1)
    desk.client.force_login(actor("editor").user)
    assert "Upload the file yourself" in desk.confirm()
    assert not Input.objects.exists()


@pytest.mark.parametrize("extension", ["csv", "xlsx"])
def test_every_import_page_offers_a_template_that_it_can_read(desk, extension):
    for kind in service.resources():
        url = reverse("intake:template", args=[kind, extension])
        assert url in desk.client.get(reverse("intake:import", args=[kind])).text
        plan = load(kind, desk.client.get(url).content)
        assert plan.notes == ["The file has headers but no rows."]


def test_a_large_file_goes_through_a_worker_that_reports_its_progress(desk, monkeypatch):
    seen, read = [], service.read

    def watched(kind, data, context):
        report = context.report_progress

        def note(percent):
            report(percent)
            seen.append(Upload.objects.get(kind="deals").progress)

        context.report_progress = note
        return read(kind, data, context)

    data = text(deal(*[{}] * 5000))
    assert len(data) > previews.INLINE_BYTES
    assert "<progress" in desk.upload(data)
    with monkeypatch.context() as patch:
        patch.setattr(service, "read", watched)
        queue.drain(kinds=("import",))
    assert seen == sorted(seen) and len(set(seen)) > 3
    assert "5,000 new" in desk.reload()
    assert "<progress" in desk.confirm()
    assert not Input.objects.exists()
    queue.drain(kinds=("import",))
    upload = desk.page.context["upload"]
    previews.work(upload.pk, upload.turn, upload.uploaded_at)
    assert "Imported: 5,000 new" in desk.reload()
    assert Input.objects.count() == 5000
