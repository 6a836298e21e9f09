import pgtrigger
from django.db import models


class Stamp(models.Model):
    """One row, changed by every edit to the catalogue, so that each process can cache the rest."""

    value = models.UUIDField()

    def __str__(self) -> str:
        return str(self.value)


def restamps() -> pgtrigger.Trigger:
    return pgtrigger.Trigger(
        name="restamp",
        level=pgtrigger.Statement,
        when=pgtrigger.After,
        operation=pgtrigger.Insert | pgtrigger.Update | pgtrigger.Delete,
        func="""INSERT INTO catalogue_stamp (id, value) VALUES (1, gen_random_uuid())
            ON CONFLICT (id) DO UPDATE SET value = EXCLUDED.value; RETURN NULL;""",
    )
