import django.contrib.postgres.fields
import django.contrib.postgres.indexes
import django.db.models.deletion
import pgtrigger.compiler
import pgtrigger.migrations
from django.conf import settings
from django.db import migrations, models

import assessments.access.storage


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("access", "__first__"),
        ("catalogue", "0001_initial"),
        ("intake", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="NotAssessed",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField()),
                ("reason", models.CharField(max_length=300)),
                ("declared_at", models.DateTimeField()),
                (
                    "declared_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "series",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="catalogue.series",
                    ),
                ),
            ],
            options={
                "verbose_name": "day not assessed",
                "verbose_name_plural": "days not assessed",
                "constraints": [
                    models.UniqueConstraint(fields=("series", "date"), name="declared_once")
                ],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="026f959d47e437005e1b51022cf77f131437d3cc",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_f31db",
                            table="ledger_notassessed",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Release",
            fields=[
                ("number", models.BigIntegerField(primary_key=True, serialize=False)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("assessed", "Assessed"),
                            ("derived", "Derived"),
                            ("imported", "Imported"),
                            ("correction", "Correction"),
                        ],
                        max_length=10,
                    ),
                ),
                ("released_at", models.DateTimeField(db_index=True)),
                ("channel", models.CharField(max_length=20)),
                ("size", models.PositiveIntegerField()),
                ("previous_digest", models.CharField(max_length=64)),
                ("digest", models.CharField(max_length=64)),
                (
                    "released_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "upload",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="intake.upload",
                    ),
                ),
            ],
            options={
                "ordering": ["-number"],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="17713bb6789786fa7c5833b43dbe7811a80240dd",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_b8f08",
                            table="ledger_release",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Trace",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField()),
                (
                    "uses",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.TextField(db_collation="C"), size=None
                    ),
                ),
                ("evidence", models.TextField()),
                (
                    "version",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="traces",
                        to="catalogue.version",
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(fields=["version", "date"], name="traces_of_a_version"),
                    django.contrib.postgres.indexes.GinIndex(fields=["uses"], name="traces_by_use"),
                ],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="2e7e7e0d788c8ed501188636af4947c6032b623d",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_8718c",
                            table="ledger_trace",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="PricedSeries",
            fields=[],
            options={
                "proxy": True,
            },
            bases=("catalogue.series",),
        ),
        migrations.CreateModel(
            name="PricedVersion",
            fields=[],
            options={
                "proxy": True,
            },
            bases=("catalogue.version",),
        ),
        migrations.CreateModel(
            name="Price",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField()),
                ("period", models.CharField(blank=True, db_collation="C", max_length=21)),
                ("revision", models.PositiveSmallIntegerField()),
                ("position", models.CharField(blank=True, max_length=12)),
                (
                    "value",
                    assessments.access.storage.Number(decimal_places=18, max_digits=30, null=True),
                ),
                (
                    "low",
                    assessments.access.storage.Number(decimal_places=18, max_digits=30, null=True),
                ),
                (
                    "high",
                    assessments.access.storage.Number(decimal_places=18, max_digits=30, null=True),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("new", "New"),
                            ("corrected", "Corrected"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        max_length=9,
                    ),
                ),
                ("method", models.CharField(max_length=20)),
                ("published_at", models.DateTimeField()),
                ("explanation", models.JSONField(null=True)),
                ("seal", models.BigIntegerField()),
                (
                    "series",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="prices",
                        to="catalogue.series",
                    ),
                ),
                (
                    "release",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="prices",
                        to="ledger.release",
                    ),
                ),
                (
                    "trace",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="prices",
                        to="ledger.trace",
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(fields=["date"], name="prices_of_a_day"),
                    models.Index(
                        condition=models.Q(("revision__gt", 0)),
                        fields=["series", "date", "period"],
                        name="revised_prices",
                    ),
                ],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("series", "date", "period", "revision"), name="one_price_a_key"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            models.Q(("status", "withdrawn"), ("value__isnull", True)),
                            models.Q(
                                ("value__isnull", False),
                                models.Q(("status", "withdrawn"), _negated=True),
                            ),
                            _connector="OR",
                        ),
                        name="only_withdrawn_prices_lack_a_value",
                    ),
                ],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="6d4c77a1a3fd44cf68e11e23f9b8aaf503679345",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_64a15",
                            table="ledger_price",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="pricedseries",
            trigger=pgtrigger.compiler.Trigger(
                name="fixed_once_priced",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="\n                    IF (OLD.code, OLD.kind, OLD.unit, OLD.places)\n                        <> (NEW.code, NEW.kind, NEW.unit, NEW.places)\n                        AND EXISTS (SELECT FROM ledger_price WHERE series_id = OLD.id) THEN\n                        RAISE EXCEPTION 'A priced series keeps its code, kind, unit and places';\n                    END IF;\n                    RETURN NEW;\n                ",
                    hash="4ffddf35b84573a93b75f3628fbd9a395dd47da4",
                    operation="UPDATE",
                    pgid="pgtrigger_fixed_once_priced_578e6",
                    table="catalogue_series",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="pricedversion",
            trigger=pgtrigger.compiler.Trigger(
                name="fixed_once_priced",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE last_priced date;",
                    func="\n                    SELECT max(date) INTO last_priced FROM ledger_trace WHERE version_id = OLD.id;\n                    IF last_priced IS NOT NULL AND (NEW.valid_to < last_priced\n                        OR to_jsonb(OLD) - 'valid_to' <> to_jsonb(NEW) - 'valid_to') THEN\n                        RAISE EXCEPTION 'A version that has priced a day cannot be edited';\n                    END IF;\n                    RETURN NEW;\n                ",
                    hash="7bf3138f94d086d217e1229559473e516d960ea0",
                    operation="UPDATE",
                    pgid="pgtrigger_fixed_once_priced_23318",
                    table="catalogue_version",
                    when="BEFORE",
                ),
            ),
        ),
    ]
