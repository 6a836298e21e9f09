"""The standard outside series get their own doubt bands. Like every safeguard, these change no value."""

from django.db import migrations


def set_bands(apps, schema_editor):
    outside = apps.get_model("catalogue", "Version").objects.filter(series__kind="outside")
    outside.filter(series__code__startswith="fx-").update(doubt_band=5)
    outside.filter(series__code__startswith="marker-").update(doubt_band=10)
    outside.filter(series__group__code="power-gas").update(doubt_band=400)
    series = apps.get_model("catalogue", "Series").objects
    series.filter(kind="outside", group__code="power-gas").update(may_be_negative=True)


class Migration(migrations.Migration):
    dependencies = [("catalogue", "0002_safeguard_bands")]
    operations = [migrations.RunPython(set_bands, migrations.RunPython.noop)]
