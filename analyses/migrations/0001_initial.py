import uuid

import django.core.validators
import django.db.models.deletion
import django.utils.timezone
import simple_history.models
from django.conf import settings
from django.db import migrations, models

import assets.postgresql.ordering


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("assets", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Assessment",
            fields=[
                (
                    "asset",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="assessment",
                        serialize=False,
                        to="assets.asset",
                    ),
                ),
                ("asset_revision", models.PositiveBigIntegerField()),
                ("field_revision", models.PositiveBigIntegerField()),
                ("engine", models.CharField(max_length=32)),
                ("assessed_at", models.DateTimeField()),
                ("valid_until_on", models.DateField(blank=True, null=True)),
                ("verdict", models.CharField(blank=True, max_length=40)),
                ("utilisation", models.FloatField(blank=True, null=True)),
                ("indicative", models.BooleanField(default=False)),
                ("end_of_life_on", models.DateField(blank=True, null=True)),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Letterhead",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("operator", models.CharField(blank=True, max_length=200, verbose_name="operator")),
                (
                    "prefix",
                    models.CharField(
                        default="IR",
                        max_length=20,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[A-Za-z0-9][A-Za-z0-9-]*\\Z", "Use only letters, digits and hyphens."
                            )
                        ],
                        verbose_name="prefix of document numbers",
                    ),
                ),
                ("logo_png", models.BinaryField(blank=True, default=b"")),
            ],
            options={
                "verbose_name": "letterhead",
                "verbose_name_plural": "letterheads",
                "default_permissions": ("change",),
            },
        ),
        migrations.CreateModel(
            name="Anomaly",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("uid", models.UUIDField(default=uuid.uuid4, editable=False, unique=True)),
                ("source", models.CharField(blank=True, max_length=200)),
                ("assumed", models.JSONField(blank=True, default=list)),
                ("notes", models.TextField(blank=True, verbose_name="notes")),
                ("notes_es", models.TextField(blank=True, verbose_name="notes in Spanish")),
                ("origin_row", models.PositiveIntegerField(editable=False, null=True)),
                ("kp_start_m", models.FloatField(blank=True, null=True)),
                ("kp_end_m", models.FloatField(blank=True, null=True)),
                ("bottom_z_m", models.FloatField(blank=True, null=True)),
                ("top_z_m", models.FloatField(blank=True, null=True)),
                ("title", models.CharField(blank=True, max_length=200)),
                ("priority", models.CharField(max_length=40)),
                ("opened_on", models.DateField(default=django.utils.timezone.localdate, verbose_name="opened on")),
                ("kind", models.CharField(blank=True, max_length=40)),
                ("check_name", models.CharField(blank=True, max_length=40)),
                ("subject", models.CharField(blank=True, max_length=200)),
                ("location", models.CharField(blank=True, max_length=60)),
                ("closed_on", models.DateField(blank=True, null=True, verbose_name="closed on")),
                ("closure_reason", models.CharField(blank=True, max_length=500)),
                ("present", models.BooleanField(editable=False, null=True)),
                (
                    "asset",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="anomalies",
                        to="assets.asset",
                        verbose_name="asset",
                    ),
                ),
                (
                    "origin",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="assets.import",
                    ),
                ),
                (
                    "owner",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="owner",
                    ),
                ),
            ],
            options={
                "verbose_name": "anomaly",
                "verbose_name_plural": "anomalies",
                "ordering": ("-pk",),
            },
        ),
        migrations.CreateModel(
            name="Action",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("uid", models.UUIDField(default=uuid.uuid4, editable=False, unique=True)),
                ("source", models.CharField(blank=True, max_length=200)),
                ("assumed", models.JSONField(blank=True, default=list)),
                ("notes", models.TextField(blank=True, verbose_name="notes")),
                ("notes_es", models.TextField(blank=True, verbose_name="notes in Spanish")),
                ("origin_row", models.PositiveIntegerField(editable=False, null=True)),
                ("description", models.CharField(max_length=500)),
                ("due_on", models.DateField(verbose_name="due on")),
                ("done_on", models.DateField(blank=True, null=True, verbose_name="done on")),
                (
                    "origin",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="assets.import",
                    ),
                ),
                (
                    "owner",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="owner",
                    ),
                ),
                (
                    "anomaly",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="actions",
                        to="analyses.anomaly",
                        verbose_name="anomaly",
                    ),
                ),
            ],
            options={
                "verbose_name": "action",
                "verbose_name_plural": "actions",
                "ordering": ("due_on", "pk"),
            },
        ),
        migrations.CreateModel(
            name="DefectMatch",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("uid", models.UUIDField(default=uuid.uuid4, editable=False, unique=True)),
                ("source", models.CharField(blank=True, max_length=200)),
                ("assumed", models.JSONField(blank=True, default=list)),
                ("notes", models.TextField(blank=True, verbose_name="notes")),
                ("notes_es", models.TextField(blank=True, verbose_name="notes in Spanish")),
                ("origin_row", models.PositiveIntegerField(editable=False, null=True)),
                (
                    "earlier_finding",
                    models.ForeignKey(
                        blank=True,
                        help_text="Empty if the defect is new.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="assets.finding",
                        verbose_name="the same defect in that run",
                    ),
                ),
                (
                    "earlier_inspection",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="assets.inspection",
                        verbose_name="earlier run",
                    ),
                ),
                (
                    "finding",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="matches",
                        to="assets.finding",
                        verbose_name="finding",
                    ),
                ),
                (
                    "origin",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="assets.import",
                    ),
                ),
            ],
            options={
                "verbose_name": "corrected match",
                "verbose_name_plural": "corrected matches",
                "ordering": ("-pk",),
            },
        ),
        migrations.CreateModel(
            name="Exemption",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("uid", models.UUIDField(default=uuid.uuid4, editable=False, unique=True)),
                ("source", models.CharField(blank=True, max_length=200)),
                ("assumed", models.JSONField(blank=True, default=list)),
                ("notes", models.TextField(blank=True, verbose_name="notes")),
                ("notes_es", models.TextField(blank=True, verbose_name="notes in Spanish")),
                ("origin_row", models.PositiveIntegerField(editable=False, null=True)),
                ("check_name", models.CharField(max_length=40)),
                ("subject", models.CharField(blank=True, max_length=200)),
                ("reason", models.CharField(max_length=500)),
                ("author", models.CharField(max_length=200)),
                ("effective_on", models.DateField(verbose_name="effective on")),
                ("valid_until_on", models.DateField(blank=True, null=True, verbose_name="valid until")),
                (
                    "asset",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="exemptions",
                        to="assets.asset",
                        verbose_name="asset",
                    ),
                ),
                (
                    "origin",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="assets.import",
                    ),
                ),
            ],
            options={
                "verbose_name": "exemption",
                "verbose_name_plural": "exemptions",
                "ordering": ("-effective_on", "pk"),
            },
        ),
        migrations.CreateModel(
            name="HistoricalAction",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("uid", models.UUIDField(default=uuid.uuid4, editable=False)),
                ("source", models.CharField(blank=True, max_length=200)),
                ("assumed", models.JSONField(blank=True, default=list)),
                ("notes", models.TextField(blank=True, verbose_name="notes")),
                ("notes_es", models.TextField(blank=True, verbose_name="notes in Spanish")),
                ("description", models.CharField(max_length=500)),
                ("due_on", models.DateField(verbose_name="due on")),
                ("done_on", models.DateField(blank=True, null=True, verbose_name="done on")),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "anomaly",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="analyses.anomaly",
                        verbose_name="anomaly",
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "owner",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="owner",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical action",
                "verbose_name_plural": "historical actions",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalAnomaly",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("uid", models.UUIDField(default=uuid.uuid4, editable=False)),
                ("source", models.CharField(blank=True, max_length=200)),
                ("assumed", models.JSONField(blank=True, default=list)),
                ("notes", models.TextField(blank=True, verbose_name="notes")),
                ("notes_es", models.TextField(blank=True, verbose_name="notes in Spanish")),
                ("kp_start_m", models.FloatField(blank=True, null=True)),
                ("kp_end_m", models.FloatField(blank=True, null=True)),
                ("bottom_z_m", models.FloatField(blank=True, null=True)),
                ("top_z_m", models.FloatField(blank=True, null=True)),
                ("title", models.CharField(blank=True, max_length=200)),
                ("priority", models.CharField(max_length=40)),
                ("opened_on", models.DateField(default=django.utils.timezone.localdate, verbose_name="opened on")),
                ("kind", models.CharField(blank=True, max_length=40)),
                ("check_name", models.CharField(blank=True, max_length=40)),
                ("subject", models.CharField(blank=True, max_length=200)),
                ("location", models.CharField(blank=True, max_length=60)),
                ("closed_on", models.DateField(blank=True, null=True, verbose_name="closed on")),
                ("closure_reason", models.CharField(blank=True, max_length=500)),
                ("present", models.BooleanField(editable=False, null=True)),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "asset",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="assets.asset",
                        verbose_name="asset",
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "owner",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="owner",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical anomaly",
                "verbose_name_plural": "historical anomalies",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalDefectMatch",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("uid", models.UUIDField(default=uuid.uuid4, editable=False)),
                ("source", models.CharField(blank=True, max_length=200)),
                ("assumed", models.JSONField(blank=True, default=list)),
                ("notes", models.TextField(blank=True, verbose_name="notes")),
                ("notes_es", models.TextField(blank=True, verbose_name="notes in Spanish")),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "earlier_finding",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        help_text="Empty if the defect is new.",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="assets.finding",
                        verbose_name="the same defect in that run",
                    ),
                ),
                (
                    "earlier_inspection",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="assets.inspection",
                        verbose_name="earlier run",
                    ),
                ),
                (
                    "finding",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="assets.finding",
                        verbose_name="finding",
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical corrected match",
                "verbose_name_plural": "historical corrected matches",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalExemption",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("uid", models.UUIDField(default=uuid.uuid4, editable=False)),
                ("source", models.CharField(blank=True, max_length=200)),
                ("assumed", models.JSONField(blank=True, default=list)),
                ("notes", models.TextField(blank=True, verbose_name="notes")),
                ("notes_es", models.TextField(blank=True, verbose_name="notes in Spanish")),
                ("check_name", models.CharField(max_length=40)),
                ("subject", models.CharField(blank=True, max_length=200)),
                ("reason", models.CharField(max_length=500)),
                ("author", models.CharField(max_length=200)),
                ("effective_on", models.DateField(verbose_name="effective on")),
                ("valid_until_on", models.DateField(blank=True, null=True, verbose_name="valid until")),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "asset",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="assets.asset",
                        verbose_name="asset",
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical exemption",
                "verbose_name_plural": "historical exemptions",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalOutsideAssessment",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("uid", models.UUIDField(default=uuid.uuid4, editable=False)),
                ("source", models.CharField(blank=True, max_length=200)),
                ("assumed", models.JSONField(blank=True, default=list)),
                ("notes", models.TextField(blank=True, verbose_name="notes")),
                ("notes_es", models.TextField(blank=True, verbose_name="notes in Spanish")),
                ("conclusion", models.CharField(max_length=40)),
                ("author", models.CharField(max_length=200)),
                ("document", models.CharField(max_length=200)),
                ("assessed_on", models.DateField(verbose_name="assessed on")),
                (
                    "valid_until_on",
                    models.DateField(help_text="After this day it needs assessing again.", verbose_name="valid until"),
                ),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "finding",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="assets.finding",
                        verbose_name="finding",
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical outside assessment",
                "verbose_name_plural": "historical outside assessments",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalReportSchedule",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("uid", models.UUIDField(default=uuid.uuid4, editable=False)),
                ("source", models.CharField(blank=True, max_length=200)),
                ("assumed", models.JSONField(blank=True, default=list)),
                ("notes", models.TextField(blank=True, verbose_name="notes")),
                ("notes_es", models.TextField(blank=True, verbose_name="notes in Spanish")),
                ("language", models.CharField(default="en", max_length=40)),
                ("units", models.CharField(default="metric", max_length=40)),
                ("with_sheets", models.BooleanField(default=True, verbose_name="with calculation sheets")),
                ("name", models.CharField(db_index=True, max_length=200)),
                ("every", models.CharField(max_length=40)),
                (
                    "starts_on",
                    models.DateField(
                        default=django.utils.timezone.localdate, help_text="Any day in it.", verbose_name="first period"
                    ),
                ),
                (
                    "wait_days",
                    models.PositiveSmallIntegerField(
                        default=0,
                        help_text="After a period ends, so that its last surveys can be entered.",
                        validators=[django.core.validators.MaxValueValidator(180)],
                        verbose_name="days to wait",
                    ),
                ),
                ("recipients", models.CharField(blank=True, max_length=1000)),
                ("paused", models.BooleanField(default=False, verbose_name="paused")),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "asset",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="assets.asset",
                        verbose_name="asset",
                    ),
                ),
                (
                    "field",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="assets.field",
                        verbose_name="field",
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical report schedule",
                "verbose_name_plural": "historical report schedules",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalRiskCell",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("uid", models.UUIDField(default=uuid.uuid4, editable=False)),
                ("source", models.CharField(blank=True, max_length=200)),
                ("assumed", models.JSONField(blank=True, default=list)),
                ("notes", models.TextField(blank=True, verbose_name="notes")),
                ("notes_es", models.TextField(blank=True, verbose_name="notes in Spanish")),
                ("likelihood", models.PositiveSmallIntegerField(verbose_name="likelihood")),
                ("consequence_class", models.CharField(max_length=40)),
                ("level", models.CharField(max_length=40)),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical cell of the risk matrix",
                "verbose_name_plural": "historical cells of the risk matrix",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalThreshold",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("uid", models.UUIDField(default=uuid.uuid4, editable=False)),
                ("source", models.CharField(blank=True, max_length=200)),
                ("assumed", models.JSONField(blank=True, default=list)),
                ("notes", models.TextField(blank=True, verbose_name="notes")),
                ("notes_es", models.TextField(blank=True, verbose_name="notes in Spanish")),
                ("kind", models.CharField(max_length=40)),
                ("priority", models.CharField(max_length=40)),
                ("measure", models.CharField(blank=True, max_length=40)),
                ("comparison", models.CharField(default="at_least", max_length=40)),
                ("limit", models.FloatField(blank=True, null=True)),
                ("grouping_m", models.FloatField(blank=True, null=True)),
                (
                    "accepts",
                    models.BooleanField(
                        default=False,
                        help_text="A finding that reaches no threshold of its kind then needs no assessment.",
                        verbose_name="accepts the rest",
                    ),
                ),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "field",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        help_text="Empty for all. A field's own thresholds for a kind replace the common ones.",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="assets.field",
                        verbose_name="field",
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical threshold",
                "verbose_name_plural": "historical thresholds",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalTriageSetting",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("uid", models.UUIDField(default=uuid.uuid4, editable=False)),
                ("source", models.CharField(blank=True, max_length=200)),
                ("assumed", models.JSONField(blank=True, default=list)),
                ("notes", models.TextField(blank=True, verbose_name="notes")),
                ("notes_es", models.TextField(blank=True, verbose_name="notes in Spanish")),
                ("name", models.CharField(db_index=True, max_length=40)),
                ("value", models.FloatField()),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical triage setting",
                "verbose_name_plural": "historical triage settings",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="JobRecord",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, primary_key=True, serialize=False)),
                ("title", models.TextField()),
                ("language", models.CharField(max_length=10)),
                ("units", models.CharField(max_length=10)),
                ("arguments", assets.postgresql.ordering.OrderedJSON(default=dict)),
                ("asked_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("waiting", "waiting"),
                            ("running", "running"),
                            ("done", "done"),
                            ("refused", "refused"),
                            ("failed", "failed"),
                        ],
                        default="waiting",
                        max_length=10,
                    ),
                ),
                ("message", models.TextField(blank=True)),
                ("result", assets.postgresql.ordering.OrderedJSON(default=dict)),
                ("next_url", models.TextField(blank=True)),
                ("file_name", models.TextField(blank=True)),
                (
                    "user",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="JobStep",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[("opening", "opening"), ("batch", "batch"), ("closing", "closing")], max_length=10
                    ),
                ),
                ("work", models.CharField(max_length=200)),
                ("keys", assets.postgresql.ordering.OrderedJSON(default=list)),
                ("size", models.PositiveIntegerField(default=0)),
                ("attempts", models.PositiveSmallIntegerField(default=0)),
                ("done", models.BooleanField(default=False)),
                ("failed", models.BooleanField(default=False)),
                ("returned", assets.postgresql.ordering.OrderedJSON(default=list)),
                (
                    "job",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="steps", to="analyses.jobrecord"
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="MethodEdition",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("method", models.CharField(max_length=60)),
                ("version", models.PositiveIntegerField()),
                ("working", assets.postgresql.ordering.OrderedJSON()),
                ("labels", assets.postgresql.ordering.OrderedJSON()),
            ],
            options={
                "default_permissions": (),
                "constraints": [models.UniqueConstraint(fields=("method", "version"), name="one_edition_per_version")],
            },
        ),
        migrations.CreateModel(
            name="OutsideAssessment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("uid", models.UUIDField(default=uuid.uuid4, editable=False, unique=True)),
                ("source", models.CharField(blank=True, max_length=200)),
                ("assumed", models.JSONField(blank=True, default=list)),
                ("notes", models.TextField(blank=True, verbose_name="notes")),
                ("notes_es", models.TextField(blank=True, verbose_name="notes in Spanish")),
                ("origin_row", models.PositiveIntegerField(editable=False, null=True)),
                ("conclusion", models.CharField(max_length=40)),
                ("author", models.CharField(max_length=200)),
                ("document", models.CharField(max_length=200)),
                ("assessed_on", models.DateField(verbose_name="assessed on")),
                (
                    "valid_until_on",
                    models.DateField(help_text="After this day it needs assessing again.", verbose_name="valid until"),
                ),
                (
                    "finding",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="outside_assessments",
                        to="assets.finding",
                        verbose_name="finding",
                    ),
                ),
                (
                    "origin",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="assets.import",
                    ),
                ),
            ],
            options={
                "verbose_name": "outside assessment",
                "verbose_name_plural": "outside assessments",
                "ordering": ("-assessed_on", "pk"),
            },
        ),
        migrations.CreateModel(
            name="Report",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("language", models.CharField(default="en", max_length=40)),
                ("units", models.CharField(default="metric", max_length=40)),
                ("with_sheets", models.BooleanField(default=True, verbose_name="with calculation sheets")),
                ("uid", models.UUIDField(default=uuid.uuid4, editable=False, unique=True)),
                ("number", models.CharField(blank=True, max_length=40, verbose_name="document number")),
                ("revision", models.PositiveSmallIntegerField(default=0, verbose_name="revision")),
                ("revision_reason", models.CharField(blank=True, max_length=200)),
                ("starts_on", models.DateField(blank=True, null=True, verbose_name="from")),
                ("ends_on", models.DateField(default=django.utils.timezone.localdate, verbose_name="to")),
                ("commentary", models.CharField(blank=True, max_length=1500, verbose_name="engineer's commentary")),
                ("state", models.CharField(default="draft", max_length=40)),
                ("prepared_name", models.CharField(blank=True, max_length=200)),
                ("prepared_at", models.DateTimeField(blank=True, null=True)),
                ("checked_name", models.CharField(blank=True, max_length=200)),
                ("checked_at", models.DateTimeField(blank=True, null=True)),
                ("issued_name", models.CharField(blank=True, max_length=200)),
                ("issued_at", models.DateTimeField(blank=True, null=True)),
                ("content_digest", models.CharField(blank=True, max_length=64)),
                (
                    "asset",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="assets.asset",
                        verbose_name="asset",
                    ),
                ),
                (
                    "checked_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "field",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="assets.field",
                        verbose_name="field",
                    ),
                ),
                (
                    "issued_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "prepared_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "report",
                "verbose_name_plural": "reports",
                "ordering": ("-pk",),
                "permissions": (("check_report", "Can check report"), ("issue_report", "Can issue report")),
                "default_permissions": ("add", "view", "delete"),
            },
        ),
        migrations.CreateModel(
            name="ReportFile",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("file_format", models.CharField(max_length=4)),
                ("file", models.FileField(upload_to="reports")),
                ("size", models.PositiveBigIntegerField()),
                ("sha256", models.CharField(max_length=64)),
                (
                    "report",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="files", to="analyses.report"
                    ),
                ),
            ],
            options={
                "ordering": ("file_format",),
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="ReportSchedule",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("uid", models.UUIDField(default=uuid.uuid4, editable=False, unique=True)),
                ("source", models.CharField(blank=True, max_length=200)),
                ("assumed", models.JSONField(blank=True, default=list)),
                ("notes", models.TextField(blank=True, verbose_name="notes")),
                ("notes_es", models.TextField(blank=True, verbose_name="notes in Spanish")),
                ("origin_row", models.PositiveIntegerField(editable=False, null=True)),
                ("language", models.CharField(default="en", max_length=40)),
                ("units", models.CharField(default="metric", max_length=40)),
                ("with_sheets", models.BooleanField(default=True, verbose_name="with calculation sheets")),
                ("name", models.CharField(max_length=200, unique=True)),
                ("every", models.CharField(max_length=40)),
                (
                    "starts_on",
                    models.DateField(
                        default=django.utils.timezone.localdate, help_text="Any day in it.", verbose_name="first period"
                    ),
                ),
                (
                    "wait_days",
                    models.PositiveSmallIntegerField(
                        default=0,
                        help_text="After a period ends, so that its last surveys can be entered.",
                        validators=[django.core.validators.MaxValueValidator(180)],
                        verbose_name="days to wait",
                    ),
                ),
                ("recipients", models.CharField(blank=True, max_length=1000)),
                ("paused", models.BooleanField(default=False, verbose_name="paused")),
                (
                    "asset",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="assets.asset",
                        verbose_name="asset",
                    ),
                ),
                (
                    "field",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="assets.field",
                        verbose_name="field",
                    ),
                ),
                (
                    "origin",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="assets.import",
                    ),
                ),
            ],
            options={
                "verbose_name": "report schedule",
                "verbose_name_plural": "report schedules",
                "ordering": ("name",),
            },
        ),
        migrations.CreateModel(
            name="RiskCell",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("uid", models.UUIDField(default=uuid.uuid4, editable=False, unique=True)),
                ("source", models.CharField(blank=True, max_length=200)),
                ("assumed", models.JSONField(blank=True, default=list)),
                ("notes", models.TextField(blank=True, verbose_name="notes")),
                ("notes_es", models.TextField(blank=True, verbose_name="notes in Spanish")),
                ("origin_row", models.PositiveIntegerField(editable=False, null=True)),
                ("likelihood", models.PositiveSmallIntegerField(verbose_name="likelihood")),
                ("consequence_class", models.CharField(max_length=40)),
                ("level", models.CharField(max_length=40)),
                (
                    "origin",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="assets.import",
                    ),
                ),
            ],
            options={
                "verbose_name": "cell of the risk matrix",
                "verbose_name_plural": "cells of the risk matrix",
                "ordering": ("likelihood", "pk"),
            },
        ),
        migrations.CreateModel(
            name="Run",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("check_name", models.CharField(max_length=60, verbose_name="check")),
                ("subject", models.CharField(max_length=200, verbose_name="subject")),
                ("label", models.JSONField(default=list)),
                ("method", models.CharField(blank=True, max_length=60, verbose_name="method")),
                ("method_version", models.PositiveIntegerField(blank=True, null=True)),
                ("fingerprint", models.CharField(max_length=32)),
                ("verdict", models.CharField(blank=True, max_length=40)),
                ("utilisation", models.FloatField(blank=True, null=True, verbose_name="utilisation")),
                ("indicative", models.BooleanField(default=False, verbose_name="indicative")),
                ("as_of_on", models.DateField(verbose_name="as of")),
                ("valid_until_on", models.DateField(blank=True, null=True, verbose_name="valid until")),
                ("end_of_life_on", models.DateField(blank=True, null=True, verbose_name="end of life")),
                ("computed_at", models.DateTimeField(default=django.utils.timezone.now, verbose_name="computed at")),
                ("notes", models.JSONField(default=list)),
                ("unmet", models.JSONField(default=list)),
                ("gaps", models.JSONField(default=list)),
                ("cases", assets.postgresql.ordering.OrderedJSON(default=list)),
                ("inputs", assets.postgresql.ordering.OrderedJSON(default=dict)),
                ("origins", assets.postgresql.ordering.OrderedJSON(default=dict)),
                ("records", assets.postgresql.ordering.OrderedJSON(default=dict)),
                ("outputs", assets.postgresql.ordering.OrderedJSON(default=dict)),
                ("intermediates", assets.postgresql.ordering.OrderedJSON(default=dict)),
                ("derived", assets.postgresql.ordering.OrderedJSON(default=dict)),
                (
                    "asset",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="runs",
                        to="assets.asset",
                        verbose_name="asset",
                    ),
                ),
                (
                    "beside",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="companions",
                        to="analyses.run",
                    ),
                ),
                (
                    "computed_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "run",
                "verbose_name_plural": "runs",
                "ordering": ("-pk",),
                "default_permissions": ("add", "view"),
            },
        ),
        migrations.CreateModel(
            name="Result",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("label", models.JSONField(default=list)),
                (
                    "asset",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="results",
                        to="assets.asset",
                        verbose_name="asset",
                    ),
                ),
                (
                    "run",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="result", to="analyses.run"
                    ),
                ),
            ],
            options={
                "verbose_name": "verdict",
                "verbose_name_plural": "verdicts",
                "default_permissions": (),
            },
        ),
        migrations.AddField(
            model_name="report",
            name="runs",
            field=models.ManyToManyField(blank=True, related_name="reports", to="analyses.run"),
        ),
        migrations.CreateModel(
            name="DefectResult",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("urgency", models.PositiveIntegerField(verbose_name="urgency")),
                ("state", models.CharField(blank=True, max_length=40)),
                ("kp_m", models.FloatField(blank=True, null=True, verbose_name="KP")),
                ("depth_percent", models.FloatField(blank=True, null=True, verbose_name="depth, %")),
                ("group_size", models.PositiveIntegerField(blank=True, null=True, verbose_name="in its group")),
                ("burst_pressure_pa", models.FloatField(blank=True, null=True, verbose_name="burst pressure alone")),
                ("safe_pressure_pa", models.FloatField(blank=True, null=True, verbose_name="safe pressure")),
                ("erf", models.FloatField(blank=True, null=True, verbose_name="ERF")),
                ("erf_as_measured", models.FloatField(blank=True, null=True, verbose_name="ERF without tolerance")),
                ("match_status", models.CharField(blank=True, max_length=40)),
                ("annual_depth_growth_m", models.FloatField(blank=True, null=True, verbose_name="growth each year")),
                ("end_of_life_on", models.DateField(blank=True, null=True, verbose_name="end of life")),
                ("next_inspection_on", models.DateField(blank=True, null=True, verbose_name="inspect by")),
                (
                    "asset",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="defect_results",
                        to="assets.asset",
                        verbose_name="asset",
                    ),
                ),
                (
                    "finding",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="results",
                        to="assets.finding",
                        verbose_name="finding",
                    ),
                ),
                (
                    "inspection",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="defect_results",
                        to="assets.inspection",
                        verbose_name="inspection",
                    ),
                ),
                (
                    "run",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="defects", to="analyses.run"
                    ),
                ),
            ],
            options={
                "verbose_name": "defect result",
                "verbose_name_plural": "defect results",
                "ordering": ("urgency", "pk"),
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Citation",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "finding",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="citations", to="assets.finding"
                    ),
                ),
                (
                    "run",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="citations", to="analyses.run"
                    ),
                ),
            ],
            options={
                "verbose_name": "use in a run",
                "verbose_name_plural": "uses in runs",
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="AnomalyEvent",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("kind", models.CharField(blank=True, max_length=40)),
                ("happened_on", models.DateField()),
                ("reason", models.CharField(blank=True, max_length=500)),
                (
                    "anomaly",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="events", to="analyses.anomaly"
                    ),
                ),
                (
                    "finding",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="anomaly_events",
                        to="assets.finding",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "run",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="analyses.run",
                    ),
                ),
            ],
            options={
                "verbose_name": "event of an anomaly",
                "verbose_name_plural": "events of anomalies",
                "ordering": ("pk",),
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="ScheduledPeriod",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("ends_on", models.DateField()),
                ("mail_is_due", models.BooleanField(default=False)),
                (
                    "report",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="scheduled",
                        to="analyses.report",
                    ),
                ),
                (
                    "schedule",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="periods",
                        to="analyses.reportschedule",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Threshold",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("uid", models.UUIDField(default=uuid.uuid4, editable=False, unique=True)),
                ("source", models.CharField(blank=True, max_length=200)),
                ("assumed", models.JSONField(blank=True, default=list)),
                ("notes", models.TextField(blank=True, verbose_name="notes")),
                ("notes_es", models.TextField(blank=True, verbose_name="notes in Spanish")),
                ("origin_row", models.PositiveIntegerField(editable=False, null=True)),
                ("kind", models.CharField(max_length=40)),
                ("priority", models.CharField(max_length=40)),
                ("measure", models.CharField(blank=True, max_length=40)),
                ("comparison", models.CharField(default="at_least", max_length=40)),
                ("limit", models.FloatField(blank=True, null=True)),
                ("grouping_m", models.FloatField(blank=True, null=True)),
                (
                    "accepts",
                    models.BooleanField(
                        default=False,
                        help_text="A finding that reaches no threshold of its kind then needs no assessment.",
                        verbose_name="accepts the rest",
                    ),
                ),
                (
                    "field",
                    models.ForeignKey(
                        blank=True,
                        help_text="Empty for all. A field's own thresholds for a kind replace the common ones.",
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="thresholds",
                        to="assets.field",
                        verbose_name="field",
                    ),
                ),
                (
                    "origin",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="assets.import",
                    ),
                ),
            ],
            options={
                "verbose_name": "threshold",
                "verbose_name_plural": "thresholds",
                "ordering": ("kind", "measure", "limit", "pk"),
            },
        ),
        migrations.CreateModel(
            name="Triage",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("ranked_at", models.DateTimeField(default=django.utils.timezone.now, verbose_name="ranked at")),
                ("track", models.JSONField()),
                ("rules", models.JSONField()),
                ("inputs_digest", models.CharField(max_length=32)),
                ("rows_digest", models.CharField(max_length=32)),
                ("is_current", models.BooleanField(default=True)),
                ("is_history", models.BooleanField(default=False)),
                (
                    "ranked_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "storm",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="triages",
                        to="assets.storm",
                        verbose_name="storm",
                    ),
                ),
            ],
            options={
                "verbose_name": "storm triage",
                "verbose_name_plural": "storm triages",
                "ordering": ("-pk",),
                "default_permissions": ("add", "view"),
            },
        ),
        migrations.CreateModel(
            name="TriageRow",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("rank", models.PositiveIntegerField(null=True)),
                ("urgency", models.CharField(blank=True, max_length=40)),
                ("passed_on", models.DateField()),
                ("distance_m", models.FloatField(null=True)),
                ("basis", models.CharField(blank=True, max_length=40)),
                ("significant_wave_height_m", models.FloatField(null=True)),
                ("upper_wave_height_m", models.FloatField(null=True)),
                ("peak_period_s", models.FloatField(null=True)),
                ("wind_speed_m_s", models.FloatField(null=True)),
                ("surface_current_m_s", models.FloatField(null=True)),
                ("load", models.FloatField(null=True)),
                ("condition", models.FloatField()),
                ("consequence", models.FloatField()),
                ("score", models.FloatField(null=True)),
                ("exposure_only", models.BooleanField(default=False)),
                ("damage_reported", models.BooleanField(default=False)),
                ("reasons", models.JSONField(default=list)),
                ("gaps", models.JSONField(default=list)),
                ("cautions", models.JSONField(default=list)),
                (
                    "asset",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="triage_rows", to="assets.asset"
                    ),
                ),
                (
                    "triage",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="rows", to="analyses.triage"
                    ),
                ),
            ],
            options={
                "ordering": (models.OrderBy(models.F("rank"), nulls_last=True), "pk"),
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="TriageSetting",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("uid", models.UUIDField(default=uuid.uuid4, editable=False, unique=True)),
                ("source", models.CharField(blank=True, max_length=200)),
                ("assumed", models.JSONField(blank=True, default=list)),
                ("notes", models.TextField(blank=True, verbose_name="notes")),
                ("notes_es", models.TextField(blank=True, verbose_name="notes in Spanish")),
                ("origin_row", models.PositiveIntegerField(editable=False, null=True)),
                ("name", models.CharField(max_length=40, unique=True)),
                ("value", models.FloatField()),
                (
                    "origin",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="assets.import",
                    ),
                ),
            ],
            options={
                "verbose_name": "triage setting",
                "verbose_name_plural": "triage settings",
                "ordering": ("name",),
            },
        ),
        migrations.AddConstraint(
            model_name="anomaly",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("kp_start_m__gte", -100000), ("kp_start_m__lte", 5000000)),
                    models.Q(("kp_end_m__gte", -100000), ("kp_end_m__lte", 5000000)),
                    models.Q(("bottom_z_m__gte", -4000), ("bottom_z_m__lte", 4000)),
                    models.Q(("top_z_m__gte", -4000), ("top_z_m__lte", 4000)),
                    models.Q(("kp_start_m__lte", models.F("kp_end_m"))),
                    models.Q(("bottom_z_m__lte", models.F("top_z_m"))),
                    models.Q(("opened_on__lte", models.F("closed_on"))),
                ),
                name="analyses_anomaly_rules",
            ),
        ),
        migrations.AddConstraint(
            model_name="defectmatch",
            constraint=models.UniqueConstraint(
                fields=("finding", "earlier_inspection"), name="analyses_defectmatch_key"
            ),
        ),
        migrations.AddConstraint(
            model_name="exemption",
            constraint=models.CheckConstraint(
                condition=models.Q(models.Q(("effective_on__lte", models.F("valid_until_on")))),
                name="analyses_exemption_rules",
            ),
        ),
        migrations.AddConstraint(
            model_name="exemption",
            constraint=models.UniqueConstraint(
                fields=("asset", "check_name", "subject", "effective_on"), name="analyses_exemption_key"
            ),
        ),
        migrations.AddConstraint(
            model_name="outsideassessment",
            constraint=models.CheckConstraint(
                condition=models.Q(models.Q(("assessed_on__lte", models.F("valid_until_on")))),
                name="analyses_outsideassessment_rules",
            ),
        ),
        migrations.AddConstraint(
            model_name="outsideassessment",
            constraint=models.UniqueConstraint(
                fields=("finding", "assessed_on"), name="analyses_outsideassessment_key"
            ),
        ),
        migrations.AddConstraint(
            model_name="reportfile",
            constraint=models.UniqueConstraint(fields=("report", "file_format"), name="one_file_per_format"),
        ),
        migrations.AddConstraint(
            model_name="riskcell",
            constraint=models.UniqueConstraint(
                fields=("likelihood", "consequence_class"), name="analyses_riskcell_key"
            ),
        ),
        migrations.AddConstraint(
            model_name="report",
            constraint=models.UniqueConstraint(fields=("number", "revision"), name="one_report_per_revision"),
        ),
        migrations.AddIndex(
            model_name="defectresult",
            index=models.Index(fields=["urgency"], name="analyses_de_urgency_127ce5_idx"),
        ),
        migrations.AddConstraint(
            model_name="scheduledperiod",
            constraint=models.UniqueConstraint(fields=("schedule", "ends_on"), name="one_draft_per_period"),
        ),
        migrations.AddConstraint(
            model_name="threshold",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("limit__gte", -10000000000.0), ("limit__lte", 10000000000.0)),
                    models.Q(("grouping_m__gte", 0), ("grouping_m__lte", 100000)),
                ),
                name="analyses_threshold_rules",
            ),
        ),
        migrations.AddConstraint(
            model_name="triagesetting",
            constraint=models.CheckConstraint(
                condition=models.Q(models.Q(("value__gte", 0), ("value__lte", 3650))),
                name="analyses_triagesetting_rules",
            ),
        ),
    ]
