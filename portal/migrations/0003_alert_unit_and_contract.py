from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("portal", "0002_unlogged_tally")]

    operations = [
        migrations.AddField(
            model_name="alert",
            name="unit",
            field=models.CharField(blank=True, db_default="", default="", max_length=40),
        ),
        migrations.AddField(
            model_name="alert",
            name="contract",
            field=models.CharField(blank=True, db_default="", default="", max_length=20),
        ),
    ]
