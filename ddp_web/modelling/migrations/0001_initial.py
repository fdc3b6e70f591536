import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("projects", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Change",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("revision", models.PositiveIntegerField()),
                ("label", models.TextField()),
                ("size", models.PositiveIntegerField(help_text="How many deltas it has.")),
                ("made_at", models.DateTimeField(auto_now_add=True)),
                (
                    "request_key",
                    models.CharField(
                        default="", help_text="Tells a retry from a new request.", max_length=200
                    ),
                ),
                (
                    "request_digest",
                    models.CharField(default="", help_text="Shows a key that was reused.", max_length=64),
                ),
                (
                    "request_answer",
                    models.JSONField(default=list, help_text="The keys that a retry is answered with."),
                ),
                ("kind", models.CharField(default="edit", help_text="edit, undo or redo.", max_length=4)),
                ("reverts", models.PositiveIntegerField(help_text="The revision that it undoes.", null=True)),
                (
                    "author",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="changes",
                        to="projects.project",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="CommonCause",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.TextField(help_text="An item's id, or a link's ends joined by slashes.")),
                (
                    "position",
                    models.FloatField(
                        help_text="Orders the list. A fraction, so that a move changes one row."
                    ),
                ),
                ("name", models.TextField()),
                ("model", models.CharField(max_length=10)),
                ("factors", models.JSONField()),
                ("notes", models.TextField()),
                (
                    "project",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="projects.project",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="EventTree",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.TextField(help_text="An item's id, or a link's ends joined by slashes.")),
                (
                    "position",
                    models.FloatField(
                        help_text="Orders the list. A fraction, so that a move changes one row."
                    ),
                ),
                ("name", models.TextField()),
                ("folder", models.TextField()),
                ("owner", models.TextField()),
                ("notes", models.TextField()),
                ("initiator", models.TextField(null=True)),
                ("pivots", models.JSONField()),
                ("sequences", models.JSONField()),
                (
                    "project",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="projects.project",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Evidence",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.TextField(help_text="An item's id, or a link's ends joined by slashes.")),
                (
                    "position",
                    models.FloatField(
                        help_text="Orders the list. A fraction, so that a move changes one row."
                    ),
                ),
                ("name", models.TextField()),
                ("folder", models.TextField()),
                ("owner", models.TextField()),
                ("notes", models.TextField()),
                ("data", models.JSONField()),
                (
                    "project",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="projects.project",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Factor",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.TextField(help_text="An item's id, or a link's ends joined by slashes.")),
                (
                    "position",
                    models.FloatField(
                        help_text="Orders the list. A fraction, so that a move changes one row."
                    ),
                ),
                ("name", models.TextField()),
                ("folder", models.TextField()),
                ("owner", models.TextField()),
                ("notes", models.TextField()),
                ("states", models.JSONField()),
                ("parents", models.JSONField()),
                ("table", models.JSONField()),
                ("observed", models.TextField(null=True)),
                ("judgements", models.JSONField()),
                ("at", models.JSONField(null=True)),
                (
                    "project",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="projects.project",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Function",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.TextField(help_text="An item's id, or a link's ends joined by slashes.")),
                (
                    "position",
                    models.FloatField(
                        help_text="Orders the list. A fraction, so that a move changes one row."
                    ),
                ),
                ("name", models.TextField()),
                ("folder", models.TextField()),
                ("owner", models.TextField()),
                ("notes", models.TextField()),
                ("entry_points", models.JSONField()),
                (
                    "project",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="projects.project",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="LoggedDelta",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("list", models.CharField(max_length=20)),
                ("key", models.TextField()),
                ("before", models.JSONField(null=True)),
                ("after", models.JSONField(null=True)),
                (
                    "change",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="deltas",
                        to="modelling.change",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Mitigation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.TextField(help_text="An item's id, or a link's ends joined by slashes.")),
                (
                    "position",
                    models.FloatField(
                        help_text="Orders the list. A fraction, so that a move changes one row."
                    ),
                ),
                ("name", models.TextField()),
                ("folder", models.TextField()),
                ("owner", models.TextField()),
                ("notes", models.TextField()),
                ("kind", models.CharField(max_length=12)),
                ("selected", models.BooleanField()),
                ("status", models.CharField(max_length=10)),
                ("state", models.CharField(max_length=10)),
                ("due", models.CharField(max_length=10, null=True)),
                ("sources", models.JSONField()),
                (
                    "project",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="projects.project",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Alternative",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("choice", models.TextField()),
                (
                    "mitigation",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="modelling.mitigation",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Need",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "mitigation",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="modelling.mitigation",
                    ),
                ),
                (
                    "needed",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="modelling.mitigation",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Objective",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.TextField(help_text="An item's id, or a link's ends joined by slashes.")),
                (
                    "position",
                    models.FloatField(
                        help_text="Orders the list. A fraction, so that a move changes one row."
                    ),
                ),
                ("name", models.TextField()),
                ("folder", models.TextField()),
                ("owner", models.TextField()),
                ("notes", models.TextField()),
                ("weight", models.FloatField()),
                (
                    "project",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="projects.project",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Parameter",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.TextField(help_text="An item's id, or a link's ends joined by slashes.")),
                (
                    "position",
                    models.FloatField(
                        help_text="Orders the list. A fraction, so that a move changes one row."
                    ),
                ),
                ("name", models.TextField()),
                ("formula", models.TextField()),
                ("unit", models.TextField()),
                ("notes", models.TextField()),
                (
                    "project",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="projects.project",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Phase",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.TextField(help_text="An item's id, or a link's ends joined by slashes.")),
                (
                    "position",
                    models.FloatField(
                        help_text="Orders the list. A fraction, so that a move changes one row."
                    ),
                ),
                ("name", models.TextField()),
                (
                    "project",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="projects.project",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.AddField(
            model_name="mitigation",
            name="phase",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.RESTRICT, related_name="+", to="modelling.phase"
            ),
        ),
        migrations.CreateModel(
            name="Resource",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.TextField(help_text="An item's id, or a link's ends joined by slashes.")),
                (
                    "position",
                    models.FloatField(
                        help_text="Orders the list. A fraction, so that a move changes one row."
                    ),
                ),
                ("name", models.TextField()),
                ("unit", models.TextField()),
                (
                    "project",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="projects.project",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="MitigationCost",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("amount", models.FloatField()),
                (
                    "mitigation",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="modelling.mitigation",
                    ),
                ),
                (
                    "resource",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="modelling.resource"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Risk",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.TextField(help_text="An item's id, or a link's ends joined by slashes.")),
                (
                    "position",
                    models.FloatField(
                        help_text="Orders the list. A fraction, so that a move changes one row."
                    ),
                ),
                ("name", models.TextField()),
                ("folder", models.TextField()),
                ("owner", models.TextField()),
                ("notes", models.TextField()),
                ("likelihood", models.FloatField(null=True)),
                ("gate", models.CharField(max_length=10, null=True)),
                ("min", models.PositiveIntegerField(null=True)),
                ("nature", models.CharField(max_length=12, null=True)),
                ("sources", models.JSONField()),
                (
                    "project",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="projects.project",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="RepairCost",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("amount", models.FloatField()),
                (
                    "phase",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="modelling.phase"
                    ),
                ),
                (
                    "resource",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="modelling.resource"
                    ),
                ),
                (
                    "risk",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="modelling.risk",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Impact",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.TextField(help_text="An item's id, or a link's ends joined by slashes.")),
                (
                    "position",
                    models.FloatField(
                        help_text="Orders the list. A fraction, so that a move changes one row."
                    ),
                ),
                ("value", models.FloatField()),
                ("sources", models.JSONField()),
                ("notes", models.TextField()),
                (
                    "project",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="projects.project",
                    ),
                ),
                (
                    "objective",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="modelling.objective",
                    ),
                ),
                (
                    "risk",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="modelling.risk",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="GateInput",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("position", models.PositiveIntegerField()),
                (
                    "input",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="modelling.risk"
                    ),
                ),
                (
                    "risk",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="modelling.risk",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Effect",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.TextField(help_text="An item's id, or a link's ends joined by slashes.")),
                (
                    "position",
                    models.FloatField(
                        help_text="Orders the list. A fraction, so that a move changes one row."
                    ),
                ),
                ("kind", models.CharField(max_length=12)),
                ("value", models.FloatField()),
                ("sources", models.JSONField()),
                ("notes", models.TextField()),
                (
                    "project",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="projects.project",
                    ),
                ),
                (
                    "mitigation",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="modelling.mitigation",
                    ),
                ),
                (
                    "risk",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="modelling.risk"
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="CommonCauseMember",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "common_cause",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="modelling.commoncause",
                    ),
                ),
                (
                    "member",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="modelling.risk"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Scenario",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.TextField(help_text="An item's id, or a link's ends joined by slashes.")),
                (
                    "position",
                    models.FloatField(
                        help_text="Orders the list. A fraction, so that a move changes one row."
                    ),
                ),
                ("name", models.TextField()),
                ("notes", models.TextField()),
                (
                    "project",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="projects.project",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="ScenarioMitigation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "mitigation",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="modelling.mitigation",
                    ),
                ),
                (
                    "scenario",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="modelling.scenario",
                    ),
                ),
            ],
        ),
        migrations.AddConstraint(
            model_name="change",
            constraint=models.UniqueConstraint(fields=("project", "revision"), name="revision_is_unique"),
        ),
        migrations.AddConstraint(
            model_name="change",
            constraint=models.UniqueConstraint(
                condition=models.Q(("request_key", ""), _negated=True),
                fields=("project", "author", "request_key"),
                name="request_applies_once",
            ),
        ),
        migrations.AddConstraint(
            model_name="commoncause",
            constraint=models.UniqueConstraint(fields=("project", "key"), name="commoncause_key_is_unique"),
        ),
        migrations.AddConstraint(
            model_name="eventtree",
            constraint=models.UniqueConstraint(fields=("project", "key"), name="eventtree_key_is_unique"),
        ),
        migrations.AddConstraint(
            model_name="evidence",
            constraint=models.UniqueConstraint(fields=("project", "key"), name="evidence_key_is_unique"),
        ),
        migrations.AddConstraint(
            model_name="factor",
            constraint=models.UniqueConstraint(fields=("project", "key"), name="factor_key_is_unique"),
        ),
        migrations.AddConstraint(
            model_name="function",
            constraint=models.UniqueConstraint(fields=("project", "key"), name="function_key_is_unique"),
        ),
        migrations.AddConstraint(
            model_name="alternative",
            constraint=models.UniqueConstraint(fields=("mitigation", "choice"), name="alternative_is_unique"),
        ),
        migrations.AddConstraint(
            model_name="need",
            constraint=models.UniqueConstraint(fields=("mitigation", "needed"), name="need_is_unique"),
        ),
        migrations.AddConstraint(
            model_name="objective",
            constraint=models.UniqueConstraint(fields=("project", "key"), name="objective_key_is_unique"),
        ),
        migrations.AddConstraint(
            model_name="objective",
            constraint=models.CheckConstraint(
                condition=models.Q(("weight__gte", 0)), name="weight_is_not_negative"
            ),
        ),
        migrations.AddConstraint(
            model_name="parameter",
            constraint=models.UniqueConstraint(fields=("project", "key"), name="parameter_key_is_unique"),
        ),
        migrations.AddConstraint(
            model_name="phase",
            constraint=models.UniqueConstraint(fields=("project", "key"), name="phase_key_is_unique"),
        ),
        migrations.AddConstraint(
            model_name="mitigation",
            constraint=models.UniqueConstraint(fields=("project", "key"), name="mitigation_key_is_unique"),
        ),
        migrations.AddConstraint(
            model_name="mitigation",
            constraint=models.CheckConstraint(
                condition=models.Q(("kind__in", ("prevention", "detection", "alleviation"))),
                name="mitigation_kind_is_known",
            ),
        ),
        migrations.AddConstraint(
            model_name="mitigation",
            constraint=models.CheckConstraint(
                condition=models.Q(("status__in", ("optional", "required", "excluded"))),
                name="mitigation_status_is_known",
            ),
        ),
        migrations.AddConstraint(
            model_name="mitigation",
            constraint=models.CheckConstraint(
                condition=models.Q(("state__in", ("proposed", "approved", "under_way", "done"))),
                name="mitigation_state_is_known",
            ),
        ),
        migrations.AddConstraint(
            model_name="resource",
            constraint=models.UniqueConstraint(fields=("project", "key"), name="resource_key_is_unique"),
        ),
        migrations.AddConstraint(
            model_name="mitigationcost",
            constraint=models.UniqueConstraint(
                fields=("mitigation", "resource"), name="mitigation_cost_is_unique"
            ),
        ),
        migrations.AddConstraint(
            model_name="mitigationcost",
            constraint=models.CheckConstraint(
                condition=models.Q(("amount__gte", 0)), name="mitigation_cost_is_not_negative"
            ),
        ),
        migrations.AddConstraint(
            model_name="risk",
            constraint=models.UniqueConstraint(fields=("project", "key"), name="risk_key_is_unique"),
        ),
        migrations.AddConstraint(
            model_name="risk",
            constraint=models.CheckConstraint(
                condition=models.Q(("likelihood__range", (0, 1))), name="likelihood_is_a_share"
            ),
        ),
        migrations.AddConstraint(
            model_name="risk",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("gate__in", ("and", "or", "atleast", "not", "xor", "true", "false", "end_state"))
                ),
                name="gate_is_known",
            ),
        ),
        migrations.AddConstraint(
            model_name="risk",
            constraint=models.CheckConstraint(
                condition=models.Q(("gate__isnull", True), ("likelihood__isnull", True), _connector="OR"),
                name="gate_has_no_likelihood",
            ),
        ),
        migrations.AddConstraint(
            model_name="repaircost",
            constraint=models.UniqueConstraint(
                fields=("risk", "phase", "resource"), name="repair_cost_is_unique"
            ),
        ),
        migrations.AddConstraint(
            model_name="repaircost",
            constraint=models.CheckConstraint(
                condition=models.Q(("amount__gte", 0)), name="repair_cost_is_not_negative"
            ),
        ),
        migrations.AddConstraint(
            model_name="impact",
            constraint=models.UniqueConstraint(fields=("project", "key"), name="impact_key_is_unique"),
        ),
        migrations.AddConstraint(
            model_name="impact",
            constraint=models.UniqueConstraint(fields=("risk", "objective"), name="impact_is_unique"),
        ),
        migrations.AddConstraint(
            model_name="impact",
            constraint=models.CheckConstraint(
                condition=models.Q(("value__range", (0, 1))), name="impact_is_a_share"
            ),
        ),
        migrations.AddConstraint(
            model_name="gateinput",
            constraint=models.UniqueConstraint(fields=("risk", "input"), name="gate_input_is_unique"),
        ),
        migrations.AddConstraint(
            model_name="gateinput",
            constraint=models.CheckConstraint(
                condition=models.Q(("risk", models.F("input")), _negated=True),
                name="gate_is_not_its_own_input",
            ),
        ),
        migrations.AddConstraint(
            model_name="effect",
            constraint=models.UniqueConstraint(fields=("project", "key"), name="effect_key_is_unique"),
        ),
        migrations.AddConstraint(
            model_name="effect",
            constraint=models.UniqueConstraint(
                fields=("mitigation", "risk", "kind"), name="effect_is_unique"
            ),
        ),
        migrations.AddConstraint(
            model_name="effect",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("kind__in", ("prevention", "detection", "alleviation", "induction", "aggravation"))
                ),
                name="effect_kind_is_known",
            ),
        ),
        migrations.AddConstraint(
            model_name="effect",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("kind", "aggravation"), ("value__gte", 1)),
                    models.Q(models.Q(("kind", "aggravation"), _negated=True), ("value__range", (0, 1))),
                    _connector="OR",
                ),
                name="effect_value_suits_its_kind",
            ),
        ),
        migrations.AddConstraint(
            model_name="scenario",
            constraint=models.UniqueConstraint(fields=("project", "key"), name="scenario_key_is_unique"),
        ),
        migrations.AddConstraint(
            model_name="scenariomitigation",
            constraint=models.UniqueConstraint(
                fields=("scenario", "mitigation"), name="scenario_mitigation_is_unique"
            ),
        ),
    ]
