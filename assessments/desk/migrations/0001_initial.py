import django.contrib.postgres.fields
import django.db.models.deletion
import pgtrigger.compiler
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
            name="Adjustment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("amount", assessments.access.storage.Number(decimal_places=18, max_digits=30)),
                ("weight", assessments.access.storage.Number(decimal_places=18, max_digits=30)),
                ("note", models.TextField()),
                ("made_at", models.DateTimeField()),
                (
                    "input",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="adjustments",
                        to="intake.input",
                    ),
                ),
                (
                    "reporter",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="d1f41ab2e58316478a4cbb1473dcfb57fecda5b4",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_1adc4",
                            table="desk_adjustment",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Assessment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField(db_index=True)),
                ("period", models.CharField(blank=True, max_length=10)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("submitted", "Submitted"),
                            ("signed", "Signed"),
                            ("published", "Published"),
                            ("not-assessed", "Not assessed"),
                        ],
                        default="draft",
                        max_length=12,
                    ),
                ),
                (
                    "value",
                    assessments.access.storage.Number(decimal_places=18, max_digits=30, null=True),
                ),
                ("rung", models.CharField(blank=True, max_length=20)),
                ("cause", models.TextField(blank=True)),
                ("input_count", models.PositiveIntegerField(default=0)),
                ("open_flags", models.PositiveIntegerField(default=0)),
                ("review_due", models.BooleanField(default=False)),
                (
                    "missing_types",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(max_length=10), default=list, size=None
                    ),
                ),
                ("stamp", models.CharField(blank=True, max_length=60)),
                ("content", models.CharField(blank=True, max_length=64)),
                ("fingerprint", models.CharField(blank=True, max_length=64)),
                ("judgement", models.JSONField(null=True)),
                ("choices", models.JSONField(default=dict)),
                ("reviewed", models.CharField(blank=True, max_length=64)),
                ("setback", models.TextField(blank=True)),
                (
                    "judged_by",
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
                (
                    "signed_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "submitted_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(
                        condition=models.Q(("state__in", ["draft", "submitted", "signed"])),
                        fields=["date"],
                        name="open_assessments",
                    )
                ],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("series", "date", "period"), name="one_assessment_a_key"
                    )
                ],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="never_deleted",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot delete rows from % table', TG_TABLE_NAME;",
                            hash="7ae1d1973fba78bbb8339227d7be44678e0ca4b8",
                            operation="DELETE",
                            pgid="pgtrigger_never_deleted_e8c40",
                            table="desk_assessment",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="CurveFit",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField()),
                ("observations", models.PositiveIntegerField()),
                (
                    "r_squared",
                    assessments.access.storage.Number(decimal_places=18, max_digits=30, null=True),
                ),
                ("cause", models.CharField(blank=True, max_length=200)),
                (
                    "version",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="fits",
                        to="catalogue.version",
                    ),
                ),
            ],
            options={
                "ordering": ["date", "id"],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="90d024135a90c14d7732d9762503d846dfd61897",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_3c57e",
                            table="desk_curvefit",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Holdup",
            fields=[
                ("date", models.DateField(primary_key=True, serialize=False)),
                ("causes", models.JSONField()),
                (
                    "inputs",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.TextField(), size=None
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Ruling",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("sequence", models.BigIntegerField(db_index=True)),
                ("accepted", models.BooleanField()),
                (
                    "flags",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(max_length=20), default=list, size=None
                    ),
                ),
                ("note", models.TextField()),
                (
                    "weighed",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(max_length=20), default=list, size=None
                    ),
                ),
                ("record", models.JSONField(default=dict)),
                ("ruled_at", models.DateTimeField()),
                (
                    "editor",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "input",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="rulings",
                        to="intake.input",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="b2a3514aaab444a5d396f1cc9f5545c64d80d6c1",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_c9901",
                            table="desk_ruling",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Signature",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("fingerprint", models.CharField(max_length=64)),
                ("value", assessments.access.storage.Number(decimal_places=18, max_digits=30)),
                ("signed_at", models.DateTimeField()),
                (
                    "assessment",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="signatures",
                        to="desk.assessment",
                    ),
                ),
                (
                    "editor",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "reporter",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("editor", models.F("reporter")), _negated=True),
                        name="nobody_signs_their_own",
                    )
                ],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="1e2de37012e7178d34fed7f36fed02b511f2ff6a",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_1bd52",
                            table="desk_signature",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
    ]
