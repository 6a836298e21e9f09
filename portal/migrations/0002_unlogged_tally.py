from django.db import migrations


class Migration(migrations.Migration):
    """A count of requests need not survive a crash, and so need not wait for the disk."""

    dependencies = [("portal", "0001_initial")]
    operations = [
        migrations.RunSQL(
            "ALTER TABLE portal_tally SET UNLOGGED", "ALTER TABLE portal_tally SET LOGGED"
        )
    ]
