from django.db import models

from ddp_web.projects.models import Project


class StoredResult(models.Model):
    """The latest result of a project's plan. It can always be made again from the model."""

    project = models.OneToOneField(Project, models.CASCADE, primary_key=True, related_name="result")
    revision = models.PositiveIntegerField()
    body = models.TextField(help_text="JSON, ready to send: the result, or the reason that there is none.")
    summary = models.JSONField(null=True, help_text="For the list of projects.")
    failed = models.BooleanField()
    computed_at = models.DateTimeField()
