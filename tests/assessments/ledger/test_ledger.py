import csv
from datetime import timedelta

import pytest
from django.db import DatabaseError, connection, transaction

from assessments.ledger.digests import FIRST
from assessments.ledger.models import Release
from tests.support import NOW, command, history, publish_worked_day

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE ledger_price SET value = 1",
        "DELETE FROM ledger_price",
        "UPDATE ledger_release SET digest = ''",
        "UPDATE ledger_trace SET evidence = ''",
        "UPDATE intake_input SET price = 1",
        "UPDATE intake_input SET current = false, price = 1",
        "DELETE FROM intake_input",
        "DELETE FROM desk_signature",
        "UPDATE desk_ruling SET accepted = true",
        "DELETE FROM access_event",
        "DELETE FROM access_user",
        "DELETE FROM access_storedfile",
        "UPDATE catalogue_version SET deal_weight = 75",
        "UPDATE catalogue_version SET valid_to = '2024-03-14' WHERE valid_from < '2024-01-01' AND valid_to IS NULL",
        "UPDATE catalogue_series SET unit = '$/st' WHERE code = 'cif-ara-6000'",
    ],
)
def test_raw_sql_cannot_change_the_record(statement):
    publish_worked_day()
    with pytest.raises(DatabaseError, match=r"Cannot|priced"), transaction.atomic():
        connection.cursor().execute(statement)


def test_each_release_names_the_digest_of_the_one_before():
    history(("marker-ara", "2024-03-14", "1")), history(("marker-ara", "2024-03-15", "2"))
    second, first = Release.objects.all()
    assert (first.previous_digest, second.previous_digest, second.number) == (
        FIRST,
        first.digest,
        2,
    )


def test_an_as_of_read_gives_the_revision_then_in_force():
    history(("marker-ara", "2024-03-15", "100"))
    history(("marker-ara", "2024-03-15", "101"), now=NOW + timedelta(hours=1))

    def read(*options):
        rows = csv.DictReader(
            command("export_prices", "--code", "marker-ara", *options)[0].splitlines()
        )
        return [(row["value"], row["revision"], row["status"]) for row in rows]

    assert read() == [("101.00", "1", "corrected")]
    assert read("--as-of", NOW.isoformat()) == [("100.00", "0", "new")]
    assert read("--as-of", (NOW - timedelta(seconds=1)).isoformat()) == []
