import django.contrib.postgres.fields
import django.db.models.deletion
import pgtrigger.compiler
from django.conf import settings
from django.db import migrations, models

import assessments.access.storage


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("access", "0001_initial"),
        ("access", "__first__"),
        ("catalogue", "0001_initial"),
        ("pghistory", "0007_auto_20250421_0444"),
    ]

    operations = [
        migrations.CreateModel(
            name="Company",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200)),
                ("key", models.TextField(editable=False, unique=True)),
                (
                    "type",
                    models.CharField(
                        choices=[
                            ("producer", "Producer"),
                            ("consumer", "Consumer"),
                            ("trader", "Trader"),
                            ("broker", "Broker"),
                            ("carrier", "Carrier"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "group",
                    models.CharField(
                        blank=True,
                        help_text="Companies with the same group are affiliates.",
                        max_length=200,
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
                    "may_be_named",
                    models.BooleanField(
                        default=False,
                        help_text="A published deal names its parties only if both allow it.",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "companies",
                "ordering": ["name"],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="never_deleted",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot delete rows from % table', TG_TABLE_NAME;",
                            hash="bd9b0117ea9c4e3829584a7e42de6efe99647c8f",
                            operation="DELETE",
                            pgid="pgtrigger_never_deleted_14c19",
                            table="intake_company",
                            when="BEFORE",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="insert_insert",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "intake_companyhistory" ("aliases", "group", "id", "key", "may_be_named", "name", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "type") VALUES (NEW."aliases", NEW."group", NEW."id", NEW."key", NEW."may_be_named", NEW."name", _pgh_attach_context(), NOW(), \'insert\', NEW."id", NEW."type"); RETURN NULL;',
                            hash="4cea73b6908745680e2309029306ccd1af7912e7",
                            operation="INSERT",
                            pgid="pgtrigger_insert_insert_939cb",
                            table="intake_company",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="update_update",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                            func='INSERT INTO "intake_companyhistory" ("aliases", "group", "id", "key", "may_be_named", "name", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "type") VALUES (NEW."aliases", NEW."group", NEW."id", NEW."key", NEW."may_be_named", NEW."name", _pgh_attach_context(), NOW(), \'update\', NEW."id", NEW."type"); RETURN NULL;',
                            hash="8afc4fc97fe858f5382a9d4a47fbe439245de465",
                            operation="UPDATE",
                            pgid="pgtrigger_update_update_bda74",
                            table="intake_company",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="delete_delete",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "intake_companyhistory" ("aliases", "group", "id", "key", "may_be_named", "name", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "type") VALUES (OLD."aliases", OLD."group", OLD."id", OLD."key", OLD."may_be_named", OLD."name", _pgh_attach_context(), NOW(), \'delete\', OLD."id", OLD."type"); RETURN NULL;',
                            hash="9e78e563b84358f9de7d7531b3787523076617f3",
                            operation="DELETE",
                            pgid="pgtrigger_delete_delete_7756a",
                            table="intake_company",
                            when="AFTER",
                        ),
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Upload",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("kind", models.CharField(max_length=20)),
                ("name", models.CharField(max_length=255)),
                ("options", models.JSONField(default=dict)),
                ("uploaded_at", models.DateTimeField()),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("checking", "Checking"),
                            ("refused", "Refused"),
                            ("ready", "Ready to confirm"),
                            ("storing", "Storing"),
                            ("done", "Imported"),
                        ],
                        default="checking",
                        max_length=10,
                    ),
                ),
                ("turn", models.PositiveIntegerField(default=0)),
                ("progress", models.PositiveSmallIntegerField(default=0)),
                ("summary", models.JSONField(default=dict)),
                (
                    "file",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="access.storedfile",
                    ),
                ),
                (
                    "problem_list",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="access.storedfile",
                    ),
                ),
                (
                    "uploaded_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "imported file",
                "ordering": ["-id"],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="never_deleted",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot delete rows from % table', TG_TABLE_NAME;",
                            hash="b7b6e7de3a85790b277e8a443dad9d40042f8342",
                            operation="DELETE",
                            pgid="pgtrigger_never_deleted_90a8b",
                            table="intake_upload",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="CompanyHistory",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("name", models.CharField(max_length=200)),
                ("key", models.TextField(editable=False)),
                (
                    "type",
                    models.CharField(
                        choices=[
                            ("producer", "Producer"),
                            ("consumer", "Consumer"),
                            ("trader", "Trader"),
                            ("broker", "Broker"),
                            ("carrier", "Carrier"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "group",
                    models.CharField(
                        blank=True,
                        help_text="Companies with the same group are affiliates.",
                        max_length=200,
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
                    "may_be_named",
                    models.BooleanField(
                        default=False,
                        help_text="A published deal names its parties only if both allow it.",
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
                        to="intake.company",
                    ),
                ),
            ],
            options={
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="66424abe0d882534ae573b64135b5dafece82318",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_71881",
                            table="intake_companyhistory",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Contact",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200)),
                (
                    "office",
                    models.CharField(
                        choices=[("front", "Front office"), ("back", "Back office")],
                        default="front",
                        max_length=5,
                    ),
                ),
                (
                    "authorised",
                    models.BooleanField(default=True, verbose_name="authorised to submit"),
                ),
                ("email", models.EmailField(blank=True, max_length=254)),
                ("phone", models.CharField(blank=True, max_length=40)),
                (
                    "company",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="contacts",
                        to="intake.company",
                    ),
                ),
                (
                    "login",
                    models.OneToOneField(
                        blank=True,
                        help_text="A contributor's account, if they submit for themselves.",
                        limit_choices_to={"role": "contributor"},
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="contact",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["name"],
                "constraints": [
                    models.UniqueConstraint(fields=("company", "name"), name="one_contact_a_name")
                ],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="never_deleted",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot delete rows from % table', TG_TABLE_NAME;",
                            hash="7e140c1fa4a11cdd21123f4a8c09ceef62503814",
                            operation="DELETE",
                            pgid="pgtrigger_never_deleted_448ee",
                            table="intake_contact",
                            when="BEFORE",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="insert_insert",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "intake_contacthistory" ("authorised", "company_id", "email", "id", "login_id", "name", "office", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "phone") VALUES (NEW."authorised", NEW."company_id", NEW."email", NEW."id", NEW."login_id", NEW."name", NEW."office", _pgh_attach_context(), NOW(), \'insert\', NEW."id", NEW."phone"); RETURN NULL;',
                            hash="313ab7b9ec30650b646266da6672118347888ac3",
                            operation="INSERT",
                            pgid="pgtrigger_insert_insert_8e370",
                            table="intake_contact",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="update_update",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                            func='INSERT INTO "intake_contacthistory" ("authorised", "company_id", "email", "id", "login_id", "name", "office", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "phone") VALUES (NEW."authorised", NEW."company_id", NEW."email", NEW."id", NEW."login_id", NEW."name", NEW."office", _pgh_attach_context(), NOW(), \'update\', NEW."id", NEW."phone"); RETURN NULL;',
                            hash="8700ec03c48085f1db5b50ec72b29af58dc2af6c",
                            operation="UPDATE",
                            pgid="pgtrigger_update_update_63ef7",
                            table="intake_contact",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="delete_delete",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "intake_contacthistory" ("authorised", "company_id", "email", "id", "login_id", "name", "office", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "phone") VALUES (OLD."authorised", OLD."company_id", OLD."email", OLD."id", OLD."login_id", OLD."name", OLD."office", _pgh_attach_context(), NOW(), \'delete\', OLD."id", OLD."phone"); RETURN NULL;',
                            hash="4ad7f67bd76970761596c5d228b96c99c22db1e0",
                            operation="DELETE",
                            pgid="pgtrigger_delete_delete_5f66a",
                            table="intake_contact",
                            when="AFTER",
                        ),
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="SavedMapping",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("kind", models.CharField(max_length=20)),
                ("options", models.JSONField()),
                (
                    "sender",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="intake.company",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("sender", "kind"), name="one_mapping_a_sender")
                ],
            },
        ),
        migrations.CreateModel(
            name="ContactHistory",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("name", models.CharField(max_length=200)),
                (
                    "office",
                    models.CharField(
                        choices=[("front", "Front office"), ("back", "Back office")],
                        default="front",
                        max_length=5,
                    ),
                ),
                (
                    "authorised",
                    models.BooleanField(default=True, verbose_name="authorised to submit"),
                ),
                ("email", models.EmailField(blank=True, max_length=254)),
                ("phone", models.CharField(blank=True, max_length=40)),
                (
                    "company",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="intake.company",
                    ),
                ),
                (
                    "login",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        help_text="A contributor's account, if they submit for themselves.",
                        limit_choices_to={"role": "contributor"},
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to=settings.AUTH_USER_MODEL,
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
                        to="intake.contact",
                    ),
                ),
            ],
            options={
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="133eee0fb2fe7b31136a3f2023b371fb78df3d16",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_a415c",
                            table="intake_contacthistory",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Input",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("kind", models.CharField(max_length=6)),
                ("reference", models.CharField(db_collation="C", max_length=100)),
                ("revision", models.PositiveSmallIntegerField(db_default=0, default=0)),
                ("original", models.BigIntegerField(blank=True, null=True)),
                ("current", models.BooleanField(db_default=True, default=True)),
                ("withdrawn", models.BooleanField(db_default=False, default=False)),
                (
                    "amendment",
                    models.TextField(
                        blank=True,
                        db_default="",
                        default="",
                        verbose_name="reason for the revision",
                    ),
                ),
                (
                    "channel",
                    models.CharField(blank=True, db_default="file", default="file", max_length=10),
                ),
                ("occurred_at", models.DateTimeField(verbose_name="time")),
                ("received_at", models.DateTimeField()),
                ("recorded_at", models.DateTimeField()),
                ("row", models.PositiveIntegerField(blank=True, null=True)),
                ("note", models.TextField(blank=True, db_default="", default="")),
                (
                    "price",
                    assessments.access.storage.Number(
                        blank=True, decimal_places=18, max_digits=30, null=True
                    ),
                ),
                (
                    "volume",
                    assessments.access.storage.Number(
                        blank=True, decimal_places=18, max_digits=30, null=True
                    ),
                ),
                (
                    "delivery",
                    models.CharField(blank=True, db_default="", default="", max_length=21),
                ),
                ("side", models.CharField(blank=True, db_default="", default="", max_length=5)),
                (
                    "buy",
                    assessments.access.storage.Number(
                        blank=True, decimal_places=18, max_digits=30, null=True
                    ),
                ),
                (
                    "sell",
                    assessments.access.storage.Number(
                        blank=True, decimal_places=18, max_digits=30, null=True
                    ),
                ),
                ("opt_out", models.BooleanField(db_default=False, default=False)),
                (
                    "tariff_miles",
                    assessments.access.storage.Number(
                        blank=True, decimal_places=18, max_digits=30, null=True
                    ),
                ),
                (
                    "deal_kind",
                    models.CharField(
                        blank=True, db_default="physical", default="physical", max_length=12
                    ),
                ),
                ("basis", models.CharField(blank=True, db_default="", default="", max_length=10)),
                ("port", models.CharField(blank=True, db_default="", default="", max_length=100)),
                ("verified", models.BooleanField(db_default=True, default=True)),
                (
                    "confirmed_by",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(max_length=12),
                        blank=True,
                        db_default=[],
                        default=list,
                        size=None,
                    ),
                ),
                (
                    "marks",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(max_length=12),
                        blank=True,
                        db_default=[],
                        default=list,
                        size=None,
                    ),
                ),
                (
                    "cv",
                    assessments.access.storage.Number(
                        blank=True,
                        decimal_places=18,
                        max_digits=30,
                        null=True,
                        verbose_name="heat value",
                    ),
                ),
                ("cv_basis", models.CharField(blank=True, db_default="", default="", max_length=3)),
                (
                    "price_cv",
                    assessments.access.storage.Number(
                        blank=True,
                        decimal_places=18,
                        max_digits=30,
                        null=True,
                        verbose_name="heat value of the price",
                    ),
                ),
                (
                    "sulphur",
                    assessments.access.storage.Number(
                        blank=True, decimal_places=18, max_digits=30, null=True
                    ),
                ),
                (
                    "ash",
                    assessments.access.storage.Number(
                        blank=True, decimal_places=18, max_digits=30, null=True
                    ),
                ),
                (
                    "moisture",
                    assessments.access.storage.Number(
                        blank=True, decimal_places=18, max_digits=30, null=True
                    ),
                ),
                (
                    "inherent_moisture",
                    assessments.access.storage.Number(
                        blank=True, decimal_places=18, max_digits=30, null=True
                    ),
                ),
                (
                    "hydrogen",
                    assessments.access.storage.Number(
                        blank=True, decimal_places=18, max_digits=30, null=True
                    ),
                ),
                (
                    "volatiles",
                    assessments.access.storage.Number(
                        blank=True, decimal_places=18, max_digits=30, null=True
                    ),
                ),
                (
                    "hgi",
                    assessments.access.storage.Number(
                        blank=True,
                        decimal_places=18,
                        max_digits=30,
                        null=True,
                        verbose_name="Hardgrove index",
                    ),
                ),
                (
                    "csr",
                    assessments.access.storage.Number(
                        blank=True, decimal_places=18, max_digits=30, null=True, verbose_name="CSR"
                    ),
                ),
                (
                    "swelling",
                    assessments.access.storage.Number(
                        blank=True, decimal_places=18, max_digits=30, null=True
                    ),
                ),
                (
                    "reflectance",
                    assessments.access.storage.Number(
                        blank=True, decimal_places=18, max_digits=30, null=True
                    ),
                ),
                (
                    "buyer",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="intake.company",
                    ),
                ),
                (
                    "contact",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="intake.contact",
                    ),
                ),
                (
                    "market",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="inputs",
                        to="catalogue.series",
                    ),
                ),
                (
                    "recorded_by",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "seller",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="intake.company",
                    ),
                ),
                (
                    "sleeve",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="intake.company",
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
                        blank=True,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="intake.upload",
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(fields=["market", "occurred_at"], name="inputs_of_a_worksheet")
                ],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("reference", "kind", "revision"), name="one_input_revision"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            models.Q(
                                ("kind", "deal"),
                                ("price__isnull", False),
                                ("volume__gt", 0),
                                ("volume__isnull", False),
                            ),
                            models.Q(
                                ("kind", "quote"),
                                ("price__isnull", False),
                                ("side__in", ["bid", "offer"]),
                            ),
                            models.Q(("kind", "survey"), ("price__isnull", False)),
                            models.Q(
                                ("buy__isnull", False), ("kind", "survey"), ("sell__isnull", False)
                            ),
                            models.Q(("kind", "survey"), ("opt_out", True)),
                            _connector="OR",
                        ),
                        name="input_is_complete",
                    ),
                ],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="never_deleted",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot delete rows from % table', TG_TABLE_NAME;",
                            hash="d88a7e7d95abdf5c8085b64a3bffbcdb797079b2",
                            operation="DELETE",
                            pgid="pgtrigger_never_deleted_831cf",
                            table="intake_input",
                            when="BEFORE",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="only_superseded",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            condition="WHEN (NEW.current OR to_jsonb(OLD.*) - 'current' <> to_jsonb(NEW.*) - 'current')",
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update rows from % table', TG_TABLE_NAME;",
                            hash="631f11de8b721c9d04f2ca59b76ee4e882165338",
                            operation="UPDATE",
                            pgid="pgtrigger_only_superseded_8e015",
                            table="intake_input",
                            when="BEFORE",
                        ),
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Attachment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=255)),
                ("added_at", models.DateTimeField()),
                (
                    "added_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "file",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="access.storedfile",
                    ),
                ),
                (
                    "input",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="attachments",
                        to="intake.input",
                    ),
                ),
            ],
            options={
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="fd7e08e99a5f7a7110e08bcfeae125eacbde1935",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_e8840",
                            table="intake_attachment",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Deal",
            fields=[],
            options={
                "proxy": True,
            },
            bases=("intake.input",),
        ),
        migrations.CreateModel(
            name="Quote",
            fields=[],
            options={
                "proxy": True,
            },
            bases=("intake.input",),
        ),
        migrations.CreateModel(
            name="SurveyAnswer",
            fields=[],
            options={
                "proxy": True,
            },
            bases=("intake.input",),
        ),
    ]
