"""The Celery application. The database holds the state of all work; the broker only wakes workers."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "utility.settings")

app = Celery("rafveita")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
