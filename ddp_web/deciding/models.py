import uuid
from typing import Literal

from django.db import models
from django.utils import timezone

from ddp_web.accounts.models import User
from ddp_web.projects.models import Project

State = Literal["queued", "running", "done", "stopped", "failed"]
UNFINISHED: tuple[State, ...] = ("queued", "running")


class Search(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    project = models.ForeignKey(Project, models.CASCADE, related_name="searches")
    user = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    request = models.JSONField()
    revision = models.PositiveIntegerField(help_text="Of the model that it ran on.")
    state = models.CharField(max_length=10, default="queued")
    should_stop = models.BooleanField(default=False)
    progress = models.FloatField(default=0)
    findings = models.JSONField(null=True)
    basis = models.CharField(max_length=64, default="", help_text="A digest of what its findings rest on.")
    failure = models.TextField(default="")
    made_at = models.DateTimeField(auto_now_add=True)
    touched_at = models.DateTimeField(default=timezone.now)


class Baseline(models.Model):
    """A named moment. Its totals are kept, so that a trend needs no old model to be evaluated."""

    project = models.ForeignKey(Project, models.CASCADE, related_name="baselines")
    name = models.TextField()
    revision = models.PositiveIntegerField()
    made_at = models.DateTimeField(auto_now_add=True)
    plan = models.JSONField()
    done = models.JSONField()
