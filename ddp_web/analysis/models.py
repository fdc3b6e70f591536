import uuid

from django.db import models
from django.utils import timezone

from ddp_web.accounts.models import User
from ddp_web.projects.models import Project


class StoredResult(models.Model):
    """The latest result of a project's plan. It can always be made again from the model."""

    project = models.OneToOneField(Project, models.CASCADE, primary_key=True, related_name="result")
    revision = models.PositiveIntegerField()
    body = models.TextField(help_text="JSON, ready to send: the result, or the reason that there is none.")
    summary = models.JSONField(null=True, help_text="For the list of projects.")
    failed = models.BooleanField()
    computed_at = models.DateTimeField()


class Study(models.Model):
    """A long analysis and its findings, kept for whoever asks the same next. It can always be made again."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    project = models.ForeignKey(Project, models.CASCADE, related_name="studies", db_index=False)
    key = models.CharField(max_length=64, help_text="A digest of all that its findings rest on.")
    user = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    kind = models.CharField(max_length=40)
    request = models.JSONField()
    state = models.CharField(max_length=10, default="queued", db_index=True)
    progress = models.FloatField(default=0)
    findings = models.TextField(default="", help_text="JSON.")
    failure = models.TextField(default="")
    asked_at = models.DateTimeField(auto_now_add=True)
    touched_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["project", "key"], name="study_is_made_once")]
