import pytest
from django.db import connection


@pytest.fixture
def blank(db):
    """No catalogue, as after migrating. Nothing else in a set-up database refers to it."""
    with connection.cursor() as cursor:
        tables = [
            name
            for name in connection.introspection.table_names()
            if name.startswith(("catalogue_", "freight_", "reports_report"))
            and not name.endswith(("history", "stamp"))
        ]
        cursor.execute("SET LOCAL session_replication_role = replica")
        for table in tables:
            cursor.execute(f"DELETE FROM {table}")
        cursor.execute("SET LOCAL session_replication_role = origin")
        cursor.execute("UPDATE catalogue_stamp SET value = gen_random_uuid()")


@pytest.fixture
def written(tmp_path):
    def write(text):
        path = tmp_path / "rulebook.yaml"
        path.write_text(text, encoding="utf-8")
        return path

    return write
