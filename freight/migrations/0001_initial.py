import datetime

import django.contrib.postgres.fields
import django.core.validators
import django.db.models.deletion
import pgtrigger.compiler
from django.db import migrations, models

import assessments.access.storage
import freight.models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("catalogue", "0001_initial"),
        ("intake", "0001_initial"),
        ("pghistory", "0007_auto_20250421_0444"),
    ]

    operations = [
        migrations.CreateModel(
            name="Programme",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("code", models.SlugField(unique=True)),
                ("name", models.CharField(max_length=100)),
            ],
            options={
                "verbose_name": "surcharge programme",
                "ordering": ["id"],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="insert_insert",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "freight_programmehistory" ("code", "id", "name", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id") VALUES (NEW."code", NEW."id", NEW."name", _pgh_attach_context(), NOW(), \'insert\', NEW."id"); RETURN NULL;',
                            hash="d7006a220c708b941d4889ddba57db93028e5b7c",
                            operation="INSERT",
                            pgid="pgtrigger_insert_insert_a5aab",
                            table="freight_programme",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="update_update",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                            func='INSERT INTO "freight_programmehistory" ("code", "id", "name", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id") VALUES (NEW."code", NEW."id", NEW."name", _pgh_attach_context(), NOW(), \'update\', NEW."id"); RETURN NULL;',
                            hash="d3491206396c8d6d6dcea13bb0c38d2acc31733c",
                            operation="UPDATE",
                            pgid="pgtrigger_update_update_007f3",
                            table="freight_programme",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="delete_delete",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "freight_programmehistory" ("code", "id", "name", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id") VALUES (OLD."code", OLD."id", OLD."name", _pgh_attach_context(), NOW(), \'delete\', OLD."id"); RETURN NULL;',
                            hash="602b57ac8c0253a9c488cbd0546b76427ed68e38",
                            operation="DELETE",
                            pgid="pgtrigger_delete_delete_8a741",
                            table="freight_programme",
                            when="AFTER",
                        ),
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Carrier",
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
                    "aliases",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(max_length=100),
                        blank=True,
                        default=list,
                        size=None,
                    ),
                ),
                (
                    "listed",
                    models.BooleanField(
                        default=False,
                        help_text="Reports list its carloads, and combine the others'.",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="insert_insert",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "freight_carrierhistory" ("aliases", "code", "id", "listed", "name", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id") VALUES (NEW."aliases", NEW."code", NEW."id", NEW."listed", NEW."name", _pgh_attach_context(), NOW(), \'insert\', NEW."id"); RETURN NULL;',
                            hash="ee0d3f069014da3e58ff4b6d43aa7b86a7a8902d",
                            operation="INSERT",
                            pgid="pgtrigger_insert_insert_dcc27",
                            table="freight_carrier",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="update_update",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                            func='INSERT INTO "freight_carrierhistory" ("aliases", "code", "id", "listed", "name", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id") VALUES (NEW."aliases", NEW."code", NEW."id", NEW."listed", NEW."name", _pgh_attach_context(), NOW(), \'update\', NEW."id"); RETURN NULL;',
                            hash="98a03c080f2b2f8a75ad66b56aa734ea6d101fbd",
                            operation="UPDATE",
                            pgid="pgtrigger_update_update_51343",
                            table="freight_carrier",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="delete_delete",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "freight_carrierhistory" ("aliases", "code", "id", "listed", "name", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id") VALUES (OLD."aliases", OLD."code", OLD."id", OLD."listed", OLD."name", _pgh_attach_context(), NOW(), \'delete\', OLD."id"); RETURN NULL;',
                            hash="442c29088329986616bd7e1c2830df616628b500",
                            operation="DELETE",
                            pgid="pgtrigger_delete_delete_97ea6",
                            table="freight_carrier",
                            when="AFTER",
                        ),
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Constant",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("valid_from", models.DateField(default=datetime.date(2012, 1, 1))),
                (
                    "name",
                    models.CharField(
                        choices=[
                            ("coal-heat-rate", "US coal heat rate, Btu/kWh"),
                            ("gas-heat-rate", "US gas heat rate, Btu/kWh"),
                            ("coal-efficiency", "European coal efficiency, %"),
                            ("gas-efficiency", "European gas efficiency, %"),
                            ("oil-efficiency", "European fuel oil efficiency, %"),
                            ("coal-mwh-per-tonne", "Coal, MWh/t"),
                            ("mwh-per-therm", "MWh in a therm"),
                            ("oil-gj-per-tonne", "Fuel oil, GJ/t"),
                        ],
                        max_length=30,
                    ),
                ),
                (
                    "value",
                    assessments.access.storage.Number(
                        decimal_places=18, max_digits=30, validators=[freight.models._above_zero]
                    ),
                ),
            ],
            options={
                "verbose_name": "heat constant",
                "ordering": ["valid_from"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("name", "valid_from"), name="one_constant_a_day"
                    )
                ],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="insert_insert",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "freight_constanthistory" ("id", "name", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "valid_from", "value") VALUES (NEW."id", NEW."name", _pgh_attach_context(), NOW(), \'insert\', NEW."id", NEW."valid_from", NEW."value"); RETURN NULL;',
                            hash="87b9c82c2a12ed3872dd964de5eafff5fa2027ca",
                            operation="INSERT",
                            pgid="pgtrigger_insert_insert_f5855",
                            table="freight_constant",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="update_update",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                            func='INSERT INTO "freight_constanthistory" ("id", "name", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "valid_from", "value") VALUES (NEW."id", NEW."name", _pgh_attach_context(), NOW(), \'update\', NEW."id", NEW."valid_from", NEW."value"); RETURN NULL;',
                            hash="288adb49cd8707f05650b91e295f55d608ad52ea",
                            operation="UPDATE",
                            pgid="pgtrigger_update_update_826ac",
                            table="freight_constant",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="delete_delete",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "freight_constanthistory" ("id", "name", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "valid_from", "value") VALUES (OLD."id", OLD."name", _pgh_attach_context(), NOW(), \'delete\', OLD."id", OLD."valid_from", OLD."value"); RETURN NULL;',
                            hash="25228047732b01d6025ac4aa40ea14b840387fd7",
                            operation="DELETE",
                            pgid="pgtrigger_delete_delete_0005a",
                            table="freight_constant",
                            when="AFTER",
                        ),
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Region",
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
                    "example",
                    models.BooleanField(
                        default=False,
                        help_text="Untick once the agency has set its own. Reports say so until then.",
                        verbose_name="figures are examples",
                    ),
                ),
            ],
            options={
                "verbose_name": "power region",
                "ordering": ["id"],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="insert_insert",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "freight_regionhistory" ("code", "example", "id", "name", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id") VALUES (NEW."code", NEW."example", NEW."id", NEW."name", _pgh_attach_context(), NOW(), \'insert\', NEW."id"); RETURN NULL;',
                            hash="dcd932e9668962089a85c6cf05c52322f60e54f7",
                            operation="INSERT",
                            pgid="pgtrigger_insert_insert_3bc64",
                            table="freight_region",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="update_update",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                            func='INSERT INTO "freight_regionhistory" ("code", "example", "id", "name", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id") VALUES (NEW."code", NEW."example", NEW."id", NEW."name", _pgh_attach_context(), NOW(), \'update\', NEW."id"); RETURN NULL;',
                            hash="825de16ce1da9ff52504849e67b06d1e0877fd51",
                            operation="UPDATE",
                            pgid="pgtrigger_update_update_b57cd",
                            table="freight_region",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="delete_delete",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "freight_regionhistory" ("code", "example", "id", "name", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id") VALUES (OLD."code", OLD."example", OLD."id", OLD."name", _pgh_attach_context(), NOW(), \'delete\', OLD."id"); RETURN NULL;',
                            hash="6f8b0bd6646cf8c2d4d0c25da5ab0590bb7d086e",
                            operation="DELETE",
                            pgid="pgtrigger_delete_delete_53b80",
                            table="freight_region",
                            when="AFTER",
                        ),
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Announcement",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("month", models.DateField(verbose_name="first day of the month charged")),
                ("cents", models.PositiveSmallIntegerField(verbose_name="cents per car-mile")),
                (
                    "programme",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="announcements",
                        to="freight.programme",
                    ),
                ),
            ],
            options={
                "ordering": ["-month"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("programme", "month"), name="one_announcement_a_month"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("month__day", 1)),
                        name="announced_for_a_month",
                        violation_error_message="Give the first day of the month.",
                    ),
                ],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="insert_insert",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "freight_announcementhistory" ("cents", "id", "month", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "programme_id") VALUES (NEW."cents", NEW."id", NEW."month", _pgh_attach_context(), NOW(), \'insert\', NEW."id", NEW."programme_id"); RETURN NULL;',
                            hash="cf7581185b534f3904747f375c4264d709144b78",
                            operation="INSERT",
                            pgid="pgtrigger_insert_insert_bf84c",
                            table="freight_announcement",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="update_update",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                            func='INSERT INTO "freight_announcementhistory" ("cents", "id", "month", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "programme_id") VALUES (NEW."cents", NEW."id", NEW."month", _pgh_attach_context(), NOW(), \'update\', NEW."id", NEW."programme_id"); RETURN NULL;',
                            hash="0fc1f25b047aff729748fc0cb1893cfa377cc04f",
                            operation="UPDATE",
                            pgid="pgtrigger_update_update_b80ca",
                            table="freight_announcement",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="delete_delete",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "freight_announcementhistory" ("cents", "id", "month", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "programme_id") VALUES (OLD."cents", OLD."id", OLD."month", _pgh_attach_context(), NOW(), \'delete\', OLD."id", OLD."programme_id"); RETURN NULL;',
                            hash="c3c545e089a2f9151dde2887ff0e02ff23eea821",
                            operation="DELETE",
                            pgid="pgtrigger_delete_delete_04c2e",
                            table="freight_announcement",
                            when="AFTER",
                        ),
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="ProgrammeHistory",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("code", models.SlugField(db_index=False)),
                ("name", models.CharField(max_length=100)),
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
                        to="freight.programme",
                    ),
                ),
            ],
            options={
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="e8357704452db39947367326a2a43eff595ad0a9",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_dff77",
                            table="freight_programmehistory",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="ProgrammeTerms",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("valid_from", models.DateField(default=datetime.date(2012, 1, 1))),
                (
                    "threshold",
                    assessments.access.storage.Number(
                        decimal_places=18, max_digits=30, verbose_name="nothing under, $/gallon"
                    ),
                ),
                (
                    "step",
                    assessments.access.storage.Number(
                        decimal_places=18,
                        max_digits=30,
                        validators=[freight.models._above_zero],
                        verbose_name="$/gallon for each cent",
                    ),
                ),
                (
                    "base",
                    models.PositiveSmallIntegerField(
                        default=0, verbose_name="cents at the threshold"
                    ),
                ),
                (
                    "round_up",
                    models.BooleanField(default=False, verbose_name="part of a step counts"),
                ),
                (
                    "programme",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="terms",
                        to="freight.programme",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "terms",
                "ordering": ["valid_from"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("programme", "valid_from"), name="one_set_of_terms_a_day"
                    )
                ],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="insert_insert",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "freight_programmetermshistory" ("base", "id", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "programme_id", "round_up", "step", "threshold", "valid_from") VALUES (NEW."base", NEW."id", _pgh_attach_context(), NOW(), \'insert\', NEW."id", NEW."programme_id", NEW."round_up", NEW."step", NEW."threshold", NEW."valid_from"); RETURN NULL;',
                            hash="b8db4f5f3bee51dfcda349f4776d00b687e93f73",
                            operation="INSERT",
                            pgid="pgtrigger_insert_insert_020d0",
                            table="freight_programmeterms",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="update_update",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                            func='INSERT INTO "freight_programmetermshistory" ("base", "id", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "programme_id", "round_up", "step", "threshold", "valid_from") VALUES (NEW."base", NEW."id", _pgh_attach_context(), NOW(), \'update\', NEW."id", NEW."programme_id", NEW."round_up", NEW."step", NEW."threshold", NEW."valid_from"); RETURN NULL;',
                            hash="ce46d1704bb6898b3f32783a50c0bf4d247a4012",
                            operation="UPDATE",
                            pgid="pgtrigger_update_update_9e89e",
                            table="freight_programmeterms",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="delete_delete",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "freight_programmetermshistory" ("base", "id", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "programme_id", "round_up", "step", "threshold", "valid_from") VALUES (OLD."base", OLD."id", _pgh_attach_context(), NOW(), \'delete\', OLD."id", OLD."programme_id", OLD."round_up", OLD."step", OLD."threshold", OLD."valid_from"); RETURN NULL;',
                            hash="386843c503c12360b5d38c80a192007f679508c6",
                            operation="DELETE",
                            pgid="pgtrigger_delete_delete_afb12",
                            table="freight_programmeterms",
                            when="AFTER",
                        ),
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="CarrierHistory",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("code", models.SlugField(db_index=False)),
                ("name", models.CharField(max_length=100)),
                (
                    "aliases",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(max_length=100),
                        blank=True,
                        default=list,
                        size=None,
                    ),
                ),
                (
                    "listed",
                    models.BooleanField(
                        default=False,
                        help_text="Reports list its carloads, and combine the others'.",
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
                        to="freight.carrier",
                    ),
                ),
            ],
            options={
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="a1bc257c30c35096816047075060cfefeffd3690",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_09cd2",
                            table="freight_carrierhistory",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="CarSize",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("valid_from", models.DateField(default=datetime.date(2012, 1, 1))),
                (
                    "tons",
                    assessments.access.storage.Number(
                        decimal_places=18,
                        max_digits=30,
                        validators=[freight.models._above_zero],
                        verbose_name="short tons a car",
                    ),
                ),
                (
                    "carrier",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="car_sizes",
                        to="freight.carrier",
                    ),
                ),
            ],
            options={
                "ordering": ["valid_from"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("carrier", "valid_from"), name="one_car_size_a_day"
                    )
                ],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="insert_insert",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "freight_carsizehistory" ("carrier_id", "id", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "tons", "valid_from") VALUES (NEW."carrier_id", NEW."id", _pgh_attach_context(), NOW(), \'insert\', NEW."id", NEW."tons", NEW."valid_from"); RETURN NULL;',
                            hash="491d0869299899359dddf1d8264cf0862e0a1df6",
                            operation="INSERT",
                            pgid="pgtrigger_insert_insert_283b5",
                            table="freight_carsize",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="update_update",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                            func='INSERT INTO "freight_carsizehistory" ("carrier_id", "id", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "tons", "valid_from") VALUES (NEW."carrier_id", NEW."id", _pgh_attach_context(), NOW(), \'update\', NEW."id", NEW."tons", NEW."valid_from"); RETURN NULL;',
                            hash="59cff797e0d6a6e05ecc0ae1c84ffc952a824dc2",
                            operation="UPDATE",
                            pgid="pgtrigger_update_update_6c134",
                            table="freight_carsize",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="delete_delete",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "freight_carsizehistory" ("carrier_id", "id", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "tons", "valid_from") VALUES (OLD."carrier_id", OLD."id", _pgh_attach_context(), NOW(), \'delete\', OLD."id", OLD."tons", OLD."valid_from"); RETURN NULL;',
                            hash="a0a9e25e3bc861ef2501898c79fe664129ccb776",
                            operation="DELETE",
                            pgid="pgtrigger_delete_delete_a055d",
                            table="freight_carsize",
                            when="AFTER",
                        ),
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="RailWeek",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("week_ending", models.DateField(db_index=True)),
                (
                    "coal_carloads",
                    assessments.access.storage.Number(
                        blank=True, decimal_places=18, max_digits=30, null=True
                    ),
                ),
                (
                    "coal_speed",
                    assessments.access.storage.Number(
                        blank=True,
                        decimal_places=18,
                        max_digits=30,
                        null=True,
                        verbose_name="coal train speed, mph",
                    ),
                ),
                (
                    "system_speed",
                    assessments.access.storage.Number(
                        blank=True,
                        decimal_places=18,
                        max_digits=30,
                        null=True,
                        verbose_name="system speed, mph",
                    ),
                ),
                (
                    "hoppers",
                    assessments.access.storage.Number(
                        blank=True,
                        decimal_places=18,
                        max_digits=30,
                        null=True,
                        verbose_name="open hoppers on line",
                    ),
                ),
                (
                    "gondolas",
                    assessments.access.storage.Number(
                        blank=True,
                        decimal_places=18,
                        max_digits=30,
                        null=True,
                        verbose_name="gondolas on line",
                    ),
                ),
                (
                    "railroad",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="weeks",
                        to="freight.carrier",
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
                "verbose_name": "week of rail metrics",
                "verbose_name_plural": "rail metrics",
                "constraints": [
                    models.UniqueConstraint(
                        fields=("railroad", "week_ending"), name="one_week_a_railroad"
                    )
                ],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="never_deleted",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot delete rows from % table', TG_TABLE_NAME;",
                            hash="73fc24c33945b56077833a40c9f3c562a421b55f",
                            operation="DELETE",
                            pgid="pgtrigger_never_deleted_1b18c",
                            table="freight_railweek",
                            when="BEFORE",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="update_update",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                            func='INSERT INTO "freight_railweekhistory" ("coal_carloads", "coal_speed", "gondolas", "hoppers", "id", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "railroad_id", "system_speed", "upload_id", "week_ending") VALUES (OLD."coal_carloads", OLD."coal_speed", OLD."gondolas", OLD."hoppers", OLD."id", _pgh_attach_context(), NOW(), \'update\', OLD."id", OLD."railroad_id", OLD."system_speed", OLD."upload_id", OLD."week_ending"); RETURN NULL;',
                            hash="8ede3921abdf30d3bf18a81b64353a7144f1f6dc",
                            operation="UPDATE",
                            pgid="pgtrigger_update_update_1a1bd",
                            table="freight_railweek",
                            when="AFTER",
                        ),
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Rating",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField(default=datetime.date.today)),
                (
                    "rating",
                    assessments.access.storage.Number(
                        decimal_places=18,
                        max_digits=30,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(5),
                        ],
                    ),
                ),
                (
                    "railroad",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="ratings",
                        to="freight.carrier",
                    ),
                ),
                (
                    "source",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="intake.company",
                    ),
                ),
                (
                    "upload",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="intake.upload",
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
                            hash="242cd0a4d6bbade40aeb66e60fcebcf9aec76824",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_c2cdb",
                            table="freight_rating",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Route",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "carriers",
                    models.ManyToManyField(
                        blank=True,
                        help_text="Each gets a series for the rate with its surcharge.",
                        to="freight.carrier",
                    ),
                ),
                (
                    "rate",
                    models.OneToOneField(
                        help_text="The market that is its base rate. Define that first.",
                        limit_choices_to={"kind": "assessed", "unit": "$/st"},
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="route",
                        to="catalogue.series",
                    ),
                ),
            ],
            options={
                "verbose_name": "rail route",
                "ordering": ["id"],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="insert_insert",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "freight_routehistory" ("id", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "rate_id") VALUES (NEW."id", _pgh_attach_context(), NOW(), \'insert\', NEW."id", NEW."rate_id"); RETURN NULL;',
                            hash="06fed97db984f5202d1b11db2d9f31e4c6f3708d",
                            operation="INSERT",
                            pgid="pgtrigger_insert_insert_05782",
                            table="freight_route",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="update_update",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                            func='INSERT INTO "freight_routehistory" ("id", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "rate_id") VALUES (NEW."id", _pgh_attach_context(), NOW(), \'update\', NEW."id", NEW."rate_id"); RETURN NULL;',
                            hash="9807d7693d2f24fdd4785bb51f1b8acd5322a5cf",
                            operation="UPDATE",
                            pgid="pgtrigger_update_update_bc923",
                            table="freight_route",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="delete_delete",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "freight_routehistory" ("id", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "rate_id") VALUES (OLD."id", _pgh_attach_context(), NOW(), \'delete\', OLD."id", OLD."rate_id"); RETURN NULL;',
                            hash="6581d46247edb384b780528c1eb58a697b3f82d6",
                            operation="DELETE",
                            pgid="pgtrigger_delete_delete_2dff2",
                            table="freight_route",
                            when="AFTER",
                        ),
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="ConstantHistory",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("valid_from", models.DateField(default=datetime.date(2012, 1, 1))),
                (
                    "name",
                    models.CharField(
                        choices=[
                            ("coal-heat-rate", "US coal heat rate, Btu/kWh"),
                            ("gas-heat-rate", "US gas heat rate, Btu/kWh"),
                            ("coal-efficiency", "European coal efficiency, %"),
                            ("gas-efficiency", "European gas efficiency, %"),
                            ("oil-efficiency", "European fuel oil efficiency, %"),
                            ("coal-mwh-per-tonne", "Coal, MWh/t"),
                            ("mwh-per-therm", "MWh in a therm"),
                            ("oil-gj-per-tonne", "Fuel oil, GJ/t"),
                        ],
                        max_length=30,
                    ),
                ),
                (
                    "value",
                    assessments.access.storage.Number(
                        decimal_places=18, max_digits=30, validators=[freight.models._above_zero]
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
                        to="freight.constant",
                    ),
                ),
            ],
            options={
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="ddea9b6dbdc2915222b6b0ed2b82d9465a367fcb",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_2d42d",
                            table="freight_constanthistory",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="MixShare",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("valid_from", models.DateField(default=datetime.date(2012, 1, 1))),
                (
                    "share",
                    assessments.access.storage.Number(
                        decimal_places=18,
                        max_digits=30,
                        validators=[
                            freight.models._above_zero,
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="share %",
                    ),
                ),
                (
                    "coal",
                    models.ForeignKey(
                        limit_choices_to={"code__startswith": "delivered-", "unit": "$/mmBtu"},
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="catalogue.series",
                    ),
                ),
                (
                    "region",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="mix_shares",
                        to="freight.region",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "coal mix",
                "ordering": ["valid_from"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("region", "valid_from", "coal"), name="one_share_a_coal"
                    )
                ],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="insert_insert",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "freight_mixsharehistory" ("coal_id", "id", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "region_id", "share", "valid_from") VALUES (NEW."coal_id", NEW."id", _pgh_attach_context(), NOW(), \'insert\', NEW."id", NEW."region_id", NEW."share", NEW."valid_from"); RETURN NULL;',
                            hash="b491499cb3a090bc755803785b9ae9c19b9d4d1c",
                            operation="INSERT",
                            pgid="pgtrigger_insert_insert_01fde",
                            table="freight_mixshare",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="update_update",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                            func='INSERT INTO "freight_mixsharehistory" ("coal_id", "id", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "region_id", "share", "valid_from") VALUES (NEW."coal_id", NEW."id", _pgh_attach_context(), NOW(), \'update\', NEW."id", NEW."region_id", NEW."share", NEW."valid_from"); RETURN NULL;',
                            hash="2df943f9cc3e627af5d0dcd59d988f43fab38308",
                            operation="UPDATE",
                            pgid="pgtrigger_update_update_8d237",
                            table="freight_mixshare",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="delete_delete",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "freight_mixsharehistory" ("coal_id", "id", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "region_id", "share", "valid_from") VALUES (OLD."coal_id", OLD."id", _pgh_attach_context(), NOW(), \'delete\', OLD."id", OLD."region_id", OLD."share", OLD."valid_from"); RETURN NULL;',
                            hash="77c397726ee9a9fef7535847d6c3d72e346d7a22",
                            operation="DELETE",
                            pgid="pgtrigger_delete_delete_a2bc4",
                            table="freight_mixshare",
                            when="AFTER",
                        ),
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="NoxRate",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("valid_from", models.DateField(default=datetime.date(2012, 1, 1))),
                (
                    "pounds",
                    assessments.access.storage.Number(
                        decimal_places=18,
                        max_digits=30,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="lb NOx/mmBtu",
                    ),
                ),
                (
                    "region",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="nox_rates",
                        to="freight.region",
                    ),
                ),
            ],
            options={
                "verbose_name": "NOx rate",
                "ordering": ["valid_from"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("region", "valid_from"), name="one_nox_rate_a_day"
                    )
                ],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="insert_insert",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "freight_noxratehistory" ("id", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "pounds", "region_id", "valid_from") VALUES (NEW."id", _pgh_attach_context(), NOW(), \'insert\', NEW."id", NEW."pounds", NEW."region_id", NEW."valid_from"); RETURN NULL;',
                            hash="278561d60a3685d7b6bafd8a167eebfda9840847",
                            operation="INSERT",
                            pgid="pgtrigger_insert_insert_fe976",
                            table="freight_noxrate",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="update_update",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                            func='INSERT INTO "freight_noxratehistory" ("id", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "pounds", "region_id", "valid_from") VALUES (NEW."id", _pgh_attach_context(), NOW(), \'update\', NEW."id", NEW."pounds", NEW."region_id", NEW."valid_from"); RETURN NULL;',
                            hash="2893ecff35d1b79b15219b720251f49d87ebe2f2",
                            operation="UPDATE",
                            pgid="pgtrigger_update_update_0b458",
                            table="freight_noxrate",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="delete_delete",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "freight_noxratehistory" ("id", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "pounds", "region_id", "valid_from") VALUES (OLD."id", _pgh_attach_context(), NOW(), \'delete\', OLD."id", OLD."pounds", OLD."region_id", OLD."valid_from"); RETURN NULL;',
                            hash="9e79b09306f8311129a14312aabaa5b38dbe1717",
                            operation="DELETE",
                            pgid="pgtrigger_delete_delete_c07a1",
                            table="freight_noxrate",
                            when="AFTER",
                        ),
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="RegionHistory",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("code", models.SlugField(db_index=False)),
                ("name", models.CharField(max_length=100)),
                (
                    "example",
                    models.BooleanField(
                        default=False,
                        help_text="Untick once the agency has set its own. Reports say so until then.",
                        verbose_name="figures are examples",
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
                        to="freight.region",
                    ),
                ),
            ],
            options={
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="5b4ba56724c2134a86d44afcc1d56e595de2237e",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_ddebe",
                            table="freight_regionhistory",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="AnnouncementHistory",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("month", models.DateField(verbose_name="first day of the month charged")),
                ("cents", models.PositiveSmallIntegerField(verbose_name="cents per car-mile")),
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
                        to="freight.announcement",
                    ),
                ),
                (
                    "programme",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="freight.programme",
                    ),
                ),
            ],
            options={
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="1e75f581b3c7b910365287a16ceeb0ae7f7043d8",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_3f4a7",
                            table="freight_announcementhistory",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="ProgrammeTermsHistory",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("valid_from", models.DateField(default=datetime.date(2012, 1, 1))),
                (
                    "threshold",
                    assessments.access.storage.Number(
                        decimal_places=18, max_digits=30, verbose_name="nothing under, $/gallon"
                    ),
                ),
                (
                    "step",
                    assessments.access.storage.Number(
                        decimal_places=18,
                        max_digits=30,
                        validators=[freight.models._above_zero],
                        verbose_name="$/gallon for each cent",
                    ),
                ),
                (
                    "base",
                    models.PositiveSmallIntegerField(
                        default=0, verbose_name="cents at the threshold"
                    ),
                ),
                (
                    "round_up",
                    models.BooleanField(default=False, verbose_name="part of a step counts"),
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
                        to="freight.programmeterms",
                    ),
                ),
                (
                    "programme",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="freight.programme",
                    ),
                ),
            ],
            options={
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="83595bf18ecbd375aaf24090b7eb5dc1487e202e",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_88e25",
                            table="freight_programmetermshistory",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="CarSizeHistory",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("valid_from", models.DateField(default=datetime.date(2012, 1, 1))),
                (
                    "tons",
                    assessments.access.storage.Number(
                        decimal_places=18,
                        max_digits=30,
                        validators=[freight.models._above_zero],
                        verbose_name="short tons a car",
                    ),
                ),
                (
                    "carrier",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="freight.carrier",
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
                        to="freight.carsize",
                    ),
                ),
            ],
            options={
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="86a7a559f352c7435ba68dceb17f46cf4629c255",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_0e4bf",
                            table="freight_carsizehistory",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="RailWeekHistory",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("week_ending", models.DateField()),
                (
                    "coal_carloads",
                    assessments.access.storage.Number(
                        blank=True, decimal_places=18, max_digits=30, null=True
                    ),
                ),
                (
                    "coal_speed",
                    assessments.access.storage.Number(
                        blank=True,
                        decimal_places=18,
                        max_digits=30,
                        null=True,
                        verbose_name="coal train speed, mph",
                    ),
                ),
                (
                    "system_speed",
                    assessments.access.storage.Number(
                        blank=True,
                        decimal_places=18,
                        max_digits=30,
                        null=True,
                        verbose_name="system speed, mph",
                    ),
                ),
                (
                    "hoppers",
                    assessments.access.storage.Number(
                        blank=True,
                        decimal_places=18,
                        max_digits=30,
                        null=True,
                        verbose_name="open hoppers on line",
                    ),
                ),
                (
                    "gondolas",
                    assessments.access.storage.Number(
                        blank=True,
                        decimal_places=18,
                        max_digits=30,
                        null=True,
                        verbose_name="gondolas on line",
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
                        to="freight.railweek",
                    ),
                ),
                (
                    "railroad",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="freight.carrier",
                    ),
                ),
                (
                    "upload",
                    models.ForeignKey(
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="intake.upload",
                    ),
                ),
            ],
            options={
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="db44500eb7f19a5da43b751147974f61dcbaff95",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_8939c",
                            table="freight_railweekhistory",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Mileage",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("valid_from", models.DateField(default=datetime.date(2012, 1, 1))),
                (
                    "miles",
                    assessments.access.storage.Number(
                        decimal_places=18,
                        max_digits=30,
                        validators=[freight.models._above_zero],
                        verbose_name="standard miles",
                    ),
                ),
                (
                    "route",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="mileages",
                        to="freight.route",
                    ),
                ),
            ],
            options={
                "ordering": ["valid_from"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("route", "valid_from"), name="one_mileage_a_day"
                    )
                ],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="insert_insert",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "freight_mileagehistory" ("id", "miles", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "route_id", "valid_from") VALUES (NEW."id", NEW."miles", _pgh_attach_context(), NOW(), \'insert\', NEW."id", NEW."route_id", NEW."valid_from"); RETURN NULL;',
                            hash="3d33c4626817d0e6093a7074cad93bc539f68ddc",
                            operation="INSERT",
                            pgid="pgtrigger_insert_insert_8f87e",
                            table="freight_mileage",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="update_update",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                            func='INSERT INTO "freight_mileagehistory" ("id", "miles", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "route_id", "valid_from") VALUES (NEW."id", NEW."miles", _pgh_attach_context(), NOW(), \'update\', NEW."id", NEW."route_id", NEW."valid_from"); RETURN NULL;',
                            hash="33af7c777777f2715ed068f887739f2e464feaed",
                            operation="UPDATE",
                            pgid="pgtrigger_update_update_1293a",
                            table="freight_mileage",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="delete_delete",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "freight_mileagehistory" ("id", "miles", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "route_id", "valid_from") VALUES (OLD."id", OLD."miles", _pgh_attach_context(), NOW(), \'delete\', OLD."id", OLD."route_id", OLD."valid_from"); RETURN NULL;',
                            hash="23ddd431b76a1252977ef7b1bfaef4e565ac7f07",
                            operation="DELETE",
                            pgid="pgtrigger_delete_delete_d603b",
                            table="freight_mileage",
                            when="AFTER",
                        ),
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="RouteHistory",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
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
                        to="freight.route",
                    ),
                ),
                (
                    "rate",
                    models.ForeignKey(
                        db_constraint=False,
                        help_text="The market that is its base rate. Define that first.",
                        limit_choices_to={"kind": "assessed", "unit": "$/st"},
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
                            hash="6cc325a9ac96cf045db961d4277dbc60225a0a4b",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_d9b22",
                            table="freight_routehistory",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="MixShareHistory",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("valid_from", models.DateField(default=datetime.date(2012, 1, 1))),
                (
                    "share",
                    assessments.access.storage.Number(
                        decimal_places=18,
                        max_digits=30,
                        validators=[
                            freight.models._above_zero,
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="share %",
                    ),
                ),
                (
                    "coal",
                    models.ForeignKey(
                        db_constraint=False,
                        limit_choices_to={"code__startswith": "delivered-", "unit": "$/mmBtu"},
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="catalogue.series",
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
                        to="freight.mixshare",
                    ),
                ),
                (
                    "region",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="freight.region",
                    ),
                ),
            ],
            options={
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="e4ea467641c8a393355c3a8e178bf4cc90cfc71d",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_65d62",
                            table="freight_mixsharehistory",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="NoxRateHistory",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("valid_from", models.DateField(default=datetime.date(2012, 1, 1))),
                (
                    "pounds",
                    assessments.access.storage.Number(
                        decimal_places=18,
                        max_digits=30,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="lb NOx/mmBtu",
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
                        to="freight.noxrate",
                    ),
                ),
                (
                    "region",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="freight.region",
                    ),
                ),
            ],
            options={
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="175e825bc2366126dc1bc3b4809fa174e8e035d9",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_accf1",
                            table="freight_noxratehistory",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="MileageHistory",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("valid_from", models.DateField(default=datetime.date(2012, 1, 1))),
                (
                    "miles",
                    assessments.access.storage.Number(
                        decimal_places=18,
                        max_digits=30,
                        validators=[freight.models._above_zero],
                        verbose_name="standard miles",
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
                        to="freight.mileage",
                    ),
                ),
                (
                    "route",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="freight.route",
                    ),
                ),
            ],
            options={
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="266e390f9367656b82e9804e2f0344c9111e801f",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_6988d",
                            table="freight_mileagehistory",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
    ]
