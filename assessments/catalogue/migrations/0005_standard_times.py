"""An installation that has series gets, as data, the clocks and calendars that were in its code."""

from django.db import migrations
from django.db.models import Q

LONDON, NEW_YORK = "Europe/London", "America/New_York"
CLOCKS = [
    ("london-day", LONDON, "18:00", "midnight", "08:30", "17:30"),
    ("london-close", LONDON, "18:00", "previous-close", None, None),
    ("swap-close", LONDON, "17:00", "midnight", None, None),
    ("us-day", NEW_YORK, "16:00", "midnight", None, None),
    ("us-close", NEW_YORK, "16:00", "previous-close", None, None),
    ("curve", LONDON, "16:30", "midnight", None, None),
    ("us-curve", NEW_YORK, "14:30", "midnight", None, None),
]
COLUMNS = ("code", "zone", "closes", "opens", "trading_from", "trading_to")
DIFFERENCES = (
    "strip-difference",
    "us-spread",
    "european-spread",
    "sulphur-discount",
    "netback-sulphur-discount",
)


def write_down(apps, schema_editor):
    def rows(name):
        return apps.get_model("catalogue", name).objects

    if not rows("Series").exists():
        return
    for number, clock in enumerate(CLOCKS, start=1):
        fields = dict(zip(COLUMNS, clock, strict=True))
        rows("Clock").create(**fields, number=number, curves_wait=fields["zone"] == LONDON)
    rows("Calendar").filter(code="london").update(country="GB", subdivision="ENG")
    rows("Calendar").filter(code="us").update(exchange="NYSE")
    rows("Agency").update(rulebook="standard")
    codes = rows("Version").filter(method__in=DIFFERENCES).values_list("series__code", flat=True)
    averages = Q(versions__method="average", versions__inputs__of__in=list(codes))
    rows("Series").filter(Q(code__in=list(codes)) | averages).update(may_be_negative=True)


class Migration(migrations.Migration):
    dependencies = [("catalogue", "0004_own_times_and_units")]
    operations = [migrations.RunPython(write_down, migrations.RunPython.noop)]
