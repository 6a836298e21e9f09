import datetime
from decimal import Decimal

import django.contrib.postgres.constraints
import django.contrib.postgres.fields
import django.contrib.postgres.fields.ranges
import django.core.validators
import django.db.models.deletion
import pgtrigger.compiler
from django.conf import settings
from django.db import migrations, models

import assessments.access.storage
import assessments.catalogue.models.series
import assessments.catalogue.models.versions


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("access", "0001_initial"),
        ("access", "__first__"),
        ("pghistory", "0007_auto_20250421_0444"),
    ]

    operations = [
        migrations.CreateModel(
            name="Agency",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(default="Coalface", max_length=80)),
                (
                    "contact",
                    models.CharField(
                        blank=True,
                        help_text="How to reach the editors. Printed on every report.",
                        max_length=200,
                    ),
                ),
                (
                    "appeals_to",
                    models.CharField(
                        blank=True,
                        help_text="The independent party that hears appeals.",
                        max_length=200,
                    ),
                ),
                ("simulated", models.BooleanField(default=False, editable=False)),
                (
                    "logo",
                    models.ForeignKey(
                        blank=True,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="access.storedfile",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "agency",
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="restamp",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="INSERT INTO catalogue_stamp (id, value) VALUES (1, gen_random_uuid())\n            ON CONFLICT (id) DO UPDATE SET value = EXCLUDED.value; RETURN NULL;",
                            hash="1a8f38ca6840993a6041379095197010c81fcbc0",
                            level="STATEMENT",
                            operation="INSERT OR UPDATE OR DELETE",
                            pgid="pgtrigger_restamp_716f9",
                            table="catalogue_agency",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="insert_insert",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "catalogue_agencyhistory" ("appeals_to", "contact", "id", "logo_id", "name", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "simulated") VALUES (NEW."appeals_to", NEW."contact", NEW."id", NEW."logo_id", NEW."name", _pgh_attach_context(), NOW(), \'insert\', NEW."id", NEW."simulated"); RETURN NULL;',
                            hash="77843d2fea304d3140abd004dee6de1b569c2058",
                            operation="INSERT",
                            pgid="pgtrigger_insert_insert_328c4",
                            table="catalogue_agency",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="update_update",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                            func='INSERT INTO "catalogue_agencyhistory" ("appeals_to", "contact", "id", "logo_id", "name", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "simulated") VALUES (NEW."appeals_to", NEW."contact", NEW."id", NEW."logo_id", NEW."name", _pgh_attach_context(), NOW(), \'update\', NEW."id", NEW."simulated"); RETURN NULL;',
                            hash="e06a469a79231b6d3f5d91ca73aafa4238b40c57",
                            operation="UPDATE",
                            pgid="pgtrigger_update_update_e3bbf",
                            table="catalogue_agency",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="delete_delete",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "catalogue_agencyhistory" ("appeals_to", "contact", "id", "logo_id", "name", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "simulated") VALUES (OLD."appeals_to", OLD."contact", OLD."id", OLD."logo_id", OLD."name", _pgh_attach_context(), NOW(), \'delete\', OLD."id", OLD."simulated"); RETURN NULL;',
                            hash="928d6339e4e7d4ccd574b13bba3e2351e62defa9",
                            operation="DELETE",
                            pgid="pgtrigger_delete_delete_29297",
                            table="catalogue_agency",
                            when="AFTER",
                        ),
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Calendar",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("code", models.SlugField(unique=True)),
                ("name", models.CharField(max_length=100)),
                ("first_year", models.PositiveSmallIntegerField()),
                (
                    "last_year",
                    models.PositiveSmallIntegerField(
                        help_text="Raise this only after listing that year's holidays."
                    ),
                ),
            ],
            options={
                "ordering": ["code"],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="restamp",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="INSERT INTO catalogue_stamp (id, value) VALUES (1, gen_random_uuid())\n            ON CONFLICT (id) DO UPDATE SET value = EXCLUDED.value; RETURN NULL;",
                            hash="ce11576ce1ad159b1edfb9fbb617d08829f702f8",
                            level="STATEMENT",
                            operation="INSERT OR UPDATE OR DELETE",
                            pgid="pgtrigger_restamp_be259",
                            table="catalogue_calendar",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="insert_insert",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "catalogue_calendarhistory" ("code", "first_year", "id", "last_year", "name", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id") VALUES (NEW."code", NEW."first_year", NEW."id", NEW."last_year", NEW."name", _pgh_attach_context(), NOW(), \'insert\', NEW."id"); RETURN NULL;',
                            hash="b9418ff5821adf2566a98a09fa9872db19db8ee3",
                            operation="INSERT",
                            pgid="pgtrigger_insert_insert_dd1cf",
                            table="catalogue_calendar",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="update_update",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                            func='INSERT INTO "catalogue_calendarhistory" ("code", "first_year", "id", "last_year", "name", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id") VALUES (NEW."code", NEW."first_year", NEW."id", NEW."last_year", NEW."name", _pgh_attach_context(), NOW(), \'update\', NEW."id"); RETURN NULL;',
                            hash="238b2a4e583fa734f90294db7e9d247265e5ffd7",
                            operation="UPDATE",
                            pgid="pgtrigger_update_update_2e03d",
                            table="catalogue_calendar",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="delete_delete",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "catalogue_calendarhistory" ("code", "first_year", "id", "last_year", "name", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id") VALUES (OLD."code", OLD."first_year", OLD."id", OLD."last_year", OLD."name", _pgh_attach_context(), NOW(), \'delete\', OLD."id"); RETURN NULL;',
                            hash="2e9be4700f5ee8282a10aa6a3b4c26d356f627cd",
                            operation="DELETE",
                            pgid="pgtrigger_delete_delete_b347c",
                            table="catalogue_calendar",
                            when="AFTER",
                        ),
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Group",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("code", models.SlugField(unique=True)),
                ("name", models.CharField(max_length=100)),
                (
                    "region",
                    models.CharField(help_text="The desk can be filtered by this.", max_length=40),
                ),
                ("order", models.PositiveIntegerField(default=1000)),
            ],
            options={
                "ordering": ["order", "code"],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="restamp",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="INSERT INTO catalogue_stamp (id, value) VALUES (1, gen_random_uuid())\n            ON CONFLICT (id) DO UPDATE SET value = EXCLUDED.value; RETURN NULL;",
                            hash="d92a48d11e9d3dc9f79dd3215574d85ad85256ed",
                            level="STATEMENT",
                            operation="INSERT OR UPDATE OR DELETE",
                            pgid="pgtrigger_restamp_f2b09",
                            table="catalogue_group",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="insert_insert",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "catalogue_grouphistory" ("code", "id", "name", "order", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "region") VALUES (NEW."code", NEW."id", NEW."name", NEW."order", _pgh_attach_context(), NOW(), \'insert\', NEW."id", NEW."region"); RETURN NULL;',
                            hash="f0496ab9d4a94d1036769b77134e85fa1ca00bad",
                            operation="INSERT",
                            pgid="pgtrigger_insert_insert_a00c2",
                            table="catalogue_group",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="update_update",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                            func='INSERT INTO "catalogue_grouphistory" ("code", "id", "name", "order", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "region") VALUES (NEW."code", NEW."id", NEW."name", NEW."order", _pgh_attach_context(), NOW(), \'update\', NEW."id", NEW."region"); RETURN NULL;',
                            hash="9fc9640cc64350c9e0f821f2711fc74f58704032",
                            operation="UPDATE",
                            pgid="pgtrigger_update_update_9f772",
                            table="catalogue_group",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="delete_delete",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "catalogue_grouphistory" ("code", "id", "name", "order", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "region") VALUES (OLD."code", OLD."id", OLD."name", OLD."order", _pgh_attach_context(), NOW(), \'delete\', OLD."id", OLD."region"); RETURN NULL;',
                            hash="058cafebcf57e1d93c21543f9f106b2fe417d59e",
                            operation="DELETE",
                            pgid="pgtrigger_delete_delete_2436b",
                            table="catalogue_group",
                            when="AFTER",
                        ),
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Stamp",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("value", models.UUIDField()),
            ],
        ),
        migrations.CreateModel(
            name="AgencyHistory",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("name", models.CharField(default="Coalface", max_length=80)),
                (
                    "contact",
                    models.CharField(
                        blank=True,
                        help_text="How to reach the editors. Printed on every report.",
                        max_length=200,
                    ),
                ),
                (
                    "appeals_to",
                    models.CharField(
                        blank=True,
                        help_text="The independent party that hears appeals.",
                        max_length=200,
                    ),
                ),
                ("simulated", models.BooleanField(default=False, editable=False)),
                (
                    "logo",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="access.storedfile",
                    ),
                ),
                (
                    "pgh_context",
                    models.ForeignKey(
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="pghistory.context",
                    ),
                ),
                (
                    "pgh_obj",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="events",
                        to="catalogue.agency",
                    ),
                ),
            ],
            options={
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="3711651e36f71ef77ffb9f332dc7a49a4b41eddd",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_c5d6c",
                            table="catalogue_agencyhistory",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="CalendarHistory",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("code", models.SlugField(db_index=False)),
                ("name", models.CharField(max_length=100)),
                ("first_year", models.PositiveSmallIntegerField()),
                (
                    "last_year",
                    models.PositiveSmallIntegerField(
                        help_text="Raise this only after listing that year's holidays."
                    ),
                ),
                (
                    "pgh_context",
                    models.ForeignKey(
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="pghistory.context",
                    ),
                ),
                (
                    "pgh_obj",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="events",
                        to="catalogue.calendar",
                    ),
                ),
            ],
            options={
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="715bd6e77eda142d14f6810eb0bbadc47e5720d3",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_41df8",
                            table="catalogue_calendarhistory",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Holiday",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField()),
                ("name", models.CharField(max_length=120)),
                (
                    "calendar",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="holidays",
                        to="catalogue.calendar",
                    ),
                ),
            ],
            options={
                "ordering": ["date"],
                "constraints": [
                    models.UniqueConstraint(fields=("calendar", "date"), name="one_holiday_a_day")
                ],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="restamp",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="INSERT INTO catalogue_stamp (id, value) VALUES (1, gen_random_uuid())\n            ON CONFLICT (id) DO UPDATE SET value = EXCLUDED.value; RETURN NULL;",
                            hash="e1d270a9fcc19a01463892cbfefde7e39b6cdf26",
                            level="STATEMENT",
                            operation="INSERT OR UPDATE OR DELETE",
                            pgid="pgtrigger_restamp_7bcbc",
                            table="catalogue_holiday",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="insert_insert",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "catalogue_holidayhistory" ("calendar_id", "date", "id", "name", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id") VALUES (NEW."calendar_id", NEW."date", NEW."id", NEW."name", _pgh_attach_context(), NOW(), \'insert\', NEW."id"); RETURN NULL;',
                            hash="219f06cbc167f89236f5d99c748626392c5cc453",
                            operation="INSERT",
                            pgid="pgtrigger_insert_insert_667ef",
                            table="catalogue_holiday",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="update_update",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                            func='INSERT INTO "catalogue_holidayhistory" ("calendar_id", "date", "id", "name", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id") VALUES (NEW."calendar_id", NEW."date", NEW."id", NEW."name", _pgh_attach_context(), NOW(), \'update\', NEW."id"); RETURN NULL;',
                            hash="b49b555e20d4d998f663772840d68578a1ed1e84",
                            operation="UPDATE",
                            pgid="pgtrigger_update_update_58abb",
                            table="catalogue_holiday",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="delete_delete",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "catalogue_holidayhistory" ("calendar_id", "date", "id", "name", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id") VALUES (OLD."calendar_id", OLD."date", OLD."id", OLD."name", _pgh_attach_context(), NOW(), \'delete\', OLD."id"); RETURN NULL;',
                            hash="5fa6ac03781dfb9b9d462f101fa3ac69ef1a4988",
                            operation="DELETE",
                            pgid="pgtrigger_delete_delete_1689e",
                            table="catalogue_holiday",
                            when="AFTER",
                        ),
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="GroupHistory",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("code", models.SlugField(db_index=False)),
                ("name", models.CharField(max_length=100)),
                (
                    "region",
                    models.CharField(help_text="The desk can be filtered by this.", max_length=40),
                ),
                ("order", models.PositiveIntegerField(default=1000)),
                (
                    "pgh_context",
                    models.ForeignKey(
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="pghistory.context",
                    ),
                ),
                (
                    "pgh_obj",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="events",
                        to="catalogue.group",
                    ),
                ),
            ],
            options={
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="860efd9d269fd6e30c5804f870934cda660a9e2a",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_17a8a",
                            table="catalogue_grouphistory",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Series",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "code",
                    models.CharField(
                        help_text="Subscribers' programs use this, so it never changes.",
                        max_length=100,
                        unique=True,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[a-z0-9]+([.-][a-z0-9]+)*\\Z",
                                "Use small letters, digits, hyphens and dots.",
                            )
                        ],
                    ),
                ),
                ("name", models.CharField(max_length=200)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("assessed", "Assessed by the desk"),
                            ("derived", "Derived from other series"),
                            ("curve", "Forward curve"),
                            ("outside", "Imported from outside"),
                        ],
                        default="assessed",
                        max_length=10,
                    ),
                ),
                (
                    "unit",
                    models.CharField(
                        choices=assessments.catalogue.models.series.unit_choices,
                        default="$/t",
                        max_length=12,
                    ),
                ),
                (
                    "places",
                    models.PositiveSmallIntegerField(
                        default=2,
                        validators=[django.core.validators.MaxValueValidator(6)],
                        verbose_name="decimal places",
                    ),
                ),
                (
                    "order",
                    models.PositiveIntegerField(
                        default=100000, help_text="Its place within the group."
                    ),
                ),
                (
                    "aliases",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(max_length=200),
                        blank=True,
                        default=list,
                        help_text="Other names accepted in files, separated by commas.",
                        size=None,
                    ),
                ),
                (
                    "covered",
                    models.BooleanField(
                        default=True,
                        help_text="Untick to keep a market that you do not run off the desk and reports.",
                    ),
                ),
                (
                    "redistributable",
                    models.BooleanField(
                        default=False,
                        help_text="For an outside series: your licence lets subscribers see it.",
                    ),
                ),
                (
                    "notes",
                    models.TextField(blank=True, help_text="Published with the methodology."),
                ),
                (
                    "group",
                    models.ForeignKey(
                        blank=True,
                        help_text="Without one, it appears under Other markets in the international daily.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="catalogue.group",
                    ),
                ),
            ],
            options={
                "verbose_name": "market or series",
                "verbose_name_plural": "markets and series",
                "ordering": ["code"],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="restamp",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="INSERT INTO catalogue_stamp (id, value) VALUES (1, gen_random_uuid())\n            ON CONFLICT (id) DO UPDATE SET value = EXCLUDED.value; RETURN NULL;",
                            hash="48acd31631c26a4f4e9d93c6869ebaf699895219",
                            level="STATEMENT",
                            operation="INSERT OR UPDATE OR DELETE",
                            pgid="pgtrigger_restamp_22619",
                            table="catalogue_series",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="insert_insert",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "catalogue_serieshistory" ("aliases", "code", "covered", "group_id", "id", "kind", "name", "notes", "order", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "places", "redistributable", "unit") VALUES (NEW."aliases", NEW."code", NEW."covered", NEW."group_id", NEW."id", NEW."kind", NEW."name", NEW."notes", NEW."order", _pgh_attach_context(), NOW(), \'insert\', NEW."id", NEW."places", NEW."redistributable", NEW."unit"); RETURN NULL;',
                            hash="0ae0fe00f65560541202cb83e956883e71e19f86",
                            operation="INSERT",
                            pgid="pgtrigger_insert_insert_c877b",
                            table="catalogue_series",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="update_update",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                            func='INSERT INTO "catalogue_serieshistory" ("aliases", "code", "covered", "group_id", "id", "kind", "name", "notes", "order", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "places", "redistributable", "unit") VALUES (NEW."aliases", NEW."code", NEW."covered", NEW."group_id", NEW."id", NEW."kind", NEW."name", NEW."notes", NEW."order", _pgh_attach_context(), NOW(), \'update\', NEW."id", NEW."places", NEW."redistributable", NEW."unit"); RETURN NULL;',
                            hash="63b5568e4c663723ffd2a7f0b9e9118d58547aa2",
                            operation="UPDATE",
                            pgid="pgtrigger_update_update_bb6b1",
                            table="catalogue_series",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="delete_delete",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "catalogue_serieshistory" ("aliases", "code", "covered", "group_id", "id", "kind", "name", "notes", "order", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "places", "redistributable", "unit") VALUES (OLD."aliases", OLD."code", OLD."covered", OLD."group_id", OLD."id", OLD."kind", OLD."name", OLD."notes", OLD."order", _pgh_attach_context(), NOW(), \'delete\', OLD."id", OLD."places", OLD."redistributable", OLD."unit"); RETURN NULL;',
                            hash="d8c0579c0c29e6df0c2f2caac736b8237571dcd1",
                            operation="DELETE",
                            pgid="pgtrigger_delete_delete_c40f0",
                            table="catalogue_series",
                            when="AFTER",
                        ),
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="HolidayHistory",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("date", models.DateField()),
                ("name", models.CharField(max_length=120)),
                (
                    "calendar",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="catalogue.calendar",
                    ),
                ),
                (
                    "pgh_context",
                    models.ForeignKey(
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="pghistory.context",
                    ),
                ),
                (
                    "pgh_obj",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="events",
                        to="catalogue.holiday",
                    ),
                ),
            ],
            options={
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="3b4330ab40c47e48ba3188720fb7fff9aeaf5cef",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_cc541",
                            table="catalogue_holidayhistory",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Authorisation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("backup", models.BooleanField(default=False)),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="authorisations",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "market",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="authorisations",
                        to="catalogue.series",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("user", "market"), name="authorised_once")
                ],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="insert_insert",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "catalogue_authorisationhistory" ("backup", "id", "market_id", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "user_id") VALUES (NEW."backup", NEW."id", NEW."market_id", _pgh_attach_context(), NOW(), \'insert\', NEW."id", NEW."user_id"); RETURN NULL;',
                            hash="699929b0fcfbbd1b6c99df3acb8d71a327068bc6",
                            operation="INSERT",
                            pgid="pgtrigger_insert_insert_39084",
                            table="catalogue_authorisation",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="update_update",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                            func='INSERT INTO "catalogue_authorisationhistory" ("backup", "id", "market_id", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "user_id") VALUES (NEW."backup", NEW."id", NEW."market_id", _pgh_attach_context(), NOW(), \'update\', NEW."id", NEW."user_id"); RETURN NULL;',
                            hash="e4b22aa33c37c420d3eb4e4f1dc9665cafeec7e0",
                            operation="UPDATE",
                            pgid="pgtrigger_update_update_fb27f",
                            table="catalogue_authorisation",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="delete_delete",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "catalogue_authorisationhistory" ("backup", "id", "market_id", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "user_id") VALUES (OLD."backup", OLD."id", OLD."market_id", _pgh_attach_context(), NOW(), \'delete\', OLD."id", OLD."user_id"); RETURN NULL;',
                            hash="a0ec3aab6ee3d947af7ec0526eb9be1d335d49f7",
                            operation="DELETE",
                            pgid="pgtrigger_delete_delete_89450",
                            table="catalogue_authorisation",
                            when="AFTER",
                        ),
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Conflict",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("interest", models.TextField()),
                ("declared_at", models.DateTimeField(auto_now_add=True)),
                (
                    "ended",
                    models.BooleanField(
                        default=False, help_text="Only another manager can end a conflict."
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="conflicts",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "market",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="catalogue.series",
                    ),
                ),
            ],
            options={
                "verbose_name": "conflict of interest",
                "verbose_name_plural": "conflicts of interest",
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="never_deleted",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot delete rows from % table', TG_TABLE_NAME;",
                            hash="8819772202314340b555da45c9b7390170c70783",
                            operation="DELETE",
                            pgid="pgtrigger_never_deleted_d5855",
                            table="catalogue_conflict",
                            when="BEFORE",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="insert_insert",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "catalogue_conflicthistory" ("declared_at", "ended", "id", "interest", "market_id", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "user_id") VALUES (NEW."declared_at", NEW."ended", NEW."id", NEW."interest", NEW."market_id", _pgh_attach_context(), NOW(), \'insert\', NEW."id", NEW."user_id"); RETURN NULL;',
                            hash="76b6de84672bbcc2933468ec0ad2d4d44e8e904f",
                            operation="INSERT",
                            pgid="pgtrigger_insert_insert_5a4c0",
                            table="catalogue_conflict",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="update_update",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                            func='INSERT INTO "catalogue_conflicthistory" ("declared_at", "ended", "id", "interest", "market_id", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "user_id") VALUES (NEW."declared_at", NEW."ended", NEW."id", NEW."interest", NEW."market_id", _pgh_attach_context(), NOW(), \'update\', NEW."id", NEW."user_id"); RETURN NULL;',
                            hash="50c796b641e98fbe02f7a78c9768571a630a8b46",
                            operation="UPDATE",
                            pgid="pgtrigger_update_update_489b2",
                            table="catalogue_conflict",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="delete_delete",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "catalogue_conflicthistory" ("declared_at", "ended", "id", "interest", "market_id", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "user_id") VALUES (OLD."declared_at", OLD."ended", OLD."id", OLD."interest", OLD."market_id", _pgh_attach_context(), NOW(), \'delete\', OLD."id", OLD."user_id"); RETURN NULL;',
                            hash="6fd3676348f485caf415f33cd79c9d4c7c9f2c02",
                            operation="DELETE",
                            pgid="pgtrigger_delete_delete_86402",
                            table="catalogue_conflict",
                            when="AFTER",
                        ),
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="SeriesHistory",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                (
                    "code",
                    models.CharField(
                        help_text="Subscribers' programs use this, so it never changes.",
                        max_length=100,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[a-z0-9]+([.-][a-z0-9]+)*\\Z",
                                "Use small letters, digits, hyphens and dots.",
                            )
                        ],
                    ),
                ),
                ("name", models.CharField(max_length=200)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("assessed", "Assessed by the desk"),
                            ("derived", "Derived from other series"),
                            ("curve", "Forward curve"),
                            ("outside", "Imported from outside"),
                        ],
                        default="assessed",
                        max_length=10,
                    ),
                ),
                (
                    "unit",
                    models.CharField(
                        choices=assessments.catalogue.models.series.unit_choices,
                        default="$/t",
                        max_length=12,
                    ),
                ),
                (
                    "places",
                    models.PositiveSmallIntegerField(
                        default=2,
                        validators=[django.core.validators.MaxValueValidator(6)],
                        verbose_name="decimal places",
                    ),
                ),
                (
                    "order",
                    models.PositiveIntegerField(
                        default=100000, help_text="Its place within the group."
                    ),
                ),
                (
                    "aliases",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(max_length=200),
                        blank=True,
                        default=list,
                        help_text="Other names accepted in files, separated by commas.",
                        size=None,
                    ),
                ),
                (
                    "covered",
                    models.BooleanField(
                        default=True,
                        help_text="Untick to keep a market that you do not run off the desk and reports.",
                    ),
                ),
                (
                    "redistributable",
                    models.BooleanField(
                        default=False,
                        help_text="For an outside series: your licence lets subscribers see it.",
                    ),
                ),
                (
                    "notes",
                    models.TextField(blank=True, help_text="Published with the methodology."),
                ),
                (
                    "group",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        help_text="Without one, it appears under Other markets in the international daily.",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="catalogue.group",
                    ),
                ),
                (
                    "pgh_context",
                    models.ForeignKey(
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="pghistory.context",
                    ),
                ),
                (
                    "pgh_obj",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="events",
                        to="catalogue.series",
                    ),
                ),
            ],
            options={
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="6aed8f90fb7575f126eac0c00f07afaa7b40d508",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_f088a",
                            table="catalogue_serieshistory",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Version",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("valid_from", models.DateField(default=datetime.date(2012, 1, 1))),
                (
                    "valid_to",
                    models.DateField(
                        blank=True, help_text="Its last day, if it has one.", null=True
                    ),
                ),
                ("adopted", models.BooleanField(default=True, editable=False)),
                (
                    "method",
                    models.CharField(
                        choices=assessments.catalogue.models.versions.methods,
                        default="blend",
                        max_length=30,
                    ),
                ),
                (
                    "frequency",
                    models.CharField(
                        choices=assessments.catalogue.models.versions.frequencies,
                        default="daily",
                        max_length=12,
                    ),
                ),
                (
                    "clock",
                    models.CharField(
                        choices=assessments.catalogue.models.versions.clocks,
                        default="london-close",
                        max_length=20,
                    ),
                ),
                (
                    "close_time",
                    models.TimeField(
                        blank=True, help_text="Only if it differs from the clock's.", null=True
                    ),
                ),
                (
                    "window",
                    models.CharField(
                        blank=True,
                        choices=assessments.catalogue.models.versions.windows,
                        max_length=20,
                        verbose_name="delivery window",
                    ),
                ),
                ("window_days", models.PositiveSmallIntegerField(blank=True, null=True)),
                (
                    "strip",
                    models.CharField(
                        blank=True,
                        choices=assessments.catalogue.models.versions.strips,
                        help_text="Instead of a window: one price a contract.",
                        max_length=20,
                    ),
                ),
                (
                    "specification",
                    models.TextField(blank=True, help_text="Place, lot and typical values."),
                ),
                (
                    "bases",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(max_length=10),
                        blank=True,
                        default=list,
                        help_text="Those that count, such as cif,des. Blank takes any.",
                        size=None,
                        verbose_name="delivery bases",
                    ),
                ),
                (
                    "accepts_fps",
                    models.BooleanField(
                        default=False, verbose_name="takes flexible-tolerance deals"
                    ),
                ),
                (
                    "min_size",
                    assessments.access.storage.Number(
                        blank=True,
                        decimal_places=18,
                        max_digits=30,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="least size",
                    ),
                ),
                (
                    "max_size",
                    assessments.access.storage.Number(
                        blank=True,
                        decimal_places=18,
                        max_digits=30,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="greatest size",
                    ),
                ),
                ("size_applies_to_quotes", models.BooleanField(default=False)),
                (
                    "heat_value",
                    assessments.access.storage.Number(
                        blank=True,
                        decimal_places=18,
                        max_digits=30,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="standard heat value",
                    ),
                ),
                (
                    "heat_unit",
                    models.CharField(
                        choices=[("kcal/kg", "kcal/kg"), ("Btu/lb", "Btu/lb")],
                        default="kcal/kg",
                        max_length=8,
                    ),
                ),
                (
                    "heat_basis",
                    models.CharField(
                        choices=[("NAR", "NAR"), ("GAR", "GAR"), ("ADB", "ADB"), ("GAD", "GAD")],
                        default="NAR",
                        max_length=3,
                    ),
                ),
                (
                    "so2",
                    assessments.access.storage.Number(
                        blank=True,
                        decimal_places=18,
                        help_text="For emissions costs.",
                        max_digits=30,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="lb SO2/mmBtu",
                    ),
                ),
                (
                    "gar_to_nar_kcal",
                    assessments.access.storage.Number(
                        decimal_places=18,
                        default=Decimal("260"),
                        max_digits=30,
                        verbose_name="GAR less NAR without an analysis, kcal/kg",
                    ),
                ),
                (
                    "cv_min",
                    assessments.access.storage.Number(
                        blank=True,
                        decimal_places=18,
                        max_digits=30,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="heat value, min",
                    ),
                ),
                (
                    "cv_max",
                    assessments.access.storage.Number(
                        blank=True,
                        decimal_places=18,
                        max_digits=30,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="heat value, max",
                    ),
                ),
                (
                    "sulphur_max",
                    assessments.access.storage.Number(
                        blank=True,
                        decimal_places=18,
                        max_digits=30,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="sulphur %, max",
                    ),
                ),
                (
                    "ash_max",
                    assessments.access.storage.Number(
                        blank=True,
                        decimal_places=18,
                        max_digits=30,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="ash %, max",
                    ),
                ),
                (
                    "moisture_max",
                    assessments.access.storage.Number(
                        blank=True,
                        decimal_places=18,
                        max_digits=30,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="moisture %, max",
                    ),
                ),
                (
                    "volatiles_min",
                    assessments.access.storage.Number(
                        blank=True,
                        decimal_places=18,
                        max_digits=30,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="volatiles %, min",
                    ),
                ),
                (
                    "volatiles_max",
                    assessments.access.storage.Number(
                        blank=True,
                        decimal_places=18,
                        max_digits=30,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="volatiles %, max",
                    ),
                ),
                (
                    "hgi_min",
                    assessments.access.storage.Number(
                        blank=True,
                        decimal_places=18,
                        max_digits=30,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="Hardgrove, min",
                    ),
                ),
                (
                    "csr_min",
                    assessments.access.storage.Number(
                        blank=True,
                        decimal_places=18,
                        max_digits=30,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="CSR, min",
                    ),
                ),
                (
                    "csr_max",
                    assessments.access.storage.Number(
                        blank=True,
                        decimal_places=18,
                        max_digits=30,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="CSR, max",
                    ),
                ),
                (
                    "swelling_min",
                    assessments.access.storage.Number(
                        blank=True,
                        decimal_places=18,
                        max_digits=30,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="swelling index, min",
                    ),
                ),
                (
                    "swelling_max",
                    assessments.access.storage.Number(
                        blank=True,
                        decimal_places=18,
                        max_digits=30,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="swelling index, max",
                    ),
                ),
                (
                    "reflectance_min",
                    assessments.access.storage.Number(
                        blank=True,
                        decimal_places=18,
                        max_digits=30,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="reflectance %, min",
                    ),
                ),
                (
                    "reflectance_max",
                    assessments.access.storage.Number(
                        blank=True,
                        decimal_places=18,
                        max_digits=30,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="reflectance %, max",
                    ),
                ),
                (
                    "deal_weight",
                    assessments.access.storage.Number(
                        decimal_places=18,
                        default=Decimal("50"),
                        help_text="At 100 the price is the plain traded average.",
                        max_digits=30,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="deal weight %",
                    ),
                ),
                (
                    "quote_weight",
                    assessments.access.storage.Number(
                        decimal_places=18,
                        default=Decimal("50"),
                        help_text="Used when there are no deals.",
                        max_digits=30,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="quote weight %",
                    ),
                ),
                (
                    "survey_by_type",
                    models.BooleanField(
                        default=True, verbose_name="survey weighs company types equally"
                    ),
                ),
                (
                    "survey_required",
                    models.BooleanField(
                        default=True, verbose_name="deals or quotes alone set no price"
                    ),
                ),
                (
                    "consensus_band",
                    assessments.access.storage.Number(
                        decimal_places=18,
                        default=Decimal("5"),
                        help_text="For a broker index, the outlier band.",
                        max_digits=30,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="consensus band %",
                    ),
                ),
                (
                    "consensus_quorum",
                    models.PositiveSmallIntegerField(
                        default=4, verbose_name="answers needed for a consensus"
                    ),
                ),
                (
                    "unchanged_days",
                    models.PositiveSmallIntegerField(
                        blank=True, null=True, verbose_name="most days a week carried unchanged"
                    ),
                ),
                (
                    "mismatch_minutes",
                    models.PositiveSmallIntegerField(
                        default=60, verbose_name="mismatch within, minutes"
                    ),
                ),
                (
                    "outlier_band",
                    assessments.access.storage.Number(
                        decimal_places=18,
                        default=Decimal("3"),
                        max_digits=30,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="outlier band %",
                    ),
                ),
                (
                    "large_multiple",
                    assessments.access.storage.Number(
                        decimal_places=18,
                        default=Decimal("3"),
                        max_digits=30,
                        verbose_name="large deal, times the median",
                    ),
                ),
                (
                    "concentration_limit",
                    assessments.access.storage.Number(
                        blank=True,
                        decimal_places=18,
                        help_text="Blank for no review.",
                        max_digits=30,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="concentration review above %",
                    ),
                ),
                (
                    "inputs",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        help_text="One a line: role = code [position].",
                        verbose_name="input series",
                    ),
                ),
                (
                    "settings",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        help_text="One a line: name = value.",
                        verbose_name="method settings",
                    ),
                ),
                (
                    "calendar",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="catalogue.calendar",
                    ),
                ),
                (
                    "series",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="versions",
                        to="catalogue.series",
                    ),
                ),
            ],
            options={
                "verbose_name": "methodology version",
                "ordering": ["series_id", "valid_from"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            ("valid_to__isnull", True),
                            ("valid_to__gte", models.F("valid_from")),
                            _connector="OR",
                        ),
                        name="version_ends_after_it_starts",
                        violation_error_message="A version cannot end before it starts.",
                    ),
                    django.contrib.postgres.constraints.ExclusionConstraint(
                        condition=models.Q(("adopted", True)),
                        expressions=[
                            (
                                models.Func(
                                    "series",
                                    "series",
                                    models.Value("[]"),
                                    function="int8range",
                                    output_field=django.contrib.postgres.fields.ranges.BigIntegerRangeField(),
                                ),
                                "&&",
                            ),
                            (
                                models.Func(
                                    "valid_from",
                                    "valid_to",
                                    models.Value("[]"),
                                    function="daterange",
                                    output_field=django.contrib.postgres.fields.ranges.DateRangeField(),
                                ),
                                "&&",
                            ),
                        ],
                        name="versions_do_not_overlap",
                        violation_error_message="Another version of this series covers some of these days.",
                    ),
                ],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="restamp",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="INSERT INTO catalogue_stamp (id, value) VALUES (1, gen_random_uuid())\n            ON CONFLICT (id) DO UPDATE SET value = EXCLUDED.value; RETURN NULL;",
                            hash="26b17fca9306f3f05bae148532d3f7b0ef57da25",
                            level="STATEMENT",
                            operation="INSERT OR UPDATE OR DELETE",
                            pgid="pgtrigger_restamp_cb936",
                            table="catalogue_version",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="insert_insert",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "catalogue_versionhistory" ("accepts_fps", "adopted", "ash_max", "bases", "calendar_id", "clock", "close_time", "concentration_limit", "consensus_band", "consensus_quorum", "csr_max", "csr_min", "cv_max", "cv_min", "deal_weight", "frequency", "gar_to_nar_kcal", "heat_basis", "heat_unit", "heat_value", "hgi_min", "id", "inputs", "large_multiple", "max_size", "method", "min_size", "mismatch_minutes", "moisture_max", "outlier_band", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "quote_weight", "reflectance_max", "reflectance_min", "series_id", "settings", "size_applies_to_quotes", "so2", "specification", "strip", "sulphur_max", "survey_by_type", "survey_required", "swelling_max", "swelling_min", "unchanged_days", "valid_from", "valid_to", "volatiles_max", "volatiles_min", "window", "window_days") VALUES (NEW."accepts_fps", NEW."adopted", NEW."ash_max", NEW."bases", NEW."calendar_id", NEW."clock", NEW."close_time", NEW."concentration_limit", NEW."consensus_band", NEW."consensus_quorum", NEW."csr_max", NEW."csr_min", NEW."cv_max", NEW."cv_min", NEW."deal_weight", NEW."frequency", NEW."gar_to_nar_kcal", NEW."heat_basis", NEW."heat_unit", NEW."heat_value", NEW."hgi_min", NEW."id", NEW."inputs", NEW."large_multiple", NEW."max_size", NEW."method", NEW."min_size", NEW."mismatch_minutes", NEW."moisture_max", NEW."outlier_band", _pgh_attach_context(), NOW(), \'insert\', NEW."id", NEW."quote_weight", NEW."reflectance_max", NEW."reflectance_min", NEW."series_id", NEW."settings", NEW."size_applies_to_quotes", NEW."so2", NEW."specification", NEW."strip", NEW."sulphur_max", NEW."survey_by_type", NEW."survey_required", NEW."swelling_max", NEW."swelling_min", NEW."unchanged_days", NEW."valid_from", NEW."valid_to", NEW."volatiles_max", NEW."volatiles_min", NEW."window", NEW."window_days"); RETURN NULL;',
                            hash="719a88338a3e9e099dcb745ca2ff145f719f62dd",
                            operation="INSERT",
                            pgid="pgtrigger_insert_insert_4af07",
                            table="catalogue_version",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="update_update",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                            func='INSERT INTO "catalogue_versionhistory" ("accepts_fps", "adopted", "ash_max", "bases", "calendar_id", "clock", "close_time", "concentration_limit", "consensus_band", "consensus_quorum", "csr_max", "csr_min", "cv_max", "cv_min", "deal_weight", "frequency", "gar_to_nar_kcal", "heat_basis", "heat_unit", "heat_value", "hgi_min", "id", "inputs", "large_multiple", "max_size", "method", "min_size", "mismatch_minutes", "moisture_max", "outlier_band", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "quote_weight", "reflectance_max", "reflectance_min", "series_id", "settings", "size_applies_to_quotes", "so2", "specification", "strip", "sulphur_max", "survey_by_type", "survey_required", "swelling_max", "swelling_min", "unchanged_days", "valid_from", "valid_to", "volatiles_max", "volatiles_min", "window", "window_days") VALUES (NEW."accepts_fps", NEW."adopted", NEW."ash_max", NEW."bases", NEW."calendar_id", NEW."clock", NEW."close_time", NEW."concentration_limit", NEW."consensus_band", NEW."consensus_quorum", NEW."csr_max", NEW."csr_min", NEW."cv_max", NEW."cv_min", NEW."deal_weight", NEW."frequency", NEW."gar_to_nar_kcal", NEW."heat_basis", NEW."heat_unit", NEW."heat_value", NEW."hgi_min", NEW."id", NEW."inputs", NEW."large_multiple", NEW."max_size", NEW."method", NEW."min_size", NEW."mismatch_minutes", NEW."moisture_max", NEW."outlier_band", _pgh_attach_context(), NOW(), \'update\', NEW."id", NEW."quote_weight", NEW."reflectance_max", NEW."reflectance_min", NEW."series_id", NEW."settings", NEW."size_applies_to_quotes", NEW."so2", NEW."specification", NEW."strip", NEW."sulphur_max", NEW."survey_by_type", NEW."survey_required", NEW."swelling_max", NEW."swelling_min", NEW."unchanged_days", NEW."valid_from", NEW."valid_to", NEW."volatiles_max", NEW."volatiles_min", NEW."window", NEW."window_days"); RETURN NULL;',
                            hash="adf6fcfd55dbf778616128c2def42f738f6c8292",
                            operation="UPDATE",
                            pgid="pgtrigger_update_update_a5451",
                            table="catalogue_version",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="delete_delete",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "catalogue_versionhistory" ("accepts_fps", "adopted", "ash_max", "bases", "calendar_id", "clock", "close_time", "concentration_limit", "consensus_band", "consensus_quorum", "csr_max", "csr_min", "cv_max", "cv_min", "deal_weight", "frequency", "gar_to_nar_kcal", "heat_basis", "heat_unit", "heat_value", "hgi_min", "id", "inputs", "large_multiple", "max_size", "method", "min_size", "mismatch_minutes", "moisture_max", "outlier_band", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "quote_weight", "reflectance_max", "reflectance_min", "series_id", "settings", "size_applies_to_quotes", "so2", "specification", "strip", "sulphur_max", "survey_by_type", "survey_required", "swelling_max", "swelling_min", "unchanged_days", "valid_from", "valid_to", "volatiles_max", "volatiles_min", "window", "window_days") VALUES (OLD."accepts_fps", OLD."adopted", OLD."ash_max", OLD."bases", OLD."calendar_id", OLD."clock", OLD."close_time", OLD."concentration_limit", OLD."consensus_band", OLD."consensus_quorum", OLD."csr_max", OLD."csr_min", OLD."cv_max", OLD."cv_min", OLD."deal_weight", OLD."frequency", OLD."gar_to_nar_kcal", OLD."heat_basis", OLD."heat_unit", OLD."heat_value", OLD."hgi_min", OLD."id", OLD."inputs", OLD."large_multiple", OLD."max_size", OLD."method", OLD."min_size", OLD."mismatch_minutes", OLD."moisture_max", OLD."outlier_band", _pgh_attach_context(), NOW(), \'delete\', OLD."id", OLD."quote_weight", OLD."reflectance_max", OLD."reflectance_min", OLD."series_id", OLD."settings", OLD."size_applies_to_quotes", OLD."so2", OLD."specification", OLD."strip", OLD."sulphur_max", OLD."survey_by_type", OLD."survey_required", OLD."swelling_max", OLD."swelling_min", OLD."unchanged_days", OLD."valid_from", OLD."valid_to", OLD."volatiles_max", OLD."volatiles_min", OLD."window", OLD."window_days"); RETURN NULL;',
                            hash="d21e0d6b6b18d0d8009502395cc944a2bcd91745",
                            operation="DELETE",
                            pgid="pgtrigger_delete_delete_c44dd",
                            table="catalogue_version",
                            when="AFTER",
                        ),
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="AuthorisationHistory",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("backup", models.BooleanField(default=False)),
                (
                    "pgh_context",
                    models.ForeignKey(
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="pghistory.context",
                    ),
                ),
                (
                    "pgh_obj",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="events",
                        to="catalogue.authorisation",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "market",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="catalogue.series",
                    ),
                ),
            ],
            options={
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="3718589c385b96d6fc7f5d31a8b5c9cf62c553bf",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_8f674",
                            table="catalogue_authorisationhistory",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="ConflictHistory",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("interest", models.TextField()),
                ("declared_at", models.DateTimeField(auto_now_add=True)),
                (
                    "ended",
                    models.BooleanField(
                        default=False, help_text="Only another manager can end a conflict."
                    ),
                ),
                (
                    "pgh_context",
                    models.ForeignKey(
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="pghistory.context",
                    ),
                ),
                (
                    "pgh_obj",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="events",
                        to="catalogue.conflict",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "market",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="catalogue.series",
                    ),
                ),
            ],
            options={
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="7a60a5028de1911acfb30eac460fd4727c9219c9",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_72cfa",
                            table="catalogue_conflicthistory",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="VersionHistory",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("valid_from", models.DateField(default=datetime.date(2012, 1, 1))),
                (
                    "valid_to",
                    models.DateField(
                        blank=True, help_text="Its last day, if it has one.", null=True
                    ),
                ),
                ("adopted", models.BooleanField(default=True, editable=False)),
                (
                    "method",
                    models.CharField(
                        choices=assessments.catalogue.models.versions.methods,
                        default="blend",
                        max_length=30,
                    ),
                ),
                (
                    "frequency",
                    models.CharField(
                        choices=assessments.catalogue.models.versions.frequencies,
                        default="daily",
                        max_length=12,
                    ),
                ),
                (
                    "clock",
                    models.CharField(
                        choices=assessments.catalogue.models.versions.clocks,
                        default="london-close",
                        max_length=20,
                    ),
                ),
                (
                    "close_time",
                    models.TimeField(
                        blank=True, help_text="Only if it differs from the clock's.", null=True
                    ),
                ),
                (
                    "window",
                    models.CharField(
                        blank=True,
                        choices=assessments.catalogue.models.versions.windows,
                        max_length=20,
                        verbose_name="delivery window",
                    ),
                ),
                ("window_days", models.PositiveSmallIntegerField(blank=True, null=True)),
                (
                    "strip",
                    models.CharField(
                        blank=True,
                        choices=assessments.catalogue.models.versions.strips,
                        help_text="Instead of a window: one price a contract.",
                        max_length=20,
                    ),
                ),
                (
                    "specification",
                    models.TextField(blank=True, help_text="Place, lot and typical values."),
                ),
                (
                    "bases",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(max_length=10),
                        blank=True,
                        default=list,
                        help_text="Those that count, such as cif,des. Blank takes any.",
                        size=None,
                        verbose_name="delivery bases",
                    ),
                ),
                (
                    "accepts_fps",
                    models.BooleanField(
                        default=False, verbose_name="takes flexible-tolerance deals"
                    ),
                ),
                (
                    "min_size",
                    assessments.access.storage.Number(
                        blank=True,
                        decimal_places=18,
                        max_digits=30,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="least size",
                    ),
                ),
                (
                    "max_size",
                    assessments.access.storage.Number(
                        blank=True,
                        decimal_places=18,
                        max_digits=30,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="greatest size",
                    ),
                ),
                ("size_applies_to_quotes", models.BooleanField(default=False)),
                (
                    "heat_value",
                    assessments.access.storage.Number(
                        blank=True,
                        decimal_places=18,
                        max_digits=30,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="standard heat value",
                    ),
                ),
                (
                    "heat_unit",
                    models.CharField(
                        choices=[("kcal/kg", "kcal/kg"), ("Btu/lb", "Btu/lb")],
                        default="kcal/kg",
                        max_length=8,
                    ),
                ),
                (
                    "heat_basis",
                    models.CharField(
                        choices=[("NAR", "NAR"), ("GAR", "GAR"), ("ADB", "ADB"), ("GAD", "GAD")],
                        default="NAR",
                        max_length=3,
                    ),
                ),
                (
                    "so2",
                    assessments.access.storage.Number(
                        blank=True,
                        decimal_places=18,
                        help_text="For emissions costs.",
                        max_digits=30,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="lb SO2/mmBtu",
                    ),
                ),
                (
                    "gar_to_nar_kcal",
                    assessments.access.storage.Number(
                        decimal_places=18,
                        default=Decimal("260"),
                        max_digits=30,
                        verbose_name="GAR less NAR without an analysis, kcal/kg",
                    ),
                ),
                (
                    "cv_min",
                    assessments.access.storage.Number(
                        blank=True,
                        decimal_places=18,
                        max_digits=30,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="heat value, min",
                    ),
                ),
                (
                    "cv_max",
                    assessments.access.storage.Number(
                        blank=True,
                        decimal_places=18,
                        max_digits=30,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="heat value, max",
                    ),
                ),
                (
                    "sulphur_max",
                    assessments.access.storage.Number(
                        blank=True,
                        decimal_places=18,
                        max_digits=30,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="sulphur %, max",
                    ),
                ),
                (
                    "ash_max",
                    assessments.access.storage.Number(
                        blank=True,
                        decimal_places=18,
                        max_digits=30,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="ash %, max",
                    ),
                ),
                (
                    "moisture_max",
                    assessments.access.storage.Number(
                        blank=True,
                        decimal_places=18,
                        max_digits=30,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="moisture %, max",
                    ),
                ),
                (
                    "volatiles_min",
                    assessments.access.storage.Number(
                        blank=True,
                        decimal_places=18,
                        max_digits=30,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="volatiles %, min",
                    ),
                ),
                (
                    "volatiles_max",
                    assessments.access.storage.Number(
                        blank=True,
                        decimal_places=18,
                        max_digits=30,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="volatiles %, max",
                    ),
                ),
                (
                    "hgi_min",
                    assessments.access.storage.Number(
                        blank=True,
                        decimal_places=18,
                        max_digits=30,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="Hardgrove, min",
                    ),
                ),
                (
                    "csr_min",
                    assessments.access.storage.Number(
                        blank=True,
                        decimal_places=18,
                        max_digits=30,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="CSR, min",
                    ),
                ),
                (
                    "csr_max",
                    assessments.access.storage.Number(
                        blank=True,
                        decimal_places=18,
                        max_digits=30,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="CSR, max",
                    ),
                ),
                (
                    "swelling_min",
                    assessments.access.storage.Number(
                        blank=True,
                        decimal_places=18,
                        max_digits=30,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="swelling index, min",
                    ),
                ),
                (
                    "swelling_max",
                    assessments.access.storage.Number(
                        blank=True,
                        decimal_places=18,
                        max_digits=30,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="swelling index, max",
                    ),
                ),
                (
                    "reflectance_min",
                    assessments.access.storage.Number(
                        blank=True,
                        decimal_places=18,
                        max_digits=30,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="reflectance %, min",
                    ),
                ),
                (
                    "reflectance_max",
                    assessments.access.storage.Number(
                        blank=True,
                        decimal_places=18,
                        max_digits=30,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="reflectance %, max",
                    ),
                ),
                (
                    "deal_weight",
                    assessments.access.storage.Number(
                        decimal_places=18,
                        default=Decimal("50"),
                        help_text="At 100 the price is the plain traded average.",
                        max_digits=30,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="deal weight %",
                    ),
                ),
                (
                    "quote_weight",
                    assessments.access.storage.Number(
                        decimal_places=18,
                        default=Decimal("50"),
                        help_text="Used when there are no deals.",
                        max_digits=30,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="quote weight %",
                    ),
                ),
                (
                    "survey_by_type",
                    models.BooleanField(
                        default=True, verbose_name="survey weighs company types equally"
                    ),
                ),
                (
                    "survey_required",
                    models.BooleanField(
                        default=True, verbose_name="deals or quotes alone set no price"
                    ),
                ),
                (
                    "consensus_band",
                    assessments.access.storage.Number(
                        decimal_places=18,
                        default=Decimal("5"),
                        help_text="For a broker index, the outlier band.",
                        max_digits=30,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="consensus band %",
                    ),
                ),
                (
                    "consensus_quorum",
                    models.PositiveSmallIntegerField(
                        default=4, verbose_name="answers needed for a consensus"
                    ),
                ),
                (
                    "unchanged_days",
                    models.PositiveSmallIntegerField(
                        blank=True, null=True, verbose_name="most days a week carried unchanged"
                    ),
                ),
                (
                    "mismatch_minutes",
                    models.PositiveSmallIntegerField(
                        default=60, verbose_name="mismatch within, minutes"
                    ),
                ),
                (
                    "outlier_band",
                    assessments.access.storage.Number(
                        decimal_places=18,
                        default=Decimal("3"),
                        max_digits=30,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="outlier band %",
                    ),
                ),
                (
                    "large_multiple",
                    assessments.access.storage.Number(
                        decimal_places=18,
                        default=Decimal("3"),
                        max_digits=30,
                        verbose_name="large deal, times the median",
                    ),
                ),
                (
                    "concentration_limit",
                    assessments.access.storage.Number(
                        blank=True,
                        decimal_places=18,
                        help_text="Blank for no review.",
                        max_digits=30,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="concentration review above %",
                    ),
                ),
                (
                    "inputs",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        help_text="One a line: role = code [position].",
                        verbose_name="input series",
                    ),
                ),
                (
                    "settings",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        help_text="One a line: name = value.",
                        verbose_name="method settings",
                    ),
                ),
                (
                    "calendar",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="catalogue.calendar",
                    ),
                ),
                (
                    "pgh_context",
                    models.ForeignKey(
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="pghistory.context",
                    ),
                ),
                (
                    "pgh_obj",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="events",
                        to="catalogue.version",
                    ),
                ),
                (
                    "series",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="catalogue.series",
                    ),
                ),
            ],
            options={
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="afc97415c7fe9194886a5ba7493e527475e09510",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_dd4e8",
                            table="catalogue_versionhistory",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
    ]
