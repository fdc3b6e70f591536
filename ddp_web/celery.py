"""The Celery application: `celery -A ddp_web worker`."""

from celery import Celery

from ddp_web import environment

environment.use_settings()

app = Celery("ddp_web")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
